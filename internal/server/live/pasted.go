package live

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"sync"
	"time"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/server/live/pasted"
	"github.com/apctune/apctune/internal/textenc"
	"github.com/apctune/apctune/internal/words"
)

// maxPastedBytes holds a var_dump of 150,000 scripts.
const maxPastedBytes = 64 << 20

// Pasted is a reading that was copied from a server into a file.
type Pasted struct {
	Path  string // "-" stands for Stdin
	Stdin io.Reader
	PHP   directives.Version // for a text that does not show its version; may be zero

	once sync.Once
	text []byte
	err  error
}

// Read gives the same reading each time.
func (p *Pasted) Read(context.Context) (*Status, error) {
	name := p.Path
	if name == "-" {
		name = "standard input"
	}
	p.once.Do(func() { p.text, p.err = p.load() })
	if p.err != nil {
		return nil, fmt.Errorf("--from: %w", p.err)
	}
	return ReadPasted(name, p.text, p.PHP)
}

func (p *Pasted) load() ([]byte, error) {
	input := p.Stdin
	if p.Path != "-" {
		file, err := os.Open(p.Path)
		if err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }()
		input = file
	}
	text, err := io.ReadAll(io.LimitReader(textenc.NewReader(input), maxPastedBytes+1))
	if err == nil && len(text) > maxPastedBytes {
		err = fmt.Errorf("%s is larger than %s, so it is not a reading", p.Path, words.Bytes(maxPastedBytes))
	}
	return text, err
}

// LooksLikeReading reports whether ReadPasted knows the kind of a text. Its first 256 KB are enough to tell.
func LooksLikeReading(text []byte) bool {
	const enough = 256 << 10
	head := text[:min(len(text), enough)]
	return isOwnJSON(head) || pasted.Read(string(head)) != nil
}

// ReadPasted reads phpinfo(), php -i, a dump of opcache_get_status(), or the JSON of the status command.
func ReadPasted(name string, text []byte, php directives.Version) (*Status, error) {
	if isOwnJSON(text) {
		return readOwnJSON(name, text)
	}
	facts := pasted.Read(string(text))
	if facts == nil {
		return nil, errors.New(name + ": this is not phpinfo(), php -i, a dump of opcache_get_status(), or the JSON of apctune status")
	}
	if facts.Garbled != "" {
		return nil, fmt.Errorf("%s: %s is not a number; paste the dump as PHP wrote it", name, facts.Garbled)
	}
	r, notes := reportOf(facts, php)
	status, err := newStatus(name, r)
	if err != nil {
		return nil, err
	}
	status.Notes = append(notes, status.Notes...)
	status.JIT = nil
	if on, shown := facts.Figures["jit.on"]; shown {
		status.JIT = &JIT{Enabled: on == 1 || facts.Figures["jit.enabled"] == 1, On: on == 1}
	}
	status.explainPastedGaps(facts)
	status.dropPartialLists()
	return status, nil
}

func reportOf(facts *pasted.Facts, given directives.Version) (r *report, notes []string) {
	r = &report{
		PHP: facts.PHP, SAPI: facts.SAPI, System: facts.System, Machine: facts.Machine, APCuVersion: facts.APCu,
		OPcacheLoaded: facts.OPcacheLoaded, OPcache: opcacheOf(facts), IniFiles: IniFiles{facts.MainINI, facts.ScannedINI},
		Time: time.Now().Unix(), Settings: []reportedSetting{},
	}
	if Release(r.PHP).IsZero() {
		assumed := directives.Target{PHP: given}.Completed().PHP.String()
		r.PHP = assumed + ".0" // Release takes the first three numbers
		if given.IsZero() {
			notes = append(notes, "The text does not show the PHP version, so "+assumed+" is assumed. Name yours with --php.")
		}
	}
	if r.SAPI == "cli" {
		notes = append(notes, "This comes from the command line, which has settings and a cache of its own. It says nothing about your web server: "+
			"run apctune check there, or copy a phpinfo() page.")
	}
	settings := facts.Settings
	if settings == nil {
		settings = sizesFromFigures(r.OPcache.Status, Release(r.PHP))
		notes = append(notes, "The text shows no settings. The sizes are taken from the figures; other settings are taken to be PHP's defaults, and were not checked.")
	}
	target := directives.Target{PHP: Release(r.PHP), APCu: Release(r.APCuVersion)}.Completed()
	for _, setting := range settings {
		reported := reportedSetting{Name: setting.Name, Pool: &setting.Local}
		if !isDefault(setting.Name, setting.Master, target) {
			reported.Started = &setting.Master
		}
		r.Settings = append(r.Settings, reported)
	}
	return r, notes
}

// isDefault is needed because phpinfo() lists every directive, whether or not a file sets it.
func isDefault(name, value string, target directives.Target) bool {
	d, known := directives.Lookup(name, target)
	if !known {
		return value == ""
	}
	return sameValue(d, d.Read(d.Default, target), d.Read(value, target))
}

