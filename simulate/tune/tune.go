// Package tune searches for the settings that keep a workload's caches healthy.
//
// It lowers a size only to meet Options.MaxMemory, since memory that is reserved and never used costs no RAM.
// Advice.Needs gives the least sizes that would do.
package tune

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/realpath"
	"github.com/apctune/apctune/simulate/workload"
)

// DefaultHeadroom is a small share to add to the least healthy size. A server that is deployed to while it runs needs
// more: a Headroom of 1 holds all the code twice.
const DefaultHeadroom = 0.2

// Options limit the search.
type Options struct {
	Headroom   float64
	MaxMemory  int64    // bytes for all caches together; 0 for no cap
	Only       []string // the settings that may change; empty for all
	SkipCurves bool

	// Doubted, if set, reports whether a linter would warn about some settings. The search then goes up to values that
	// it accepts, unless Only or MaxMemory asks for something narrower.
	Doubted func(values directives.Values, names ...string) bool
}

// Advice is the outcome of a search.
type Advice struct {
	Current, Recommended simulate.Result
	Candidate            simulate.Candidate // the recommended settings
	Changes              []Change
	Needs                []Need
	Remarks              []string // what a cap costs, and what settings alone do not cure
}

// Change is one setting to change. From and To are ini strings.
type Change struct {
	Name   string `json:"name"`
	From   string `json:"from"`
	To     string `json:"to"`
	Reason string `json:"reason"`
}

// Need is the least size of one cache that is healthy, before headroom. It is 0 if no size is.
type Need struct {
	Engine  workload.Engine `json:"engine"`
	Setting string          `json:"setting"`
	Bytes   int64           `json:"needed_bytes"`
	Range   [2]int64        `json:"needed_bytes_range"` // wider than Bytes where the workload is an estimate
	Curve   []Point         `json:"curve"`
}

// Run tunes every cache that the workload exercises, starting from the current settings.
func Run(ctx context.Context, s *simulate.Simulator, current simulate.Candidate, options Options) (Advice, error) {
	if err := checkOnly(s, current.Values, options.Only); err != nil {
		return Advice{}, err
	}
	t := &tuner{ctx: ctx, simulator: s, Options: options, current: current, reasons: map[string]string{}}
	values := current.Values
	if values.Target().SAPI == directives.CGI {
		values = t.tuneCGI(values)
	} else {
		values = t.tuneRealpath(t.tuneCaches(values))
	}
	if t.err != nil {
		return Advice{}, t.err
	}
	t.advice.Candidate = t.candidate(values)
	for _, name := range Settings(s, values.Target()) {
		if from, to := current.Values.Reading(name), values.Reading(name); from.Text != to.Text {
			t.advice.Changes = append(t.advice.Changes, Change{name, from.Text, to.Text, t.reasons[name]})
		}
	}
	results, err := s.RunAll(ctx, []simulate.Candidate{current, t.advice.Candidate})
	t.advice.Current, t.advice.Recommended = results[0], results[1]
	return t.advice, err
}

// Settings lists what Run may change for a workload on a target.
func Settings(s *simulate.Simulator, target directives.Target) []string {
	if target.SAPI == directives.CGI {
		return []string{opcacheEnable, fileCache, fileCacheOnly}
	}
	var names []string
	for _, engine := range s.Engines(target) {
		names = append(names, simulate.TraitsOf(engine).Tunable...)
	}
	return names
}

func checkOnly(s *simulate.Simulator, values directives.Values, only []string) error {
	tunable := Settings(s, values.Target())
	for _, name := range only {
		if !slices.Contains(tunable, name) {
			return fmt.Errorf("%s cannot be tuned from this workload: choose from %s", name, strings.Join(tunable, ", "))
		}
	}
	return nil
}

