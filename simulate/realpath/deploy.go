package realpath

import (
	"math"
	"slices"
)

// Action is what a deploy does once it has switched the symlink.
type Action uint8

// The actions that deploy scripts take.
const (
	Nothing        Action = iota
	ClearStatCache        // clearstatcache(true) in the worker
	ResetFromCLI          // opcache_reset() in a process that has a cache of its own
	ResetInServer         // opcache_reset() in a web request
	Reload                // new workers
)

// Deploy is a switch of the "current" symlink from an old release to a new one, on a server that has run the old one.
type Deploy struct {
	Size, TTL int64 // of the realpath cache

	OPcache            bool
	ValidateTimestamps bool
	RevalidatePath     bool
	RevalidateFreq     int64

	ResolvedRoot bool // the web server resolves the link, as with nginx's $realpath_root
	Action       Action
}

// Forever stands in a Staleness for code that is never replaced.
const Forever = -1

// Staleness is the number of seconds for which each way to reach a script may still run the old release.
type Staleness struct {
	Entry       int64 `json:"entry_script"`
	Relative    int64 `json:"require_by_dir"`            // require __DIR__ . '/file.php'
	Require     int64 `json:"require_through_link"`      // require '/srv/current/file.php'
	RequireOnce int64 `json:"require_once_through_link"` // the same with require_once
}

// Old is how long any old code runs: 0 if the deploy is clean, or Forever.
func (s Staleness) Old() int64 {
	ways := s.ways()
	if slices.Contains(ways, Forever) {
		return Forever
	}
	return slices.Max(ways)
}

// Mixed is how long a single request can run files of both releases: 0, some seconds, or Forever.
func (s Staleness) Mixed() int64 {
	replaced := slices.DeleteFunc(s.ways(), func(seconds int64) bool { return seconds == Forever })
	switch {
	case len(replaced) == 0:
		return 0
	case s.Old() == Forever:
		return Forever
	}
	return slices.Max(replaced) - slices.Min(replaced)
}

func (s Staleness) ways() []int64 { return []int64{s.Entry, s.Relative, s.Require, s.RequireOnce} }

// Staleness plays the worst case: the worker resolved the link, and checked each script, just before the switch.
func (d Deploy) Staleness() Staleness {
	server := d.switched()
	seconds := [4]int64{Forever, Forever, Forever, Forever}
	ttl, freq := min(max(d.TTL, 0), math.MaxUint32), min(max(d.RevalidateFreq, 0), math.MaxUint32)
	// Nothing changes between the moments at which a deadline passes.
	moments := []int64{1, freq + 1, max(ttl, 1), ttl + 1, ttl + freq + 1}
	slices.Sort(moments)
	for _, now := range moments {
		for way, ran := range server.request(now) {
			if ran == newRelease && seconds[way] == Forever {
				seconds[way] = now - 1
			}
		}
	}
	return Staleness{seconds[0], seconds[1], seconds[2], seconds[3]}
}

type release byte

const (
	noRelease  release = 0
	oldRelease release = 'A'
	newRelease release = 'B'
)

// server is one worker, with what each of its two caches remembers of the link.
type server struct {
	Deploy
	onDisk release

	resolved    release // the realpath cache's entry
	validUntil  int64
	entry       key
	require     key
	requireOnce key
}

// key is OPcache's extra key for a spelling through the link. It has no ttl.
type key struct {
	release  release
	deadline int64 // of the script's next check
}

func (d Deploy) switched() *server {
	s := &server{Deploy: d, onDisk: oldRelease}
	s.request(0)
	s.onDisk = newRelease
	switch {
	case d.Action == Reload, d.Action == ResetInServer && d.OPcache:
		s = &server{Deploy: d, onDisk: newRelease}
	case d.Action == ClearStatCache:
		s.resolved = noRelease
	}
	return s
}

// request says which release runs for each way, in the order of Staleness.
func (s *server) request(now int64) [4]release {
	entry := s.onDisk
	if !s.ResolvedRoot {
		entry = s.open(&s.entry, now)
	}
	// __DIR__ is the entry script's real folder.
	return [4]release{entry, entry, s.compile(&s.require, now), s.open(&s.requireOnce, now)}
}

// open is the way of the entry script and of require_once. The key answers before the path is resolved, so the
// timestamp that OPcache checks is that of the old file, which has not changed.
func (s *server) open(k *key, now int64) release {
	if !s.OPcache || s.RevalidatePath || k.release == noRelease {
		*k = key{s.resolve(now), now + s.RevalidateFreq}
	}
	return k.release
}

// compile is the way of a plain require, whose check resolves the spelling again.
func (s *server) compile(k *key, now int64) release {
	if s.ValidateTimestamps && (s.RevalidateFreq == 0 || now > k.deadline) {
		k.release = noRelease
	}
	return s.open(k, now)
}

func (s *server) resolve(now int64) release {
	if s.Size == 0 || s.resolved == noRelease || now > s.validUntil {
		s.resolved, s.validUntil = s.onDisk, expiry(now, s.TTL)
	}
	return s.resolved
}
