package live

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/words"
)

// Status is one reading of a pool. A cache is nil where it has no figures, and Missing says why.
type Status struct {
	Address  string            `json:"address"`
	Time     string            `json:"time"`
	Target   directives.Target `json:"target"`
	OPcache  *OPcache          `json:"opcache"`
	APCu     *APCu             `json:"apcu"`
	Realpath *Realpath         `json:"realpath"`
	Missing  []Missing         `json:"missing"`
	Settings []Setting         `json:"settings"`
	Notes    []string          `json:"notes"`

	now             int64
	opcacheLoaded   bool
	sources         []*directives.Source
	started, inPool directives.Values // after start-up, when the shared memory was made, and in this pool
}

// Missing is a part of a reading that has no figures.
type Missing struct {
	Part   string `json:"part"` // opcache, apcu, realpath or settings
	Reason string `json:"reason"`
	Denied bool   `json:"denied"` // it may well be running, but the probe was not allowed to look
}

// Realpath is the realpath cache of the one worker that answered.
type Realpath struct {
	MemoryBytes int64 `json:"memory_bytes"`
	UsedBytes   int64 `json:"used_bytes"`
	Entries     int64 `json:"entries"`
}

func newStatus(address string, r *report) (*Status, error) {
	s := &Status{Address: address, Time: words.Time(r.Time), Missing: []Missing{}, Notes: []string{}, now: r.Time, opcacheLoaded: r.OPcacheLoaded}
	s.Target = directives.Target{PHP: Release(r.PHP), APCu: Release(r.APCuVersion), SAPI: directives.FPM}
	if s.Target.PHP.IsZero() {
		return nil, fmt.Errorf("%s: the probe's report names no PHP version", address)
	}
	if r.SAPI == "cgi-fcgi" {
		s.Target.SAPI = directives.FastCGI
	}
	s.readSettings(r)
	s.readOPcache(r)
	s.readAPCu(r)
	s.readRealpath(r)
	return s, nil
}

// Release reads a version that may have a suffix, such as 8.5.0RC1 or 7.4.3-4ubuntu2.
func Release(text string) directives.Version {
	version, _ := directives.ParseVersion(regexp.MustCompile(`^\d+\.\d+\.\d+`).FindString(text))
	return version
}

func (s *Status) lacks(part, reason string) {
	s.Missing = append(s.Missing, Missing{Part: part, Reason: reason})
}

func (s *Status) denied(part, reason string) {
	s.Missing = append(s.Missing, Missing{Part: part, Reason: reason, Denied: true})
}

// disabled explains a part that the probe left out because of disable_functions.
func (r *report) disabled(prefixes ...string) string {
	names := slices.DeleteFunc(slices.Clone(r.Disabled), func(name string) bool {
		return !slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
	})
	return fmt.Sprintf("disable_functions takes away %s: allow that, or ask another pool of the same PHP-FPM",
		cmp.Or(strings.Join(names, " and "), "what the probe needs"))
}

func (s *Status) readRealpath(r *report) {
	switch {
	case r.Realpath == nil:
		s.lacks("realpath", r.disabled("realpath_"))
	case r.setting(openBasedir) != "":
		s.lacks("realpath", "open_basedir is set, which turns the realpath cache off")
	default:
		s.Realpath = r.Realpath
		s.Realpath.MemoryBytes = s.inPool.Int("realpath_cache_size")
	}
}

// Denied is the first reason for which a cache could not be read although it may be running, or "".
func (s *Status) Denied() string {
	for _, missing := range s.Missing {
		if missing.Denied {
			return missing.Reason
		}
	}
	return ""
}
