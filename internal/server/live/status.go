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
	IniFiles IniFiles          `json:"ini_files"`
	JIT      *JIT              `json:"jit"` // nil if the reading does not show it

	PID        int               `json:"-"` // of the worker that answered, in its own process namespace; 0 if not known
	Extensions []string          `json:"-"` // nil if not known
	JITRivals  map[string]string `json:"-"` // xdebug.mode and pcov.enabled, where those extensions are loaded

	// MissingSiteBytes is the code of sites that a full OPcache has no room for. A caller that knows the sites sets it.
	MissingSiteBytes int64 `json:"-"`

	now             int64
	opcacheLoaded   bool
	sources         []*directives.Source
	started, inPool directives.Values // after start-up, when the shared memory was made, and in this pool
}

// JIT is whether the JIT was set up as PHP started, and whether it compiles code in this pool.
type JIT struct {
	Enabled bool `json:"enabled"`
	On      bool `json:"on"`
}

// IniFiles is the files that PHP read as it started, by their paths on the server.
type IniFiles struct {
	Main    string   `json:"main"`
	Scanned []string `json:"scanned"`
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
	s.Target = directives.Target{PHP: Release(r.PHP), APCu: Release(r.APCuVersion), SAPI: sapiOf(r.SAPI), Platform: platformOf(r.System, r.Machine)}
	if s.Target.PHP.IsZero() {
		return nil, fmt.Errorf("%s: the probe's report names no PHP version", address)
	}
	s.IniFiles = IniFiles{r.IniFiles.Main, words.List(r.IniFiles.Scanned)}
	s.PID, s.Extensions, s.JITRivals = r.PID, r.Extensions, r.JITRivals
	if r.OPcache != nil && r.OPcache.Status.Memory != nil && s.Target.PHP.AtLeast("8.0") {
		s.JIT = &JIT{r.OPcache.Status.JIT.Enabled, r.OPcache.Status.JIT.On}
	}
	s.readSettings(r)
	s.readOPcache(r)
	s.readAPCu(r)
	s.readRealpath(r)
	return s, nil
}

// sapiOf takes PHP's own name for the way it runs, or ours.
func sapiOf(name string) directives.SAPI {
	switch name {
	case "cgi-fcgi", string(directives.FastCGI):
		return directives.FastCGI
	case "apache2handler", string(directives.Apache):
		return directives.Apache
	case "frankenphp":
		return directives.FrankenPHP
	case "litespeed":
		return directives.LiteSpeed
	case "cli":
		return directives.CLI
	}
	return directives.FPM
}

func platformOf(system, machine string) directives.Platform {
	switch {
	case strings.HasPrefix(strings.ToUpper(system), "WIN"):
		return directives.Windows
	case machine == "aarch64" || machine == "arm64":
		return directives.ARM64
	case machine == "x86_64" || machine == "amd64":
		return directives.AMD64
	}
	return ""
}

// OPcacheLoaded reports whether the extension is there, running or not.
func (s *Status) OPcacheLoaded() bool { return s.opcacheLoaded }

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

// WhyMissing gives the reason for which a part has no figures, or "".
func (s *Status) WhyMissing(part string) string {
	for _, missing := range s.Missing {
		if missing.Part == part {
			return missing.Reason
		}
	}
	return ""
}
