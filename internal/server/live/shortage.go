package live

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/simulate/workload"
)

const secondsPerDay = 24 * 60 * 60

// IsFull reports whether OPcache turns new scripts away. PHP sets its own flag only when less than 64 KB is free, so a
// cache with slightly more that keeps missing is full too.
func (o *OPcache) IsFull() bool {
	return o.Full || o.FreeBytes*100 < o.MemoryBytes && o.Misses > o.Entries
}

// OutOfKeys reports whether every slot of the key table is taken.
func (o *OPcache) OutOfKeys() bool { return o.MaxKeys > 0 && o.Keys >= o.MaxKeys }

// StringsFull reports whether the interned strings buffer is on and has no room left.
func (o *OPcache) StringsFull() bool {
	return o.InternedBytes > 0 && o.InternedUsedBytes*100 >= o.InternedBytes*99
}

// CodeBytes is what the cached scripts take, with their linked classes and the JIT's counters.
func (s *Status) CodeBytes() int64 {
	o := s.OPcache
	constants := layout.For(s.Target.PHP)
	buffer := max(o.InternedBytes, s.started.Int("opcache.interned_strings_buffer")*megabyte)
	return max(o.UsedBytes-buffer-constants.LeastKeyBytes*o.MaxKeys-constants.JITStartBytes(layout.JITOf(s.started)), 0)
}

// Often reports whether something happened once a day or more since PHP started. A cache that empties itself less often
// is only shedding old files and entries.
func (s *Status) Often(count int64) bool {
	if s.OPcache == nil {
		return count > 0
	}
	return count > 0 && count*secondsPerDay >= s.OPcache.UptimeSeconds
}

// Exhausted gives each limit that the server has run out of, and a guess at the code that found no room.
func (s *Status) Exhausted() (limits workload.Limits) {
	if a := s.APCu; a != nil && s.Often(a.CacheFull) {
		limits.APCuBytes = a.MemoryBytes
	}
	o := s.OPcache
	if o == nil {
		return limits
	}
	if o.StringsFull() {
		limits.InternedBytes = max(o.InternedBytes, s.started.Int("opcache.interned_strings_buffer")*megabyte)
	}
	if o.OutOfKeys() || s.Often(o.HashRestarts) {
		limits.Keys = o.MaxKeys
	}
	if o.IsFull() && !o.OutOfKeys() || s.Often(o.OOMRestarts) {
		limits.MemoryBytes = o.MemoryBytes
	}
	if o.IsFull() || o.OutOfKeys() {
		limits.UncachedBytes = o.uncachedBytes(s.CodeBytes())
	}
	limits.UncachedBytes = max(limits.UncachedBytes, s.MissingSiteBytes)
	return limits
}

// uncachedBytes takes the largest of three guesses. One script that is missed in a loop can make the first very large, so
// the result has a limit.
func (o *OPcache) uncachedBytes(cached int64) int64 {
	const (
		mostTimesCached = 4
		mostIfSmall     = 512 * megabyte
	)
	// If uncached code is included as often as cached code, their sizes compare as the misses do to the hits.
	byMisses := share(max(o.Misses-o.Entries, 0), o.Hits+o.Entries)
	// An application loads about half of the files in the folders that it uses.
	byFiles := uncachedSourceShare(o.Scripts) / 2
	limit := max(mostTimesCached*cached, mostIfSmall)
	return int64(min(max(byMisses, byFiles, uncachedSiteShare(o.Scripts))*float64(cached), float64(limit)))
}

// uncachedSourceShare looks into the folders of the cached scripts, and gives the bytes of uncached PHP files for each
// byte of cached ones. It is 0 if the files are not on this machine.
func uncachedSourceShare(scripts []Script) float64 {
	const mostFolders, mostFiles = 400, 10_000 // a sample, so that a large server is judged at once
	isCached, folders := make(map[string]bool, len(scripts)), map[string]bool{}
	for _, script := range scripts {
		isCached[script.Path], folders[filepath.Dir(script.Path)] = true, true
	}
	var cached, uncached, files int64
	sorted := slices.Sorted(maps.Keys(folders))
	for i := 0; i < len(sorted) && files < mostFiles; i += len(sorted)/mostFolders + 1 {
		entries, _ := os.ReadDir(sorted[i]) // a folder that cannot be read adds nothing
		for _, entry := range entries[:min(len(entries), mostFiles)] {
			path := filepath.Join(sorted[i], entry.Name())
			if filepath.Ext(path) != ".php" {
				continue
			}
			files++
			info, err := entry.Info()
			switch {
			case err != nil:
			case isCached[path]:
				cached += info.Size()
			default:
				uncached += info.Size()
			}
		}
	}
	return share(uncached, cached)
}

// uncachedSiteShare gives the sites of which nothing is cached, for each one that is cached. A site is a topmost
// index.php, and its neighbours are found by putting a wildcard in place of one of its folders.
func uncachedSiteShare(scripts []Script) float64 {
	const mostLevels = 3 // as in /home/NAME/www/public/index.php
	depth := func(path string) int { return strings.Count(path, string(filepath.Separator)) }
	var entries []string
	for _, script := range scripts {
		if filepath.Base(script.Path) == "index.php" {
			entries = append(entries, script.Path)
		}
	}
	if len(entries) == 0 {
		return 0
	}
	top := slices.MinFunc(entries, func(a, b string) int { return cmp.Or(depth(a)-depth(b), cmp.Compare(a, b)) })
	parts, most := strings.Split(top, string(filepath.Separator)), 0.0
	for level := max(len(parts)-1-mostLevels, 2); level < len(parts)-1; level++ {
		pattern := slices.Clone(parts)
		pattern[level] = "*"
		found, _ := filepath.Glob(strings.Join(pattern, string(filepath.Separator))) // an odd name matches nothing
		var cached, uncached int64
		for _, path := range found {
			// OPcache knows a file by its real path, so a link to a cached site is no further site.
			if real, _ := filepath.EvalSymlinks(path); slices.Contains(entries, real) {
				cached++
			} else {
				uncached++
			}
		}
		most = max(most, share(uncached, cached))
	}
	return most
}
