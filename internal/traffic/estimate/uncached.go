package estimate

import (
	"context"
	"os"
	"path/filepath"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/traffic/estimate/php"
)

// Uncached is the code that lies in the same folders as a cache's scripts, but is not in the cache.
type Uncached struct {
	Scripts       int
	CachedBytes   int64 // what they would take in OPcache, with linked classes
	InternedBytes int64

	// Found is false when most of the cached scripts are not on this machine. Then the rest is zero and says nothing.
	Found bool
}

// Beside estimates the code that a full cache may have turned away, from the paths of the scripts that it holds.
// It only lists folders. Not all of that code will load, and a folder with no cached script is not seen.
func Beside(ctx context.Context, cachedPaths []string) (Uncached, error) {
	cached, folders := map[string]bool{}, map[string]bool{}
	for _, name := range cachedPaths {
		if filepath.IsAbs(name) { // not $PRELOAD$ or phar://
			cached[filepath.Clean(name)] = true
			folders[filepath.Dir(name)] = true
		}
	}
	rest, found := Uncached{Found: true}, 0
	for folder := range folders {
		if ctx.Err() != nil {
			return Uncached{}, ctx.Err()
		}
		entries, _ := os.ReadDir(folder) // the scripts of a folder that cannot be read count as not found
		for _, entry := range entries {
			if cached[filepath.Join(folder, entry.Name())] {
				found++
			} else {
				rest.add(entry)
			}
		}
	}
	if found*2 <= len(cached) {
		return Uncached{}, nil
	}
	return rest, nil
}

func (u *Uncached) add(entry os.DirEntry) {
	if !entry.Type().IsRegular() || !php.IsScriptName(entry.Name()) {
		return
	}
	info, err := entry.Info()
	if err != nil {
		return // it was removed a moment ago
	}
	file := sizedBySource(entry.Name(), info.Size(), directives.Target{})
	u.Scripts++
	u.CachedBytes += file.CachedBytes + file.LinkBytes
	u.InternedBytes += file.InternedBytes
}
