package load

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// commonFolders are the names of folders and traces that say nothing of which site they hold.
var commonFolders = strings.Fields("public public_html html htdocs httpdocs www web webroot docroot pub current trace recorder")

// nameSites gives each site a short name that no other has: shop for /srv/shop/current/public or shop.jsonl.gz.
func nameSites(sites []*site) {
	taken := map[string]bool{}
	for i, s := range sites {
		s.name = cmp.Or(s.name, s.ownName(), fmt.Sprintf("site %d", i+1))
		if taken[s.name] {
			s.name = fmt.Sprintf("%s (%d)", s.name, i+1)
		}
		taken[s.name] = true
	}
}

func (s *site) ownName() string {
	if s.source == "" || s.source == stdinPath {
		return ""
	}
	path := filepath.Clean(s.source)
	if strings.Trim(path, "./") == "" {
		path = realPath(path)
	}
	if s.trace != nil {
		path = withoutExtensions(path, ".gz", ".zst", ".bz2", ".jsonl", ".json")
	}
	name := filepath.Base(path)
	for folder := path; filepath.Dir(folder) != folder; folder = filepath.Dir(folder) {
		if base := filepath.Base(folder); !slices.Contains(commonFolders, base) {
			if base == "var" || base == "srv" || base == ".." {
				return name
			}
			return base
		}
	}
	return name
}

func withoutExtensions(path string, extensions ...string) string {
	for _, extension := range extensions {
		path = strings.TrimSuffix(path, extension)
	}
	return path
}

// listed joins names, and counts those that a line has no room for.
func listed(names []string) string {
	const shown = 4
	if len(names) <= shown {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:shown-1], ", "), len(names)-shown+1)
}

func siteNames(sites []*site) string {
	var names []string
	for _, s := range sites {
		names = append(names, s.name)
	}
	return listed(names)
}

func displayName(path string) string {
	if path == stdinPath {
		return "standard input"
	}
	return path
}

func displayNames(paths []string) string {
	var names []string
	for _, path := range paths {
		names = append(names, displayName(path))
	}
	return listed(names)
}
