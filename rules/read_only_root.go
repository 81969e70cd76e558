package rules

import (
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
)

func init() {
	const image = `
-- Dockerfile --
FROM php:8.3-fpm
RUN docker-php-ext-install opcache && echo opcache.enable=1 > /usr/local/etc/php/conf.d/cache.ini
-- compose.yaml --
services:
  php:
    build: .
    read_only: true`
	register(Rule{
		Name:     "read-only-root",
		Title:    "OPcache cannot write in a read-only container",
		Severity: Error,
		Explanation: "Before PHP 8.4, OPcache creates a lock file in opcache.lockfile_path, which is /tmp by default. If it cannot, " +
			"PHP does not start. The folder of opcache.file_cache must be writable too, unless opcache.file_cache_read_only is on.",
		Bad:   Example{Text: image},
		Good:  Example{Text: image + "\n    tmpfs: /tmp"},
		check: checkReadOnlyRoot,
	})
}

func checkReadOnlyRoot(p *pass) {
	if p.ReadOnly == nil || !p.runs(directives.OPcache, p.Global) {
		return
	}
	loaded, certain := p.loads("opcache")
	if !loaded && p.mention(directives.OPcache) == nil {
		return
	}
	locks := p.Values().Text(opcacheLockFolder)
	if p.needsLockFolder() && settled(p.Global, opcacheLockFolder) && !p.canWrite(locks) {
		p.report(p.ReadOnly.Place, opcacheLockFolder, "PHP will not start: OPcache must create a lock file in "+locks+", and the container is read-only",
			"mount a tmpfs on "+locks).noteIf(!certain || p.guessed("php") || p.projectMaySet(opcacheLockFolder))
	}
	for _, a := range p.fileCaches() {
		if !p.canWrite(a.Raw) && !p.viewOf(a).Values.Bool(opcacheFileReadOnly) {
			p.onValue(a, p.withoutFileCache(a)+": "+a.Raw+" cannot be written, because the container is read-only", "mount a volume or a tmpfs there").noteIf(!certain)
		}
	}
}

// needsLockFolder reports whether OPcache keeps its lock in a file. From PHP 8.4 on Linux it keeps it in memory.
func (p *pass) needsLockFolder() bool {
	return !p.Target.PHP.AtLeast("8.4") && !p.Values().Bool(opcacheFileOnly) && p.Values().Has(opcacheLockFolder)
}

// canWrite reports whether a folder is in one of the mounts of a read-only container, which always has /dev/shm.
func (p *pass) canWrite(folder string) bool {
	return slices.ContainsFunc(append([]string{"/dev/shm"}, p.ReadOnly.Writable...), func(mount string) bool {
		return strings.HasPrefix(path.Clean(folder)+"/", strings.TrimSuffix(mount, "/")+"/")
	})
}
