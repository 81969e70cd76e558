package source

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
)

// maxDepth bounds the folders within folders that are searched.
const maxDepth = 40

// Search fills the tree's lists from files and folders. No path means the working directory, and "-" standard input.
// exclude, which may be nil, names files and folders to leave out of a folder's search.
func (t *Tree) Search(paths []string, exclude func(path string) bool) error {
	if len(paths) == 0 {
		paths = []string{"."}
	}
	w := walker{t, exclude}
	for _, path := range slices.Sorted(slices.Values(paths)) {
		if err := w.addPath(filepath.Clean(path)); err != nil {
			return err
		}
	}
	slices.Sort(t.Tops)
	t.Tops = slices.Compact(t.Tops)
	slices.Sort(t.Paths)
	t.Paths = slices.Compact(t.Paths)
	t.findMentions()
	return nil
}

// Stdin is the path under which standard input is shown.
const Stdin = "<stdin>"

// readStdin keeps the text, as a command may search twice.
var readStdin = sync.OnceValues(func() (string, error) {
	content, err := ReadAll("standard input", os.Stdin, 0)
	return string(content), err
})

type walker struct {
	*Tree
	exclude func(path string) bool
}

func (w walker) addPath(path string) error {
	if w.IsDir(path) {
		w.Tops = append(w.Tops, path)
		return w.walk(path, 0)
	}
	read := w.read
	if path == "-" {
		path, read = Stdin, func(string) (string, error) { return readStdin() }
	}
	content, err := read(path)
	if err != nil {
		return err
	}
	if IsBinary(content) {
		return fmt.Errorf("%s is not a text file: name a php.ini, a pool or server file, a Dockerfile or a folder", path)
	}
	w.files[path], w.named[path] = &File{Path: path, Content: content}, true
	w.Paths, w.Tops = append(w.Paths, path), append(w.Tops, filepath.Dir(path))
	return nil
}

func (w walker) walk(dir string, depth int) error {
	if depth > maxDepth {
		return fmt.Errorf("%s is more than %d folders deep: name it to have it searched", dir, maxDepth)
	}
	entries, err := w.List(dir)
	if err != nil {
		return err
	}
	for _, e := range entries {
		path := filepath.Join(dir, e.Name)
		var err error
		switch {
		case w.exclude != nil && w.exclude(path):
		case e.IsDir && !isForeign(e.Name) && !w.countsThroughLinks(dir, e.Name):
			err = w.walk(path, depth+1)
		case e.IsDir:
		case e.IsRegular, e.IsLink && w.IsFile(path):
			w.Paths = append(w.Paths, path)
		case e.IsLink && isLayerFolder(path) && !isLayerFolder(dir) && w.IsDir(path):
			err = w.walk(path, maxDepth) // other links to folders are not followed, so none can loop
		}
		if err != nil {
			w.Skipped = append(w.Skipped, err)
		}
	}
	return nil
}

func isLayerFolder(dir string) bool { return IsDropInFolder(dir) || IsPoolFolder(dir) }

// IsDropInFolder reports whether a folder has one of the usual names of PHP's scan directory.
func IsDropInFolder(dir string) bool {
	return slices.Contains([]string{"conf.d", "php.d", "php-conf.d", "mods-available"}, filepath.Base(dir))
}

// IsPoolFolder reports whether a folder has one of the usual names of the folder of FPM's pools.
func IsPoolFolder(dir string) bool {
	return slices.Contains([]string{"pool.d", "php-fpm.d", "fpm.d"}, filepath.Base(dir))
}

// isForeign reports whether a folder holds other people's files.
func isForeign(name string) bool {
	return slices.Contains([]string{
		"vendor", "node_modules", "bower_components", "third_party", "3rdparty", "testdata", ".git", ".hg", ".svn", ".idea", ".venv", ".terraform", ".cache",
	}, name)
}

// linkFolders gives, for a folder of Debian's layout, the folders beside it whose links enable its files.
var linkFolders = map[string][]string{
	"mods-available":  {"fpm/conf.d", "cli/conf.d", "apache2/conf.d", "cgi/conf.d", "conf.d", "mods-enabled"},
	"sites-available": {"sites-enabled"},
	"conf-available":  {"conf-enabled"},
}

// countsThroughLinks reports whether a folder's files are in force only where a link leads to them, as on a server.
// A repository has the same folders without the links, which are made when it is installed.
func (w walker) countsThroughLinks(parent, name string) bool {
	return slices.ContainsFunc(linkFolders[name], func(folder string) bool {
		entries, _ := w.List(filepath.Join(parent, folder)) // a folder that is not there has no links
		return slices.ContainsFunc(entries, func(e Entry) bool { return e.IsLink })
	})
}

// Drop takes a file out of the search.
func (t *Tree) Drop(path string) {
	isDropped := func(other string) bool { return other == path }
	t.Paths, t.Mentioning = slices.DeleteFunc(t.Paths, isDropped), slices.DeleteFunc(t.Mentioning, isDropped)
}
