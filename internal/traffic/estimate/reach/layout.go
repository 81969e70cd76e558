package reach

import (
	"path"
	"slices"
)

// Layout is where an application lies. Both are real paths with forward slashes, and they may be the same.
type Layout struct {
	Docroot string // what the web server serves
	Root    string // the project, with its libraries

	// served lists the folders in which a URL may name a script. A project's root with an index.php of its own may be
	// served itself or not, so it is listed before the folder in it.
	served []string
}

// publicNames are the usual names of a document root inside a project.
var publicNames = []string{"public", "web", "pub", "webroot", "docroot", "html", "htdocs", "public_html", "www", "upload", "p"}

// frontControllers are the scripts that take the URLs that name no script. The rarer ones come first, as the
// index.php beside them only redirects.
var frontControllers = []string{"doku.php", "app.php", "index.php"}

func hasFrontController(folder string) bool {
	return slices.ContainsFunc(frontControllers, func(name string) bool { return exists(folder + "/" + name) })
}

func isComposerProject(folder string) bool {
	return exists(folder+"/composer.json") || exists(folder+"/vendor/autoload.php")
}

// layoutOf takes either of the two folders.
func layoutOf(folder string) Layout {
	public, hasPublic := publicFolder(folder)
	switch {
	case hasPublic && !hasFrontController(folder):
		return Layout{public, folder, []string{public}}
	case hasPublic && isComposerProject(folder):
		return Layout{public, folder, []string{folder, public}}
	}
	parent := path.Dir(folder)
	isPublic := slices.Contains([]string{"public", "pub", "webroot"}, path.Base(folder))
	hasOwnLibraries := exists(folder+"/vendor/autoload.php") || exists(folder+"/vendor/composer")
	if !hasOwnLibraries && (isPublic || isComposerProject(parent)) {
		return Layout{folder, parent, []string{folder}}
	}
	return Layout{folder, folder, []string{folder}}
}

func publicFolder(root string) (string, bool) {
	for _, name := range publicNames {
		folder, err := realPath(root + "/" + name)
		if err == nil && (hasFrontController(folder) || exists(folder+"/i/index.php")) {
			return folder, true
		}
	}
	return "", false
}

// Served lists the folders in which a URL may name a file.
func (l Layout) Served() []string { return l.served }

// Script finds the file that the web server would run for the path of a URL.
func (t *Tree) Script(urlPath string) (int, bool) {
	for _, folder := range t.served {
		if id, ok := t.Find(folder + path.Clean("/"+urlPath)); ok {
			return id, true
		}
	}
	return 0, false
}

// FrontController finds the script for the URLs that name none.
func (t *Tree) FrontController() (int, bool) {
	for _, name := range frontControllers {
		if script, ok := t.Script(name); ok {
			return script, true
		}
	}
	return 0, false
}

// Find gives the script at an absolute path, which may lead through links.
func (t *Tree) Find(name string) (int, bool) {
	if id, ok := t.byPath[name]; ok || !exists(name) {
		return id, ok
	}
	real, err := realPath(name)
	id, ok := t.byPath[real]
	return id, ok && err == nil
}

// ScriptsNamed lists the scripts of this name in any folder.
func (t *Tree) ScriptsNamed(base string) []int { return t.byBase[base] }
