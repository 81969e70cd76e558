package image

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/baseimage"
	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/templates"
)

// installation is what one PHP finds on a system.
type installation struct {
	parts []source.Part
	// loaded holds the extensions that lines of a base image or an installer load, with the file of each.
	loaded []directives.Extension
	// read holds the paths that were read, with links followed.
	read    []string
	partial bool
}

// hasOwnLines reports whether the user wrote any of it.
func (in *installation) hasOwnLines() bool {
	return slices.ContainsFunc(in.parts, func(p source.Part) bool { return !p.Source.Stock })
}

// readLayout reads the files of a layout in PHP's order.
func (s *system) readLayout(layout *baseimage.Layout, sapi directives.SAPI, main *start, image string) *installation {
	in := &installation{}
	add := func(layer directives.Layer, names ...string) {
		for _, name := range names {
			s.addFile(in, layer, name, image)
		}
	}
	env := s.env
	mainFiles := []string{path.Join(path.Dir(layout.MainFile), "php-"+sapiFileNames[sapi]+".ini"), layout.MainFile}
	if main != nil {
		env = main.env
	}
	for _, given := range []string{env["PHPRC"].String(), cmp.Or(main, &start{}).mainFile} {
		if given != "" {
			mainFiles = append([]string{s.absolute(given), s.absolute(given) + "/php.ini"}, mainFiles...)
		}
	}
	if i := slices.IndexFunc(mainFiles, func(name string) bool { return s.FS.Stat(name).Kind == vfs.Regular }); i >= 0 {
		add(directives.LayerMainFile, mainFiles[i])
	}
	for _, dir := range scanDirs(layout, env) {
		in.partial = in.partial || strings.Contains(dir, "$")
		add(directives.LayerScanDir, s.filesIn(s.absolute(dir), ".ini")...)
	}
	if sapi == "" || sapi == directives.FPM {
		add(directives.LayerPool, layout.FPMFile)
		add(directives.LayerPool, s.filesIn(layout.PoolDir, ".conf")...)
	}
	return in
}

// sapiFileNames gives the SAPI's own name, for a php-NAME.ini that PHP prefers to php.ini.
var sapiFileNames = map[directives.SAPI]string{
	directives.CLI: "cli", directives.Worker: "cli", directives.FPM: "fpm-fcgi", directives.Apache: "apache2handler",
}

// scanDirs follows PHP_INI_SCAN_DIR, in which an empty item stands for the folder that PHP was built with.
func scanDirs(layout *baseimage.Layout, env map[string]source.Text) []string {
	list, isSet := env["PHP_INI_SCAN_DIR"]
	if isSet && list.Len() == 0 {
		return nil
	}
	dirs := strings.Split(list.String(), ":")
	for i, dir := range dirs {
		if dir == "" || dir == "$PHP_INI_SCAN_DIR" {
			dirs[i] = layout.ScanDir
		}
	}
	return slices.Compact(dirs)
}

func (s *system) filesIn(dir, ending string) (names []string) {
	for _, name := range s.FS.List(dir) {
		if strings.HasSuffix(name, ending) {
			names = append(names, path.Join(dir, name))
		}
	}
	return names
}

func (s *system) addFile(in *installation, layer directives.Layer, name, image string) {
	e := s.FS.Stat(name)
	if e.Kind != vfs.Regular {
		return
	}
	part := s.partOf(layer, name)
	if layer == directives.LayerPool && strings.HasPrefix(part.Text.String(), "<?xml") {
		return // the format of FPM for PHP 5.2
	}
	in.read = append(in.read, s.FS.Resolve(name))
	if layer.AtStartup() {
		in.partial = in.partial || e.Partial || hasUnknownLine(part.Text)
	}
	parts, loaded := split(part, image)
	in.parts, in.loaded = append(in.parts, parts...), append(in.loaded, loaded...)
}

