package tui

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/apctune/apctune/internal/advise/forecast"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/internal/workbench"
)

// driver stands in for Bubble Tea, and runs background work and timers only when it is told to.
type driver struct {
	*testing.T
	model  *model
	work   []tea.Cmd
	timers []tea.Msg
	quit   bool
}

func drive(t *testing.T, in workbench.Inputs) *driver {
	d := &driver{T: t, model: newModel(t.Context(), in)}
	d.model.after = func(_ time.Duration, message tea.Msg) tea.Cmd {
		d.timers = append(d.timers, message)
		return nil
	}
	d.work = []tea.Cmd{d.model.Init()}
	return d
}

func (d *driver) send(message tea.Msg) {
	switch message := message.(type) {
	case tea.BatchMsg:
		d.work = append(d.work, message...)
	case tea.QuitMsg:
		d.quit = true
	default:
		if _, command := d.model.Update(message); command != nil {
			d.work = append(d.work, command)
		}
	}
}

func (d *driver) step() {
	next := d.work[0]
	d.work = d.work[1:]
	d.send(next())
}

func (d *driver) settle() *driver {
	for len(d.work) > 0 {
		d.step()
	}
	return d
}

func (d *driver) passTime() *driver {
	due := d.timers
	d.timers = nil
	for _, message := range due {
		d.send(message)
	}
	return d.settle()
}

var namedKeys = map[string]tea.KeyType{
	"enter": tea.KeyEnter, "esc": tea.KeyEsc, "tab": tea.KeyTab, "shift+tab": tea.KeyShiftTab, "left": tea.KeyLeft, "right": tea.KeyRight,
	"up": tea.KeyUp, "down": tea.KeyDown, "end": tea.KeyEnd, "ctrl+c": tea.KeyCtrlC, "ctrl+u": tea.KeyCtrlU, "space": tea.KeySpace,
}

// hit sends named keys and text, and leaves the background work undone.
func (d *driver) hit(keys ...string) *driver {
	for _, k := range keys {
		if kind, named := namedKeys[k]; named {
			d.send(tea.KeyMsg{Type: kind})
		} else {
			d.send(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(k)})
		}
	}
	return d
}

func (d *driver) press(keys ...string) *driver {
	for _, k := range keys {
		d.settle().hit(k)
	}
	return d.settle()
}

func (d *driver) resize(width, height int) *driver {
	d.send(tea.WindowSizeMsg{Width: width, Height: height})
	return d
}

func (d *driver) screen() string { return ansi.Strip(d.model.View()) }

// find matches a pattern in which a space stands for any white space, so that wrapping does not matter.
func (d *driver) find(pattern string) bool {
	return regexp.MustCompile(strings.ReplaceAll(pattern, " ", `\s+`)).MatchString(d.screen())
}

func (d *driver) sees(patterns ...string) *driver {
	d.Helper()
	for _, pattern := range patterns {
		if !d.find(pattern) {
			d.Fatalf("the screen lacks %q (failure: %v):\n%s", pattern, d.model.failure, d.screen())
		}
	}
	return d
}

func (d *driver) seesNo(pattern string) *driver {
	d.Helper()
	if d.find(pattern) {
		d.Fatalf("the screen has %q:\n%s", pattern, d.screen())
	}
	return d
}

func (d *driver) iniIs(want string) {
	const path = "php.ini"
	d.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		d.Fatalf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

var sharedHost, _ = filepath.Abs("../fixtures/recordings/opcache/wp-shared-host/trace.jsonl.gz")

// project writes a php.ini into a new working directory.
func project(t *testing.T, ini, trace string) workbench.Inputs {
	t.Chdir(t.TempDir())
	writeFile(t, "php.ini", ini)
	return workbench.Inputs{Request: forecast.Request{Ini: []string{"php.ini"}, Inputs: load.Inputs{Traces: []string{trace}}}}
}

func writeFile(t testing.TB, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

var demo = workbench.Inputs{Request: forecast.Request{Demo: true}}
