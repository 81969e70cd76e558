package tui

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/testkit/generate"
	"github.com/apctune/apctune/internal/workbench"
	"github.com/apctune/apctune/simulate/workload"
)

// frames hands over what the dashboard draws.
type frames chan []byte

func (f frames) Write(p []byte) (int, error) {
	f <- slices.Clone(p)
	return len(p), nil
}

func (f frames) await(b *testing.B, text string) {
	for frame := []byte{}; !bytes.Contains(frame, []byte(text)); {
		select {
		case frame = <-f:
		case <-time.After(time.Minute):
			b.Fatalf("%q was never drawn; the last frame was %q", text, frame)
		}
	}
}

// runInPipe starts the dashboard. press sends a key, and gives the time until a frame shows a text.
func runInPipe(b *testing.B, in workbench.Inputs) (_ frames, press func(key, shows string) time.Duration) {
	keys, keyboard, err := os.Pipe()
	if err != nil {
		b.Fatal(err)
	}
	screen := make(frames, 1000)
	go func() { _ = Run(b.Context(), in, screen, tea.WithInput(keys)) }() // it ends with the context
	return screen, func(key, shows string) time.Duration {
		start := time.Now()
		if _, err := io.WriteString(keyboard, key); err != nil {
			b.Fatal(err)
		}
		screen.await(b, shows)
		return time.Since(start)
	}
}

func reportWaits(b *testing.B, waits []time.Duration) {
	slices.Sort(waits)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(waits[len(waits)/2].Seconds()*1000, "median-ms")
	b.ReportMetric(waits[len(waits)-1].Seconds()*1000, "worst-ms")
}

// BenchmarkKeyPress times a key from the input to the drawn frame, while a million-line log is being replayed.
func BenchmarkKeyPress(b *testing.B) {
	b.Chdir(b.TempDir())
	var trace bytes.Buffer
	if err := workload.WriteTrace(&trace, generate.Application()); err != nil {
		b.Fatal(err)
	}
	writeFile(b, "app.jsonl", trace.String())
	writeFile(b, "access.log", string(generate.AccessLog(1_000_000)))
	writeFile(b, "php.ini", "opcache.memory_consumption=48\n")
	var in workbench.Inputs
	in.Ini, in.Inputs.Traces, in.Inputs.Logs = []string{"php.ini"}, []string{"app.jsonl"}, []string{"access.log"}

	screen, press := runInPipe(b, in)
	screen.await(b, "Advice")
	press("4", "[4 Simulation]")

	// A tuning starts at once and keeps every core busy. The keys that are timed arrive in the middle of it.
	var waits []time.Duration
	for b.Loop() {
		press("l", "Staged")
		press("t", "Tuning")
		waits = append(waits, press("3", "[3 Settings]"), press("4", "[4 Simulation]"))
		screen.await(b, "from tune")
		press("u", "Undone")
		press("u", "Undone")
	}
	reportWaits(b, waits)
}

// manyScripts is a pasted status of 50 sites with 2,000 scripts each.
func manyScripts() io.Reader {
	var text strings.Builder
	text.WriteString(`{"opcache_enabled":true,"cache_full":false,"memory_usage":{"used_memory":1100000000,"free_memory":1047483648,"wasted_memory":0},
		"opcache_statistics":{"num_cached_scripts":100000,"num_cached_keys":100000,"max_cached_keys":262237,"hits":9000000,"misses":100000},"scripts":[`)
	for n := range 100_000 {
		fmt.Fprintf(&text, `{"full_path":"/srv/site%d/vendor/acme/package%d/src/Class%d.php","hits":%d,"memory_consumption":%d},`, n%50, n/50%40, n, n%997, 2000+n%16001)
	}
	return strings.NewReader(text.String())
}

// BenchmarkMemoryKeyPress times the keys of the Memory screen, from the input to the drawn frame, on 100,000 scripts.
func BenchmarkMemoryKeyPress(b *testing.B) {
	screen, press := runInPipe(b, workbench.Inputs{Server: &live.Pasted{Path: "-", Stdin: manyScripts()}})
	screen.await(b, "Memory by site")
	press("7", "All sites")
	var waits []time.Duration
	for b.Loop() {
		for _, step := range [][2]string{
			{"l", "2,000 scripts"}, {"h", "100,000 scripts"}, {"/", "of 100000"}, {"c", "100000 of"}, {"l", "/cl"}, {"\r", "show all"},
			{"s", "hits▼"}, {"s", "name▼"}, {"s", "size▼"}, {"/", "clear"}, {"\x15", "50 of"}, {"\r", "All sites"},
		} {
			waits = append(waits, press(step[0], step[1]))
		}
	}
	reportWaits(b, waits)
}
