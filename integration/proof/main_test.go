//go:build integration

// Package proof runs the built command against real applications, and checks its forecasts on a real PHP-FPM.
package proof

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/apctune/apctune/internal/server/fpm"
)

var binary string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "apctune-proof-")
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	binary = filepath.Join(dir, "apctune")
	if output, err := exec.Command("go", "build", "-o", binary, "../../cmd/apctune").CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v\n%s", err, output))
	}
	m.Run()
}

// apctune runs a command and decodes its JSON. Findings and failed gates, which exit with 1, are results like any other.
func apctune[T any](t testing.TB, args ...string) (result T) {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), binary, append(args, "--format", "json")...)
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err == nil || cmd.ProcessState.ExitCode() == 1 {
		err = json.Unmarshal(output, &result)
	}
	if err != nil {
		t.Fatalf("apctune %v: %v\n%s", args, err, &stderr)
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