const (
	opcacheEnable  = "opcache.enable"
	opcacheMemory  = "opcache.memory_consumption"
	internedBuffer = "opcache.interned_strings_buffer"
	maxFiles       = "opcache.max_accelerated_files"
	maxWasted      = "opcache.max_wasted_percentage"
	fileCache      = "opcache.file_cache"
	fileCacheOnly  = "opcache.file_cache_only"
	apcEnabled     = "apc.enabled"
	shmSize        = "apc.shm_size"
	entriesHint    = "apc.entries_hint"
	filesHint      = "apc.num_files_hint"
	userHint       = "apc.user_entries_hint"
	apcTTL         = "apc.ttl"
	userTTL        = "apc.user_ttl"
	apcFilters     = "apc.filters"
	realpathSize   = "realpath_cache_size"
)

// tuner keeps the first error and then lets every search end quickly, so that the steps need not check.
type tuner struct {
	Options
	ctx       context.Context
	simulator *simulate.Simulator
	current   simulate.Candidate
	reasons   map[string]string
	advice    Advice
	err       error
}

func (t *tuner) candidate(v directives.Values) simulate.Candidate {
	return simulate.Candidate{Values: v, Blacklist: t.current.Blacklist}
}

func (t *tuner) mayChange(name string) bool {
	return t.current.Values.Has(name) && (len(t.Only) == 0 || slices.Contains(t.Only, name))
}

func (t *tuner) withHeadroom(n int64) int64 { return n + int64(float64(n)*t.Headroom+0.999999) }

// change sets a number, if that is allowed, and keeps the reason.
func (t *tuner) change(v directives.Values, name string, n int64, reason string) directives.Values {
	if !t.mayChange(name) {
		return v
	}
	t.reasons[name] = reason
	return t.with(v, name, n)
}

func (t *tuner) with(v directives.Values, name string, n int64) directives.Values {
	if n == t.current.Values.Int(name) {
		return t.withText(v, name, t.current.Values.Text(name))
	}
	directive, _ := directives.Lookup(name, v.Target())
	return t.withText(v, name, directive.Spell(n))
}

func (t *tuner) withText(v directives.Values, name, text string) directives.Values {
	changed, err := v.With(name, text)
	if err != nil {
		t.fail(err)
		return v
	}
	return changed
}

func (t *tuner) fail(err error) {
	if t.err == nil {
		t.err = err
	}
}

func (t *tuner) remark(text string) { t.advice.Remarks = append(t.advice.Remarks, text) }

func (t *tuner) tuneRealpath(v directives.Values) directives.Values {
	if len(t.simulator.Workload().Routes) == 0 || !t.mayChange(realpathSize) {
		return v
	}
	need := realpath.Needed(t.simulator.Workload(), nil)
	return t.change(v, realpathSize, need.Recommend(v.Int(realpathSize)),
		fmt.Sprintf("each worker resolves %d paths, which take %d KB; a full realpath cache drops new entries", need.Entries, need.Bytes>>10+1))
}

// DefaultFileCache is proposed where no folder is set. It has to be made before PHP is restarted.
const DefaultFileCache = "/var/cache/php/TENANT"

func (t *tuner) tuneCGI(v directives.Values) directives.Values {
	if !v.Has(fileCache) {
		t.remark("Under plain CGI shared memory dies with each request, and OPcache has an on-disk cache only from PHP 7.0. Move to FastCGI or FPM.")
		return v
	}
	v = t.change(v, opcacheEnable, 1, "the on-disk cache is part of OPcache")
	if v.Text(fileCache) == "" && t.mayChange(fileCache) {
		t.reasons[fileCache] = "compiled scripts outlive the process there; make a folder for each tenant first, writable by that tenant alone"
		v = t.withText(v, fileCache, DefaultFileCache)
	}
	if v.Text(fileCache) == "" {
		return v
	}
	return t.change(v, fileCacheOnly, 1, "under plain CGI shared memory dies with each request, so filling it only costs time")
}

// raiseUntilAccepted raises a number until the linter accepts it and the related settings. It gives the number as it
// was if none up to the limit will do.
func (t *tuner) raiseUntilAccepted(v directives.Values, name string, n, unit, limit int64, related ...string) int64 {
	if t.Doubted == nil || len(t.Only) > 0 {
		return n
	}
	for raised := n; raised <= limit; raised = roundUp(raised + 1) {
		if !t.Doubted(t.with(v, name, raised*unit), append(related, name)...) {
			return raised
		}
	}
	return n
}
