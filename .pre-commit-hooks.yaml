- id: apctune
  name: apctune lint
  description: Check the settings of OPcache, APCu, APC and the realpath cache
  language: golang
  entry: apctune lint
  # A line is judged together with the other files of its installation, so any change checks the whole tree.
  pass_filenames: false
  # Settings can stand in a text file of any name, so no file is left out.
  files: '.'
