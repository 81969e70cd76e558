package verdict

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/tune"
	"github.com/apctune/apctune/simulate/workload"
)

const megabyte = 1 << 20

const (
	opcacheEnable  = "opcache.enable"
	opcacheMemory  = "opcache.memory_consumption"
	internedBuffer = "opcache.interned_strings_buffer"
	maxFiles       = "opcache.max_accelerated_files"
	apcSize        = "apc.shm_size"
	realpathSize   = "realpath_cache_size"
)

// sizeSettings are the settings that are never lowered unless the user asks.
var sizeSettings = []string{opcacheMemory, internedBuffer, maxFiles, apcSize, realpathSize}

func (in Input) candidate() simulate.Candidate {
	switch {
	case in.Current != nil:
		return *in.Current
	case in.Reading != nil:
		return simulate.Candidate{Values: RunningValues(in.Reading, in.Target)}
	case in.Config != nil:
		return simulate.Candidate{Values: ViewOf(in.Config).Values}
	}
	return simulate.Candidate{Values: directives.Defaults(in.Target)}
}

// ViewOf gives what a configuration's requests see: the settings of its pool if it has just one, else the global ones.
func ViewOf(config *directives.Config) *directives.View {
	if pools := config.Pools(); len(pools) == 1 {
		return pools[0]
	}
	return config.Global
}

// RunningValues gives the settings in force on a server. The sizes come from its figures, which are there even if
// disable_functions hides the settings.
func RunningValues(reading *live.Status, given directives.Target) directives.Values {
	values := directives.Defaults(reading.Complete(given))
	for _, setting := range reading.Settings {
		if setting.Effective != values.Text(setting.Name) {
			values = withText(values, setting.Name, setting.Effective)
		}
	}
	if o := reading.OPcache; o != nil {
		values = with(values, opcacheMemory, o.MemoryBytes/megabyte)
		if len(reading.Settings) == 0 {
			values = with(values, internedBuffer, inMegabytes(o.InternedBytes))
			values = with(values, maxFiles, o.MaxKeys)
		}
	}
	if a := reading.APCu; a != nil && len(reading.Settings) == 0 {
		values = with(values, apcSize, a.MemoryBytes)
	}
	return values
}

// AssumedValues gives the settings to judge when the user names none: PHP's defaults, but each size that the workload's
// own server ran out of as it was there. With the default in its place, a full server could be called healthy.
func AssumedValues(w *workload.Workload, target directives.Target) directives.Values {
	values, ranOut := directives.Defaults(target), exhaustedIn(w)
	for name, limit := range map[string]int64{
		opcacheMemory: ranOut.MemoryBytes / megabyte, internedBuffer: inMegabytes(ranOut.InternedBytes), apcSize: ranOut.APCuBytes,
	} {
		if limit > 0 {
			values = with(values, name, limit)
		}
	}
	if ranOut.Keys > 0 && ranOut.Keys != int64(layout.MaxKeys(values.Int(maxFiles))) {
		values = with(values, maxFiles, ranOut.Keys)
	}
	return values
}

// with sets a number, in the unit of Values.Int. A value that is already in force keeps its spelling.
func with(values directives.Values, name string, n int64) directives.Values {
	directive, known := directives.Lookup(name, values.Target())
	if !known || values.Int(name) == n {
		return values
	}
	return withText(values, name, directive.Spell(min(n, directive.Max)))
}

// withText leaves the values as they are if the target has no such directive.
func withText(values directives.Values, name, text string) directives.Values {
	changed, err := values.With(name, text)
	if err != nil {
		return values
	}
	return changed
}

func (j *judge) target() directives.Target { return j.current.Values.Target() }

func (j *judge) mayChange(name string) bool {
	return j.values.Has(name) && (len(j.Only) == 0 || slices.Contains(j.Only, name))
}

// change puts a number into the advice, if the setting may change.
func (j *judge) change(name string, n int64, reason string) {
	if j.mayChange(name) && n != j.values.Int(name) {
		j.values, j.reasons[name] = with(j.values, name, n), reason
	}
}

// tunable lists the settings that the inputs say something about.
func (j *judge) tunable() (names []string) {
	if j.Simulator != nil {
		names = tune.Settings(j.Simulator, j.target())
	}
	if j.Reading == nil {
		return names
	}
	for _, name := range append([]string{opcacheEnable}, sizeSettings...) {
		if !slices.Contains(names, name) && (name != apcSize || j.Reading.APCu != nil) {
			names = append(names, name)
		}
	}
	return names
}

func (j *judge) checkOptions() error {
	tunable := j.tunable()
	for _, name := range j.Only {
		if !slices.Contains(tunable, name) {
			return fmt.Errorf("%s cannot be tuned from this workload: choose from %s", name, strings.Join(tunable, ", "))
		}
	}
	if j.Shrink && j.Reading == nil && j.Simulator.Workload().Sizes != workload.Measured {
		return errors.New("--shrink needs measured sizes, and these are only an estimate: give a running server (--fcgi) or a trace (--trace)")
	}
	return nil
}

// keepLargerFileValues covers a file that was edited after PHP started. Advice from the running value alone would
// lower the line in that file.
func (j *judge) keepLargerFileValues() {
	if j.Reading == nil || j.Config == nil || j.Shrink {
		return
	}
	view, running := ViewOf(j.Config), RunningValues(j.Reading, j.target())
	for _, name := range sizeSettings {
		isWritten := view.Known(name) && view.Winner(name) != nil && !j.winsElsewhere(name)
		if isWritten && view.Values.Int(name) > max(running.Int(name), j.values.Int(name)) && j.mayChange(name) {
			j.values = withText(j.values, name, view.Values.Text(name))
		}
	}
}