func (s *system) partOf(layer directives.Layer, name string) source.Part {
	e := s.FS.Stat(name)
	part := source.Part{Source: directives.Source{Layer: layer, Installed: name}, Text: e.Load(), Conditional: e.Maybe}
	part.Source.Conditional = e.Maybe
	part.Template = templates.HasTags(part.Text.String()) || slices.ContainsFunc(part.Text.Files(), isTemplate)
	return part
}

func hasUnknownLine(text source.Text) bool {
	if text.Known() {
		return false
	}
	for line := range text.Lines() {
		if name, _, _ := line.Cut("="); !name.Known() {
			return true
		}
	}
	return false
}

// split takes the lines that no user wrote out of a part. Those that load an extension are given as such, and the
// other settings become a stock part.
func split(part source.Part, image string) (parts []source.Part, loaded []directives.Extension) {
	if part.Text.WholeFile() != nil {
		return []source.Part{part}, nil
	}
	var own source.Builder
	var stock strings.Builder
	for line := range part.Text.Lines() {
		switch text := strings.TrimSpace(line.String()); {
		case line.Place().File != nil, text == "", text[0] == '[':
			own.Add(line)
		case loadedBy(text) != "":
			loaded = append(loaded, directives.Extension{
				Name: loadedBy(text), State: directives.ExtensionLoaded, File: part.Source.Installed, Conditional: part.Conditional || line.InDoubt(),
			})
		case text[0] != ';':
			stock.WriteString(text + "\n")
		}
	}
	if stock.Len() > 0 {
		brought := part
		brought.Source.Stock = true
		brought.Text = (&source.File{Path: part.Source.Installed + " of " + image, Content: stock.String()}).Text()
		parts = append(parts, brought)
	}
	part.Text = own.Text()
	if hasStatement(part.Text) {
		parts = append(parts, part)
	}
	return parts, loaded
}

// hasStatement reports whether a user wrote a line that is known and is no comment.
func hasStatement(text source.Text) bool {
	for line := range text.Lines() {
		name, _, _ := line.TrimSpace().Cut("=")
		if name.Len() > 0 && name.Known() && !name.HasPrefix(";") && line.Place().File != nil {
			return true
		}
	}
	return false
}

// lineKey names a setting by where its name and its value were written.
type lineKey struct{ name, value source.Place }

var settingLine = source.Pattern(`(?i)^\s*(?:php_\w+[\[\s]\s*)?((?:opcache|apcu?|mysqlnd_qc)\.[\w.]+|realpath_cache_\w+|(?:zend_)?extension\b)`)

// settingOf gives the cache directive that a line of an ini or pool file sets, or "".
func settingOf(line string) string {
	if match := settingLine().FindStringSubmatch(line); match != nil && source.MentionsCache([]byte(line)) {
		return match[1]
	}
	return ""
}

// settingsIn lists the cache settings that a user wrote in a text.
func settingsIn(text source.Text) (keys []lineKey) {
	if !source.MentionsCache([]byte(text.String())) {
		return nil
	}
	for line := range text.Lines() {
		if !line.HasPrefix(";") && settingOf(line.String()) != "" && line.Place().File != nil {
			name, value, _ := line.TrimSpace().Cut("=")
			keys = append(keys, lineKey{name.Place(), value.Place()})
		}
	}
	return keys
}

// layerOf tells from a path how a file outside PHP's own folders would be read. It gives "" for any other file.
func layerOf(name string) directives.Layer {
	switch base := path.Base(name); {
	case base == ".user.ini":
		return directives.LayerUserINI
	case base == ".htaccess":
		return directives.LayerHtaccess
	case strings.Contains(base, ".ini"):
		return directives.LayerScanDir
	case strings.Contains(name, "/nginx/"):
		return directives.LayerNginx
	case strings.Contains(name, "/apache2/") || strings.Contains(name, "/httpd/"):
		return directives.LayerApache
	case strings.HasSuffix(base, ".conf") && (strings.Contains(name, "fpm") || strings.Contains(name, "pool")):
		return directives.LayerPool
	}
	return ""
}
