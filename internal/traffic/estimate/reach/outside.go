package reach

import (
	"context"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/traffic/estimate/php"
)

// includePath looks upward, so that it also finds the libraries in an unpacked image of a server.
func includePath(folder string) string {
	for ; ; folder = path.Dir(folder) {
		if libraries := path.Join(folder, "usr/share/php"); exists(libraries) || folder == path.Dir(folder) {
			return libraries
		}
	}
}

// addOutsiders adds what the files from an index on name outside the folders read so far.
func (t *Tree) addOutsiders(ctx context.Context, from int) {
	files := t.Files[from:]
	for i, file := range files {
		for _, c := range file.Constants {
			t.constants[c.Name] = append(t.constants[c.Name], constant{from + i, c.Value})
		}
	}
	for i, file := range files {
		if folder := t.libraryOf(file); folder != "" {
			t.walk(ctx, folder)
		}
		for _, folder := range file.Folders {
			if real, err := realPath(folder.In(file.Path)); err == nil && real != path.Dir(real) {
				t.walk(ctx, real)
			}
		}
		for _, unit := range file.Units {
			for _, ref := range unit.Paths {
				t.addNamed(from+i, ref)
			}
		}
	}
}

// libraryOf gives the folder that a file brings with it: an autoloader's own, or else its package on the include path.
func (t *Tree) libraryOf(file File) string {
	folder := path.Dir(file.Path)
	below, isPackaged := strings.CutPrefix(folder, t.includePath+"/")
	switch {
	case t.visited[folder] || folder == t.includePath:
	case isPackaged && !hasAutoloaderName(file):
		name, _, _ := strings.Cut(below, "/")
		return path.Join(t.includePath, name)
	case hasAutoloaderName(file) || registersAutoloader(file):
		return folder
	}
	return ""
}

func hasAutoloaderName(file File) bool {
	return strings.Contains(strings.ToLower(path.Base(file.Path)), "autoload")
}

func registersAutoloader(file File) bool {
	register := php.SymbolOf("spl_autoload_register")
	return slices.ContainsFunc(file.Units, func(u php.Unit) bool {
		return slices.ContainsFunc(u.Refs, func(ref php.Ref) bool { return ref.Name == register })
	})
}

func (t *Tree) addNamed(from int, ref php.PathRef) {
	pattern := t.expand(from, ref.Pattern, 0)
	folder, base := path.Split(pattern)
	switch {
	case !php.IsScriptName(base) || strings.Contains(folder, php.Unknown) || !ref.Included && !isAbsolute(pattern):
	case !strings.Contains(base, php.Unknown):
		_ = slices.ContainsFunc(t.places(from, pattern), t.addIfScript)
	case isAbsolute(folder) && !t.visited[path.Clean(folder)]:
		matches, _ := filepath.Glob(pattern) // a bad pattern matches nothing
		for _, name := range matches {
			t.addIfScript(filepath.ToSlash(name))
		}
	}
}

func (t *Tree) addIfScript(name string) bool {
	if _, known := t.byPath[name]; known {
		return true
	}
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return false
	}
	real, err := realPath(name)
	if err == nil {
		t.byPath[name] = t.add(real)
	}
	return err == nil
}

// adoptParent reads the folder above a small document root once code there turns out to be included.
func (t *Tree) adoptParent(ctx context.Context) {
	const small = 50
	parent, own := path.Dir(t.Docroot), 0
	for _, file := range t.Files {
		if strings.HasPrefix(file.Path, t.Docroot+"/") {
			own++
		}
	}
	if own > small || parent == path.Dir(parent) {
		return
	}
	for name := range t.byPath {
		if path.Dir(name) == parent {
			t.walk(ctx, parent)
			return
		}
	}
}
