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
		Explanation: "opcache.file_cache must be an absolute path. Otherwise PHP 8.5 and later do not start, and older versions ignore " +
			"the line. With opcache.file_cache_only or opcache.file_cache_read_only and no usable folder, no version starts.",
		Bad:   Example{Text: "opcache.file_cache_only=1"},
		Good:  Example{Text: "opcache.file_cache=/var/cache/opcache"},
		check: checkFileCachePath,
	})
}

func checkFileCachePath(p *pass) {
	for _, a := range p.inForce(opcacheFileCache) {
		if a.Raw != "" && !isAbsolute(a.Raw) {
			p.onValue(a, p.withoutFileCache(a)+": the file cache needs an absolute path", "write the folder's full path")
		}
	}
	for _, a := range p.nonZero(opcacheFileOnly, opcacheFileReadOnly) {
		if p.Values().Text(opcacheFileCache) == "" && settled(p.Global, opcacheFileCache) {
			p.onValue(a, "PHP will not start: "+a.Name+" needs a folder in "+opcacheFileCache, "add "+opcacheFileCache+"=/an/existing/folder, or remove this line").
				noteIf(p.projectMaySet(opcacheFileCache))
		}
	}
}

// withoutFileCache says what happens if OPcache cannot use the folder that a line names.
func (p *pass) withoutFileCache(a *line) string {
	if a.Layer.AtStartup() && (p.Target.PHP.AtLeast("8.5") || p.Values().Bool(opcacheFileOnly)) {
		return "PHP will not start"
	}
	return "this line does nothing"
}

// isAbsolute judges a path of any system, whichever one apctune runs on.
func isAbsolute(name string) bool {
	return strings.HasPrefix(name, "/") || strings.HasPrefix(name, `\`) || hasDrive(name)
}

// fileCaches lists the lines in force that give the file cache a folder.
func (p *pass) fileCaches() []*line {
	return slices.DeleteFunc(p.inForce(opcacheFileCache), func(a *line) bool { return !isAbsolute(a.Raw) })
}
