package rules

import (
	"slices"
	"strings"
)

func init() {
	register(Rule{
		Name:     "file-cache-path",
		Title:    "The file cache has no usable folder",
		Severity: Error,
		Explanation: "opcache.file_cache must be an absolute path, or it is ignored. With opcache.file_cache_only or " +
			"opcache.file_cache_read_only and no such folder, PHP does not start.",
		Bad:   Example{Text: "opcache.file_cache_only=1"},
		Good:  Example{Text: "opcache.file_cache=/var/cache/opcache"},
		check: checkFileCachePath,
	})
}

func checkFileCachePath(p *pass) {
	folder := p.Values().Text(opcacheFileCache)
	dependents := p.nonZero(opcacheFileOnly, "opcache.file_cache_read_only")
	for _, a := range p.inForce(opcacheFileCache) {
		if a.Raw == "" || isAbsolute(a.Raw) {
			continue
		}
		outcome := "this line does nothing"
		if len(dependents) > 0 {
			outcome = "PHP will not start"
		}
		p.onValue(a, outcome+": the file cache needs an absolute path", "write the folder's full path")
	}
	for _, a := range dependents {
		if folder == "" && settled(p.Global, opcacheFileCache) {
			p.onValue(a, "PHP will not start: "+a.Name+" needs a folder in "+opcacheFileCache, "add "+opcacheFileCache+"=/an/existing/folder, or remove this line").
				noteIf(p.mayBeElsewhere(p.Global, opcacheFileCache))
		}
	}
}

// isAbsolute judges a path of any system, whichever one apctune runs on.
func isAbsolute(name string) bool {
	return strings.HasPrefix(name, "/") || strings.HasPrefix(name, `\`) || len(name) > 2 && name[1] == ':'
}

// fileCaches lists the lines in force that give the file cache a folder.
func (p *pass) fileCaches() []*line {
	return slices.DeleteFunc(p.inForce(opcacheFileCache), func(a *line) bool { return !isAbsolute(a.Raw) })
}
