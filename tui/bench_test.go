package tui

import (
	"bytes"
	"context"
	"io"
	"os"
	"slices"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"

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

	keys, keyboard, err := os.Pipe()
	if err != nil {
		b.Fatal(err)
	}
	ctx, cancel := context.WithCancel(b.Context())
	defer cancel()
	screen := make(frames, 1000)
	go func() { _ = Run(ctx, in, screen, tea.WithInput(keys)) }() // it ends with the context
	press := func(key, shows string) time.Duration {
		start := time.Now()
		if _, err := io.WriteString(keyboard, key); err != nil {
			b.Fatal(err)
		}
		screen.await(b, shows)
		return time.Since(start)
	}
	screen.await(b, "the forecast at")
	press("4", "[4 Simulation]")

	// A tuning starts at once and keeps every core busy. The keys that are timed arrive in the middle of it.
	var waits []time.Duration
	for b.Loop() {
		press("t", "Tuning")
		waits = append(waits, press("3", "[3 Settings]"), press("4", "[4 Simulation]"))
		screen.await(b, "from tune")
		press("u", "Undone")
	}
	slices.Sort(waits)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(waits[len(waits)/2].Seconds()*1000, "median-ms")
	b.ReportMetric(waits[len(waits)-1].Seconds()*1000, "worst-ms")
}
