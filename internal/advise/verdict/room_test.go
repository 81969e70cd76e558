package verdict

import (
	"fmt"
	"testing"

	"github.com/apctune/apctune/internal/server/live"
)

// The shares are those of "How a size is chosen" in docs/tuning.md. Each is tried just below and just above its limit.
// The default 128 MB hold 119 MB of code, 6 MB of strings and 16,229 keys.
func TestTheRoomIsThatOfTheManual(t *testing.T) {
	fixedCode := []live.Setting{{Name: "opcache.validate_timestamps", Effective: "0", Origin: live.FromINI}}
	read := func(s server) Input { return Input{Reading: s.reading(t)} }
	entries := func(bytes int64) Input {
		return read(server{code: mb, apcu: &live.APCu{MemoryBytes: 48 * mb, UsedBytes: bytes}})
	}
	for name, c := range map[string]struct {
		enough, short Input
		want          sizes
	}{
		"code once more":            {read(server{code: 59 * mb}), read(server{code: 60 * mb}), sizes{opcacheMemory: "160"}},
		"keys once more":            {read(server{code: mb, keys: 8114}), read(server{code: mb, keys: 8115}), sizes{maxFiles: "32531"}},
		"strings half as much more": {read(server{code: mb, strings: 4 * mb}), read(server{code: mb, strings: 4*mb + 1}), sizes{internedBuffer: "12"}},
		"APCu half as much more":    {entries(32 * mb), entries(32*mb + 1), sizes{apcSize: "56M"}},
		"fixed code half as much more": {read(server{code: 79 * mb, settings: fixedCode}), read(server{code: 80 * mb, settings: fixedCode}),
			sizes{opcacheMemory: "160"}},
		"an estimate twice more": {replayed(t, estimate(mb, 39*mb, 40*mb)), replayed(t, estimate(mb, 40*mb, 40*mb)), sizes{opcacheMemory: "160"}},
	} {
		t.Run(name, func(t *testing.T) {
			wantAdvice(t, mustJudge(t, c.enough), Healthy, nil)
			wantAdvice(t, mustJudge(t, c.short), Healthy, c.want)
		})
	}
}

func TestARealpathCacheGrowsFromNineTenthsFull(t *testing.T) {
	for usedKB, want := range map[int64]sizes{89: nil, 90: {realpathSize: "4M"}} {
		reading := server{code: mb, settings: []live.Setting{{Name: realpathSize, Effective: "100K", Origin: live.FromINI}}}.reading(t)
		reading.Realpath = &live.Realpath{MemoryBytes: 100 << 10, UsedBytes: usedKB << 10}
		wantAdvice(t, mustJudge(t, Input{Reading: reading}), Healthy, want)
	}
}

func TestAnAPCuThatFillsWithinADayGrowsEvenIfItSweeps(t *testing.T) {
	s := server{code: mb, apcu: &live.APCu{MemoryBytes: 32 * mb, UsedBytes: 30 * mb},
		settings: []live.Setting{{Name: "apc.ttl", Effective: "3600", Origin: live.FromINI}}}
	for seconds, want := range map[int64]sizes{day - 1: {apcSize: "48M"}, day: nil} {
		s.change = func(o *live.OPcache) { o.UptimeSeconds, o.CountingSeconds = seconds, seconds }
		wantAdvice(t, mustJudge(t, Input{Reading: s.reading(t)}), Healthy, want)
	}
}

func TestNothingShrinksAfterATracedServerRanOutOfStrings(t *testing.T) {
	w := site(100, 20*mb, mb)
	w.Header.Exhausted.InternedBytes = 4 * mb
	r := mustJudge(t, replayed(t, w, "opcache.memory_consumption=1024").with(Options{Shrink: true}))
	wantAdvice(t, r, Healthy, nil)
	wantText(t, r.Remarks, "No size was lowered")
}

func TestWhereMemoryCannotGrowOnlyAFullKeyTableDoes(t *testing.T) {
	only := Options{Only: []string{maxFiles}}
	wantAdvice(t, mustJudge(t, Input{Reading: server{keys: 9000, change: full(0.1)}.reading(t), Options: only}), StuckFull, nil)
	wantAdvice(t, mustJudge(t, Input{Reading: server{code: 119 * mb, keys: 16229}.reading(t), Options: only}), OutOfKeys, sizes{maxFiles: "32531"})
}

// withReleases is a server of 256 MB that holds one script of each release, the oldest first.
func withReleases(megabytes ...int64) server {
	s := server{memory: 256, keys: int64(len(megabytes))}
	var scripts []live.Script
	for n, size := range megabytes {
		s.code += size * mb
		scripts = append(scripts, live.Script{Path: fmt.Sprintf("/srv/shop/releases/%d/index.php", n), Bytes: size * mb, LastUsed: int64(n)})
	}
	s.change = func(o *live.OPcache) { o.Scripts = scripts }
	return s
}

func TestOldReleasesAreSizedAsOneWholeRelease(t *testing.T) {
	for name, c := range map[string]struct {
		server server
		cures  int
		want   sizes
	}{
		"a fifth is old":              {withReleases(40, 160), 0, sizes{opcacheMemory: "448"}},
		"over a fifth is old":         {withReleases(41, 159), 1, sizes{opcacheMemory: "384"}},
		"the newest is partly loaded": {withReleases(130, 10), 1, sizes{opcacheMemory: "320"}},
	} {
		t.Run(name, func(t *testing.T) {
			r := mustJudge(t, Input{Reading: c.server.reading(t)})
			wantAdvice(t, r, Healthy, c.want)
			if len(r.Cures) != c.cures {
				t.Errorf("cures: %q", r.Cures)
			}
		})
	}
}

func TestOldReleasesShowThatCodeChangesWithoutTimestamps(t *testing.T) {
	s := withReleases(60, 140)
	s.settings = []live.Setting{{Name: "opcache.validate_timestamps", Effective: "0", Origin: live.FromINI}}
	wantAdvice(t, mustJudge(t, Input{Reading: s.reading(t)}), Healthy, sizes{opcacheMemory: "320"})
}

func TestShrinkLeavesAKeyTableThatIsNotHuge(t *testing.T) {
	for files, want := range map[int64]int64{65_407: 65_407, 130_987: 10_000} {
		r := mustJudge(t, Input{Reading: server{code: 50 * mb, maxFiles: files}.reading(t), Options: Options{Shrink: true}})
		if got := r.Recommended.Values.Int(maxFiles); got != want {
			t.Errorf("%d keys become %d, want %d", files, got, want)
		}
	}
}