func opcacheOf(facts *pasted.Facts) *opcacheAnswer {
	figure := func(name string) int64 { return max(facts.Figures[name], 0) }
	answer := &opcacheAnswer{}
	status := &answer.Status
	status.FileCacheOnly = figure("file_cache_only") == 1
	if _, shown := facts.Figures["opcache_statistics.max_cached_keys"]; !shown || figure("memory_usage.free_memory")+figure("memory_usage.used_memory") == 0 {
		return answer
	}
	status.Memory = &memoryReport{facts.Figures["memory_usage.used_memory"], figure("memory_usage.free_memory"), figure("memory_usage.wasted_memory")}
	status.Interned.Size, status.Interned.Used = figure("interned_strings_usage.buffer_size"), figure("interned_strings_usage.used_memory")
	status.JIT.Size, status.JIT.Free, status.JIT.On = figure("jit.buffer_size"), figure("jit.buffer_free"), figure("jit.on") == 1
	counts := &status.Statistics
	for name, field := range map[string]*int64{
		"num_cached_scripts": &counts.Scripts, "num_cached_keys": &counts.Keys, "max_cached_keys": &counts.MaxKeys,
		"hits": &counts.Hits, "misses": &counts.Misses, "blacklist_misses": &counts.BlacklistMisses,
		"start_time": &counts.Started, "last_restart_time": &counts.LastRestart,
		"oom_restarts": &counts.OOMRestarts, "hash_restarts": &counts.HashRestarts, "manual_restarts": &counts.ManualRestarts,
	} {
		*field = figure("opcache_statistics." + name)
	}
	status.RestartPending = figure("restart_pending") == 1
	status.Full = figure("cache_full") == 1
	if _, shown := facts.Figures["cache_full"]; !shown {
		status.Full = seemsFull(*status)
	}
	for _, script := range facts.Scripts {
		answer.Scripts = append(answer.Scripts, Script{Path: script.Path, Bytes: max(script.Bytes, 0), Hits: max(script.Hits, 0), LastUsed: script.LastUsed, Preloaded: script.Path == "$PRELOAD$"})
	}
	return answer
}

// seemsFull stands in for the flag that phpinfo() leaves out. OPcache sets it below 64 KB of free memory, and also when
// a larger script does not fit; that script then misses on every request.
func seemsFull(status OPcacheReport) bool {
	const leastFree, largeScript = 64 << 10, 2 << 20
	free, counts := status.Memory.Free, status.Statistics
	return counts.Keys >= counts.MaxKeys || free < leastFree || free < largeScript && counts.Misses > 2*counts.Scripts
}

// sizesFromFigures gives the settings that a dump of the status shows by their effect.
func sizesFromFigures(status OPcacheReport, php directives.Version) []pasted.Setting {
	if status.Memory == nil {
		return nil
	}
	interned := status.Interned.Size
	if !php.AtLeast("8.0") {
		interned = interned * 4 / 3 // older versions leave out the index, which is about a quarter
	}
	sizes := map[string]int64{
		"opcache.memory_consumption":      (status.Memory.Used + status.Memory.Free + status.Memory.Wasted + megabyte/2) / megabyte,
		"opcache.interned_strings_buffer": (interned + megabyte/2) / megabyte,
		"opcache.max_accelerated_files":   min(status.Statistics.MaxKeys, 1_000_000),
	}
	var settings []pasted.Setting
	for _, name := range []string{"opcache.interned_strings_buffer", "opcache.max_accelerated_files", "opcache.memory_consumption"} {
		value := strconv.FormatInt(sizes[name], 10)
		settings = append(settings, pasted.Setting{Name: name, Local: value, Master: value})
	}
	if status.JIT.On {
		// The mode that takes the most memory keeps the advice safe.
		buffer := strconv.FormatInt((status.JIT.Size+megabyte/2)/megabyte, 10) + "M"
		settings = append(settings, pasted.Setting{Name: "opcache.jit", Local: "tracing", Master: "tracing"},
			pasted.Setting{Name: "opcache.jit_buffer_size", Local: buffer, Master: buffer})
	}
	return settings
}

// explainPastedGaps replaces the reasons that only hold for the probe.
func (s *Status) explainPastedGaps(facts *pasted.Facts) {
	wholePage := facts.SAPI != "" && facts.PHP != ""
	s.Missing = []Missing{}
	switch {
	case s.OPcache != nil:
		// The text does not say when it was made, so the times since the start are not known.
		s.OPcache.UptimeSeconds, s.OPcache.CountingSeconds = 0, 0
	case !facts.OPcacheLoaded && wholePage:
		s.lacks("opcache", "the OPcache extension is not loaded: install it, and load it with zend_extension=opcache")
	default:
		s.opcacheLoaded = true
		s.lacks("opcache", "the text shows no figures of OPcache: it is off there, or that part was not copied")
	}
	if wholePage && facts.APCu == "" {
		s.lacks("apcu", "the APCu extension is not loaded")
	} else {
		s.lacks("apcu", "the text shows no figures of APCu")
	}
	s.lacks("realpath", "the text shows no figures of the realpath cache")
}
