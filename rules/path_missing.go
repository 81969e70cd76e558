package rules

import (
	"errors"
	"io/fs"
	"path"
	"strings"
)

func init() {
	register(Rule{
		Name:     "path-missing",
		Title:    "A file or folder that a setting names does not exist",
		Severity: Error,
		Needs:    NeedsDisk,
		Explanation: "PHP does not start if the preload script or the folder of apc.mmap_file_mask is missing. The same holds for the " +
			"lock folder before PHP 8.4, and for the file cache from 8.5. The rule runs only on this machine's own " +
			"configuration, under /etc or /usr/local/etc.",
		Flags: "--php 8.3",
		Bad:   Example{Text: "opcache.lockfile_path=/run/php-locks", Given: "The machine has no /run/php-locks."},
		Good:  Example{Text: "opcache.lockfile_path=/tmp", Given: "The machine has /tmp."},
		check: checkPathMissing,
	})
}

func checkPathMissing(p *pass) {
	for _, a := range p.inForce(opcachePreload, opcacheLockFolder, "opcache.blacklist_filename", opcacheFileCache, "apc.mmap_file_mask") {
		name, outcome := path.Clean(a.Raw), "PHP will not start"
		switch {
		case a.Name == "apc.mmap_file_mask":
			name = path.Dir(name)
		case a.Name == opcacheFileCache:
			outcome = p.withoutFileCache(a)
		case a.Name == opcacheLockFolder && !p.needsLockFolder():
			continue
		}
		if !strings.HasPrefix(name, "/") || name == "/" || !a.Layer.AtStartup() {
			continue
		}
		if a.Name == "opcache.blacklist_filename" {
			if found, _ := fs.Glob(p.in.Disk, name[1:]); found == nil {
				p.onValue(a, "no file matches, so nothing is excluded", "create the list, or remove the line").noteIf(true)
			}
		} else if _, err := fs.Stat(p.in.Disk, name[1:]); errors.Is(err, fs.ErrNotExist) {
			p.onValue(a, outcome+": "+name+" does not exist", "create it, or correct the path").noteIf(a.Name == opcacheLockFolder && p.guessed("php"))
		}
	}
}
