package writebuffer

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/apctune/apctune/directives/yourls"
	"github.com/apctune/apctune/simulate/workload"
)

// configure takes settings as "MAX_CLICKS=0 MAX_UPDATES=0".
func configure(t *testing.T, settings string) (config yourls.Config) {
	t.Helper()
	for setting := range strings.FieldsSeq(settings) {
		name, value, _ := strings.Cut(setting, "=")
		var err error
		config, err = config.With("APC_CACHE_"+name, value)
		if err != nil {
			t.Fatal(err)
		}
	}
	return config
}

func clicks(count, secondsApart, keywords uint32) (traffic Traffic) {
	for i := range count {
		traffic.Clicks = append(traffic.Clicks, Click{i * secondsApart, i % keywords})
	}
	return traffic
}

func TestHundredClicksOnOneKeyword(t *testing.T) {
	want := Result{
		Clicks: 100, Flushes: 3, ClickFlushes: 3, Writes: 3, WritesSaved: 90, ReadsSaved: 198,
		UnflushedClicks: 7, UnflushedRows: 100, MostBuffered: 100, LongestWait: 99,
	}
	if got := Replay(clicks(100, 1, 1), yourls.Config{}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

// The plugin itself first flushed at these clicks. With one click a second, that is also the time on its timer.
func TestFirstFlushAsMeasured(t *testing.T) {
	const countsOff, never = "MAX_UPDATES=0 MAX_CLICKS=0 ", -1
	busyUntil := func(end uint32) func(uint32) float64 {
		return func(second uint32) float64 {
			if second <= end {
				return 0.7
			}
			return 0
		}
	}
	for name, c := range map[string]struct {
		settings        string
		apart, keywords uint32
		load            func(uint32) float64
		click, row      int
	}{
		"the timeout":                      {countsOff, 1, 1, nil, 121, 121},
		"the 31st click and the 201st row": {"", 0, 1, nil, 30, 200},
		"the 201st keyword":                {"", 0, 1000, nil, 200, 200},
		"constant load":                    {"", 1, 1, busyUntil(1000), 601, 601},
		"a back-off set at 121 s":          {countsOff, 1, 1, busyUntil(121), 152, 152},
		"the load check turned off":        {countsOff + "MAX_LOAD=0", 1, 1, busyUntil(1000), 121, 121},
		"a timeout above the hard timeout": {countsOff + "WRITE_TIMEOUT=900", 1, 1, nil, 601, 601},
		"a hard timeout of 0":              {"WRITE_HARD_TIMEOUT=0", 1, 1, nil, 1, 1},
		"API only, half set up":            {"WRITE_TIMEOUT=0 MAX_UPDATES=0", 1, 1, nil, 30, never},
		"API only":                         {countsOff + "WRITE_TIMEOUT=0", 1, 1, nil, never, never},
	} {
		traffic := clicks(700, c.apart, c.keywords)
		traffic.Load = c.load
		p := newPlugin(traffic, configure(t, c.settings))
		click, row := never, never
		for i, next := range traffic.Clicks {
			p.redirect(next.Keyword, int64(next.Second))
			if click == never && p.ClickFlushes > 0 {
				click = i
			}
			if row == never && p.LogFlushes > 0 {
				row = i
			}
		}
		if click != c.click || row != c.row {
			t.Errorf("%s: clicks flushed at %d and rows at %d, want %d and %d", name, click, row, c.click, c.row)
		}
	}
}

func TestLosses(t *testing.T) {
	wiped := clicks(21, 1, 1)
	wiped.Wipes, wiped.APIFlushes = []uint32{20}, []uint32{21}
	idle := Traffic{Clicks: []Click{{0, 1}, {0, 1}, {100, 2}, {130, 2}}, IdleTTL: 60}
	type outcome struct{ lostClicks, lostRows, evictable, writes, wait int64 }
	for name, c := range map[string]struct {
		traffic  Traffic
		settings string
		want     outcome
	}{
		"20 clicks, a wipe, 1 click":     {wiped, "", outcome{20, 20, 0, 2, 20}},
		"the API is turned off":          {wiped, "API_USER=false", outcome{20, 20, 0, 0, 20}},
		"a row outlives its ttl":         {clicks(2, 86401, 1), "", outcome{0, 1, 0, 2, 86401}},
		"a counter idles past the ttl":   {idle, "", outcome{0, 0, 2, 3, 130}},
		"SKIP_CLICKTRACK, even if false": {wiped, "SKIP_CLICKTRACK=false", outcome{writes: 42}},
		"STATS_SHUNT none":               {wiped, "STATS_SHUNT=none", outcome{writes: 42}},
		"STATS_SHUNT drop":               {wiped, "STATS_SHUNT=drop", outcome{lostClicks: 21, lostRows: 21}},
	} {
		r := Replay(c.traffic, configure(t, c.settings))
		if got := (outcome{r.LostClicks, r.LostRows, r.EvictableClicks, r.Writes, r.LongestWait}); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

func TestEveryClickAndRowIsAccountedFor(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		times := func(label string, most int) []uint32 {
			return slices.Sorted(slices.Values(rapid.SliceOfN(rapid.Uint32Range(0, 200_000), 0, most).Draw(t, label)))
		}
		traffic := Traffic{Wipes: times("wipes", 5), APIFlushes: times("flushes", 5)}
		for _, second := range times("clicks", 300) {
			traffic.Clicks = append(traffic.Clicks, Click{second, second % 3})
		}
		r := Replay(traffic, yourls.Config{})
		if sum := r.Writes + r.WritesSaved + r.LostClicks + r.LostRows + r.UnflushedClicks + r.UnflushedRows; sum != 2*int64(len(traffic.Clicks)) {
			t.Fatalf("%d clicks gave %+v", len(traffic.Clicks), r)
		}
	})
}

func TestRecommendTimeout(t *testing.T) {
	traffic := clicks(3000, 1, 1)
	if seconds, found := RecommendTimeout(traffic, yourls.Config{}); found {
		t.Errorf("recommended %s s where nothing is lost", seconds)
	}
	traffic.Wipes = []uint32{600, 1200, 1800}
	seconds, _ := RecommendTimeout(traffic, yourls.Config{})
	before, after := Replay(traffic, yourls.Config{}), Replay(traffic, configure(t, "WRITE_TIMEOUT="+seconds))
	if losses(after) > losses(before)/2 || after.WritesSaved < before.WritesSaved*9/10 {
		t.Errorf("%s s gives %+v, and the default %+v", seconds, after, before)
	}
}

func TestTrafficOf(t *testing.T) {
	var log workload.Log
	for i, entry := range []struct {
		url    string
		status uint16
	}{
		{"/abc", 301}, {"/abc?from=mail", 302}, {"/yourls-go.php?id=abc", 301}, {"/s/xyz", 301}, {"/yourls-api.php?action=flushcache", 200},
		{"/yourls-api.php?action=flushcache", 403}, {"/", 302}, {"/admin", 301}, {"/admin/index.php", 302}, {"/abc+", 302}, {"/gone", 404}, {"/abc", 304},
	} {
		log.URLs = append(log.URLs, entry.url)
		log.Visits = append(log.Visits, workload.Visit{Time: uint32(i), URL: uint32(i), Status: entry.status})
	}
	got := TrafficOf(log)
	if !slices.Equal(got.Clicks, []Click{{0, 0}, {1, 0}, {2, 0}, {3, 1}}) || !slices.Equal(got.APIFlushes, []uint32{4}) {
		t.Errorf("got %+v", got)
	}
}
