package verdict

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

// tester is what testing.T and rapid.T share.
type tester interface {
	Helper()
	Fatal(args ...any)
	Errorf(format string, args ...any)
}

const (
	mb  = int64(megabyte)
	day = 24 * 60 * 60
)

// server describes a PHP 8.4 with the default settings, unless a field says otherwise.
type server struct {
	memory, buffer, maxFiles int64 // as in php.ini
	code, strings, keys      int64 // in use
	settings                 []live.Setting
	change                   func(*live.OPcache)
	apcu                     *live.APCu
}

func (s server) reading(t tester) *live.Status {
	t.Helper()
	orDefault := func(n, usual int64) int64 {
		if n == 0 {
			return usual
		}
		return n
	}
	memory, buffer, files := orDefault(s.memory, 128), orDefault(s.buffer, 8), orDefault(s.maxFiles, 10000)
	keys, maxKeys := orDefault(s.keys, 1000), int64(layout.MaxKeys(files))
	used := s.code + buffer*mb + 48*maxKeys
	o := &live.OPcache{MemoryBytes: memory * mb, UsedBytes: used, FreeBytes: memory*mb - used,
		InternedBytes: buffer * mb, InternedUsedBytes: min(layout.InternedIndex(buffer*mb)+orDefault(s.strings, 2*mb), buffer*mb),
		Entries: keys, Keys: keys, MaxKeys: maxKeys, Hits: 99 * keys, Misses: keys, UptimeSeconds: 7 * day, CountingSeconds: 7 * day}
	if s.change != nil {
		s.change(o)
	}
	settings := s.settings
	for name, n := range map[string]int64{opcacheMemory: memory, internedBuffer: buffer, maxFiles: files} {
		settings = append(settings, live.Setting{Name: name, Effective: fmt.Sprint(n), Origin: live.FromINI})
	}
	if s.apcu != nil {
		settings = append(settings, live.Setting{Name: apcSize, Effective: fmt.Sprintf("%dM", s.apcu.MemoryBytes/mb), Origin: live.FromINI})
	}
	target := directives.Target{PHP: directives.MustParseVersion("8.4.14"), APCu: directives.MustParseVersion("5.1.22"), SAPI: directives.FPM}
	text, err := json.Marshal(live.Status{Address: "test", Time: "2026-01-01T00:00:00Z", Target: target, OPcache: o, APCu: s.apcu, Settings: settings})
	if err != nil {
		t.Fatal(err)
	}
	reading, err := live.ReadPasted("test", text, directives.Version{})
	if err != nil {
		t.Fatal(err)
	}
	return reading
}

// full makes a cache stuck full, with this many misses for each hit.
func full(missesPerHit float64) func(*live.OPcache) {
	return func(o *live.OPcache) {
		o.UsedBytes, o.FreeBytes, o.Full = o.MemoryBytes, 0, true
		o.Misses += int64(missesPerHit * float64(o.Hits+o.Entries))
	}
}

// site is a measured workload that loads all its scripts in each of 12 hourly requests.
func site(scripts int, code, text int64) *workload.Workload {
	w := &workload.Workload{Sizes: workload.Measured, Routes: make([]workload.Route, 1)}
	for i := range scripts {
		w.Files = append(w.Files, workload.File{Path: fmt.Sprintf("/srv/app/f%d.php", i),
			SourceBytes: code / int64(scripts) / 2, CachedBytes: code / int64(scripts), InternedBytes: text / int64(scripts)})
		w.Routes[0].Files = append(w.Routes[0].Files, uint32(i))
	}
	for hour := range uint32(12) {
		w.Events = append(w.Events, workload.Event{Time: 1_700_000_000 + 3600*hour})
	}
	return w
}

func estimate(low, middle, high int64) *workload.Workload {
	w := site(100, middle, middle/20)
	w.Sizes, w.Low, w.High = workload.Estimated, site(100, low, low/20), site(100, high, high/20)
	return w
}

// replayed is the input for a workload, with settings written as NAME=VALUE.
func replayed(t tester, w *workload.Workload, settings ...string) Input {
	t.Helper()
	simulator, err := simulate.New(w)
	if err != nil {
		t.Fatal(err)
	}
	values := directives.Defaults(directives.Target{})
	for _, setting := range settings {
		name, value, _ := strings.Cut(setting, "=")
		values, err = values.With(name, value)
		if err != nil {
			t.Fatal(err)
		}
	}
	return Input{Simulator: simulator, Current: &simulate.Candidate{Values: values}}
}

func (in Input) with(options Options) Input {
	in.Options = options
	return in
}

func mustJudge(t tester, in Input) Result {
	t.Helper()
	result, err := Judge(context.Background(), in)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

type sizes = map[string]string

func wantAdvice(t tester, r Result, state State, want sizes) {
	t.Helper()
	if r.State != state || r.Healthy != (state == Healthy) || !maps.Equal(r.Advised(), want) {
		t.Errorf("got %q and %v, want %q and %v\n%s", r.State, r.Advised(), state, want, r.Text)
	}
}

func wantText(t tester, texts []string, part string) {
	t.Helper()
	if !strings.Contains(strings.Join(texts, "\n"), part) {
		t.Errorf("%q is not in %q", part, texts)
	}
}
