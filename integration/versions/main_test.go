//go:build integration

// Package versions runs the built command against every supported version of PHP.
package versions

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apctune/apctune/integration/command"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/realphp"
)

func TestMain(m *testing.M) { command.Main(m) }

// machine is one version of PHP, as if it were the one that the machine has installed.
type machine struct {
	realphp.Build
	env []string
}

// install makes the private servers of `record` read only this ini text.
func install(t *testing.T, php realphp.Build, ini string) machine {
	t.Helper()
	path := filepath.Join(t.TempDir(), "php.ini")
	if err := os.WriteFile(path, []byte(ini), 0o644); err != nil {
		t.Fatal(err)
	}
	return machine{php, []string{"PHPRC=" + path, "PHP_INI_SCAN_DIR=" + t.TempDir()}}
}

// apctune runs a command and decodes its JSON. Findings and failed gates, which exit with 1, are results like any other.
func apctune[T any](t *testing.T, m machine, args ...string) (result T) {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), command.Binary, append(args, "--format", "json")...)
	cmd.Stderr, cmd.Env = &stderr, append(os.Environ(), m.env...)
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
	Compiles          int64
	UsedBytes         int64 `json:"used_bytes"`
	MemoryBytes       int64 `json:"memory_bytes"`
	InternedBytes     int64 `json:"interned_bytes"`
	InternedUsedBytes int64 `json:"interned_used_bytes"`
	JITScriptBytes    int64 `json:"jit_script_bytes"`
	CacheFull         int64 `json:"cache_full"`
	FullAtEnd         bool  `json:"full_at_end"`
	Full              bool
}

// record gives the path of a new trace.
func (m machine) record(t *testing.T, docroot string, urls ...string) string {
	t.Helper()
	trace := filepath.Join(t.TempDir(), "trace.jsonl")
	apctune[struct{}](t, m, append([]string{"record", "--php-fpm", m.FPM, "--docroot", docroot, "--output", trace}, urls...)...)
	return trace
}

// forecast takes the settings as ini lines.
func (m machine) forecast(t *testing.T, trace, ini string) counters {
	t.Helper()
	args := []string{"simulate", "--trace", trace}
	for setting := range strings.FieldsSeq(ini) {
		args = append(args, "--set", setting)
	}
	return apctune[struct{ Candidates []counters }](t, m, args...).Candidates[0]
}

func (m machine) status(t *testing.T, server *fpm.Server, flags ...string) counters {
	t.Helper()
	args := append([]string{"status", "--fcgi", server.Address.String(), "--timeout", "1m"}, flags...)
	return apctune[struct{ OPcache counters }](t, m, args...).OPcache
}

// within logs how far a forecast is off, and fails beyond a limit in percent.
func within(t *testing.T, what string, limit float64, forecast, real int64) {
	t.Helper()
	off := 100 * float64(forecast-real) / float64(real)
	t.Logf("%s: real %d, forecast %d (%+.2f%%)", what, real, forecast, off)
	if math.Abs(off) > limit {
		t.Errorf("%s is more than %v%% off", what, limit)
	}
}
