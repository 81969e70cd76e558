package rules

import (
	"cmp"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "file-cache-shared",
		Title:    "Other users can write to the file cache",
		Severity: Warning,
		Explanation: "PHP runs whatever it finds in the file cache. Whoever can write there can run code as every site that reads " +
			"it. Give each user a folder that only they can write.",
		Bad:   Example{Text: "opcache.file_cache=/tmp"},
		Good:  Example{Text: "opcache.file_cache=/var/cache/opcache"},
		check: checkFileCacheShared,
	})
}

func checkFileCacheShared(p *pass) {
	const advice = "use a folder that only PHP's user can write"
	shared := p.sharedFileCaches()
	for _, a := range p.fileCaches() {
		folder := path.Clean(a.Raw)
		switch {
		case p.viewOf(a).Values.Bool(opcacheFileReadOnly) && !isPublic(folder):
		case isPublic(folder) || p.othersCanWrite(folder):
			p.onValue(a, "any local user can put compiled code into "+folder+", and PHP will run it", advice).noteIf(p.Target.Deploy == directives.Container)
		case shared[a.Raw]:
			p.onValue(a, "pools with different users share this folder, so each can make the others run its code", "give each pool its own folder, with php_admin_value["+a.Name+"]")
		case isPublic(path.Dir(folder)) && p.Target.Deploy != directives.Container:
			// Plain CGI is how hosts keep tenants apart.
			p.onValue(a, "any local user who creates "+folder+" first can make PHP run their code", advice).noteIf(!p.serves(directives.CGI) || p.guessed("sapi"))
		}
	}
}

func isPublic(folder string) bool {
	return slices.Contains([]string{"/tmp", "/var/tmp", "/dev/shm"}, folder)
}

func (p *pass) othersCanWrite(folder string) bool {
	if p.in.Disk == nil {
		return false
	}
	info, err := fs.Stat(p.in.Disk, strings.TrimPrefix(folder, "/"))
	return err == nil && info.Mode().Perm()&0o002 != 0
}

// sharedFileCaches finds the folders that pools with different users have in common.
func (p *pass) sharedFileCaches() map[string]bool {
	shared, firstUser := map[string]bool{}, map[string]string{}
	for _, pool := range p.Pools() {
		if user, folder := pool.Keys["user"], pool.Values.Text(opcacheFileCache); user != nil {
			firstUser[folder] = cmp.Or(firstUser[folder], user.Raw)
			shared[folder] = shared[folder] || firstUser[folder] != user.Raw
		}
	}
	return shared
}
