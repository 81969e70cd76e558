//go:build integration

// Package proof runs the built command against real applications, and checks its forecasts on a real PHP-FPM.
package proof

import (
	"encoding/json"
	"testing"

	"github.com/apctune/apctune/integration/command"
	"github.com/apctune/apctune/internal/server/fpm"
)

func TestMain(m *testing.M) { command.Main(m) }

// apctune runs a command and decodes its JSON. Findings and failed gates, which exit with 1, are results like any other.
func apctune[T any](t testing.TB, args ...string) (result T) {
	t.Helper()
	if err := json.Unmarshal(command.Output(t, append(args, "--format", "json")...), &result); err != nil {
		t.Fatalf("apctune %v: %v", args, err)
	}
	return result
}

// counters has the fields of a forecast's candidate and those of a live cache.
type counters struct {
	Settings       map[string]string
	Hits, Misses   int64
	Entries        int64
	UsedBytes      int64    `json:"used_bytes"`
	UsedBytesRange [2]int64 `json:"used_bytes_range"`
	CacheFull      int64    `json:"cache_full"`
	FullAtEnd      bool     `json:"full_at_end"`
	Healthy        bool
	Full           bool
}

func simulate(t testing.TB, args ...string) []counters {
	t.Helper()
	return apctune[struct{ Candidates []counters }](t, append([]string{"simulate"}, args...)...).Candidates
}

type reading struct{ OPcache, APCu counters }

func status(t testing.TB, server *fpm.Server) reading {
	t.Helper()
	return apctune[reading](t, "status", "--fcgi", server.Address.String(), "--timeout", "1m")
}

func percentOff(forecast, real int64) float64 { return 100 * float64(forecast-real) / float64(real) }
