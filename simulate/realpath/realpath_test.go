package realpath

import (
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/apctune/apctune/simulate/workload"
)

// visits has one route for each script, and requests them at the given times, in turn.
func visits(scripts []string, times ...uint32) *workload.Workload {
	w := &workload.Workload{Header: workload.Header{Engine: workload.OPcache}}
	for i, script := range scripts {
		w.Files = append(w.Files, workload.File{Path: script})
		w.Routes = append(w.Routes, workload.Route{Files: []uint32{uint32(i)}})
	}
	for i, time := range times {
		w.Events = append(w.Events, workload.Event{Time: time, ID: uint32(i % len(scripts))})
	}
	return w
}

// The sizes with symlinks are those of realpath_cache_size() on PHP 8.2.
func TestNeeded(t *testing.T) {
	const root = "/srv/site/t"
	links := Links{
		root + "/current":            "releases/A",
		root + "/releases/A/up":      "../../common/x",
		root + "/releases/A/abs.php": root + "/common/x/s.php",
	}
	for script, want := range map[string]Need{
		"/var/www/html/index.php":          {244, 4},
		root + "/current/lib/a.php":        {612, 8},
		root + "/current/up/s.php":         {802, 10},
		root + "/current/abs.php":          {485, 7},
		root + "/current/lib/sub/../c.php": {726, 9},
		root + "/current/./lib//c.php":     {617, 8},
	} {
		if got := Needed(visits([]string{script}), links); got != want {
			t.Errorf("%s needs %+v, want %+v", script, got, want)
		}
	}
}

func TestASpellingImpliesItsSymlink(t *testing.T) {
	w := visits([]string{"/srv/site/t/releases/A/lib/a.php"})
	w.Routes[0].IncludedAs = map[int]string{0: "/srv/site/t/current/lib/a.php"}
	if got := Needed(w, nil).Bytes; got != 612 {
		t.Errorf("needs %d bytes, want 612", got)
	}
}

func TestASymlinkLoopEnds(t *testing.T) {
	if got := Needed(visits([]string{"/a/x.php"}), Links{"/a": "b", "/b": "a"}); got.Entries == 0 {
		t.Errorf("needs %+v", got)
	}
}

func TestRecommend(t *testing.T) {
	for _, c := range []struct{ need, current, want int64 }{
		{37_000, 16 << 10, 4 << 20},
		{37_000, 256 << 10, 256 << 10},
		{3 << 20, 4 << 20, 6 << 20},
		{3<<20 + 1, 0, 7 << 20},
	} {
		if got := (Need{Bytes: c.need}).Recommend(c.current); got != c.want {
			t.Errorf("need %d, now %d: got %d, want %d", c.need, c.current, got, c.want)
		}
	}
}

func TestReplay(t *testing.T) {
	index := []string{"/var/www/html/index.php"}
	reset := visits(index, 0, 1, 2)
	reset.Events[1].Kind = workload.Reset
	for name, c := range map[string]struct {
		w    *workload.Workload
		s    Settings
		want Result
	}{
		"valid through creation + ttl": {visits(index, 0, 120), Settings{Size: 4096, TTL: 120}, Result{Counters{1, 1, 0, 4}, 244}},
		"use does not extend the ttl":  {visits(index, 0, 120, 121), Settings{Size: 4096, TTL: 120}, Result{Counters{1, 2, 0, 8}, 244}},
		"ttl 0 never expires":          {visits(index, 0, 1e9), Settings{Size: 4096}, Result{Counters{1, 1, 0, 4}, 244}},
		"size 0 is off":                {visits(index, 0, 1), Settings{TTL: 120}, Result{Counters{0, 2, 0, 8}, 0}},
		"an exact fit":                 {visits(index, 0, 1), Settings{Size: 244}, Result{Counters{1, 1, 0, 4}, 244}},
		"full drops the new entry":     {visits(index, 0, 1), Settings{Size: 243}, Result{Counters{0, 2, 2, 5}, 172}},
		"a cache for each worker":      {visits(index, 0, 1, 2), Settings{Size: 4096, Workers: 2}, Result{Counters{1, 2, 0, 8}, 488}},
		"plain CGI starts empty":       {visits(index, 0, 1), Settings{Size: 4096, ProcessPerRequest: true}, Result{Counters{0, 2, 0, 8}, 244}},
		"an OPcache reset empties it":  {reset, Settings{Size: 4096}, Result{Counters{0, 2, 0, 8}, 244}},
		"expired entries keep their room": {visits([]string{"/a.php", "/b.php"}, 0, 1000), Settings{Size: 60, TTL: 1},
			Result{Counters{0, 2, 1, 2}, 55}},
	} {
		if got, err := Replay(t.Context(), c.w, nil, c.s); err != nil || got != c.want {
			t.Errorf("%s: got %+v, %v; want %+v", name, got, err, c.want)
		}
	}
}

func TestFastPathEqualsPlain(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := &workload.Workload{}
		const files, routes = 400, 5
		for i := range files {
			w.Files = append(w.Files, workload.File{Path: fmt.Sprintf("/app/%d/%d.php", i%7, i)})
		}
		for range routes {
			w.Routes = append(w.Routes, workload.Route{Files: rapid.SliceOfN(rapid.Uint32Range(0, files-1), 1, 80).Draw(t, "route")})
		}
		var now uint32
		for range 100 {
			now += rapid.Uint32Range(0, 3).Draw(t, "gap")
			w.Events = append(w.Events, workload.Event{Time: now, ID: rapid.Uint32Range(0, routes-1).Draw(t, "request")})
		}
		s := Settings{Size: rapid.Int64Range(0, 12_000).Draw(t, "size"), TTL: rapid.Int64Range(0, 40).Draw(t, "ttl"), Workers: rapid.IntRange(1, 3).Draw(t, "workers")}
		plain, _ := replay(t.Context(), w, nil, s, (*worker).serve)
		if fast, _ := Replay(t.Context(), w, nil, s); fast != plain {
			t.Fatalf("fast %+v, plain %+v", fast, plain)
		}
	})
}

// The hash decides which expired entries a look-up walks over and removes. The keys are from realpath_cache_get().
func TestBucketsAreThoseOfPHP(t *testing.T) {
	for spelling, key := range map[string]uint64{"/usr/share": 6535054275978418810, "/tmp/é": 4341054111448656058} {
		if got := bucketOf(spelling); uint64(got) != key%bucketCount {
			t.Errorf("%s is in bucket %d, want %d", spelling, got, key%bucketCount)
		}
	}
}
