package realpath

import (
	"strings"
	"testing"
)

func defaults(change func(*Deploy)) Deploy {
	d := Deploy{Size: 4 << 20, TTL: 120, OPcache: true, ValidateTimestamps: true, RevalidateFreq: 2}
	change(&d)
	return d
}

// Each row is what PHP-FPM 8.2 ran 1 s, 5 s, 60 s, 125 s and an hour after the switch from release A to B.
func TestDeployAsMeasured(t *testing.T) {
	const (
		afterTTL = "AAAA AAAA AAAA BBBB BBBB"
		mixed    = "AAAA AAAA AAAA AABA AABA"
		sooner   = "AAAA AABA AABA AABA AABA"
		cured    = "BBBB BBBB BBBB BBBB BBBB"
	)
	for name, c := range map[string]struct {
		change func(*Deploy)
		want   string
	}{
		"OPcache off":                    {func(d *Deploy) { d.OPcache = false }, afterTTL},
		"defaults":                       {func(*Deploy) {}, mixed},
		"revalidate_freq=0":              {func(d *Deploy) { d.RevalidateFreq = 0 }, mixed},
		"validate_timestamps=0":          {func(d *Deploy) { d.ValidateTimestamps = false }, "AAAA AAAA AAAA AAAA AAAA"},
		"realpath_cache_size=0":          {func(d *Deploy) { d.Size = 0 }, sooner},
		"clearstatcache":                 {func(d *Deploy) { d.Action = ClearStatCache }, sooner},
		"reset from the CLI":             {func(d *Deploy) { d.Action = ResetFromCLI }, mixed},
		"revalidate_path":                {func(d *Deploy) { d.RevalidatePath = true }, afterTTL},
		"revalidate_path, no timestamps": {func(d *Deploy) { d.RevalidatePath, d.ValidateTimestamps = true, false }, afterTTL},
		"revalidate_path, size 0":        {func(d *Deploy) { d.RevalidatePath, d.Size = true, 0 }, cured},
		"$realpath_root":                 {func(d *Deploy) { d.ResolvedRoot = true }, "BBAA BBAA BBAA BBBA BBBA"},
		"reset in the server":            {func(d *Deploy) { d.Action = ResetInServer }, cured},
		"reset, no timestamps":           {func(d *Deploy) { d.Action, d.ValidateTimestamps = ResetInServer, false }, cured},
		"reload":                         {func(d *Deploy) { d.Action = Reload }, cured},
		"reload, no timestamps":          {func(d *Deploy) { d.Action, d.ValidateTimestamps = Reload, false }, cured},
	} {
		server := defaults(c.change).switched()
		var ran []string
		for _, now := range []int64{1, 5, 60, 125, 3600} {
			ways := server.request(now)
			ran = append(ran, string(ways[:]))
		}
		if got := strings.Join(ran, " "); got != c.want {
			t.Errorf("%s: ran %s, want %s", name, got, c.want)
		}
	}
}

func TestStaleness(t *testing.T) {
	for name, c := range map[string]struct {
		change     func(*Deploy)
		want       Staleness
		old, mixed int64
	}{
		"defaults":        {func(*Deploy) {}, Staleness{Forever, Forever, 122, Forever}, Forever, Forever},
		"ttl 0":           {func(d *Deploy) { d.TTL = 0 }, Staleness{Forever, Forever, Forever, Forever}, Forever, 0},
		"revalidate_path": {func(d *Deploy) { d.RevalidatePath, d.TTL = true, 600 }, Staleness{600, 600, 600, 600}, 600, 0},
		"resolved root":   {func(d *Deploy) { d.ResolvedRoot, d.OPcache = true, false }, Staleness{0, 0, 120, 120}, 120, 120},
		"reload":          {func(d *Deploy) { d.Action = Reload }, Staleness{}, 0, 0},
	} {
		got := defaults(c.change).Staleness()
		if got != c.want || got.Old() != c.old || got.Mixed() != c.mixed {
			t.Errorf("%s: got %+v, old %d, mixed %d", name, got, got.Old(), got.Mixed())
		}
	}
}
