// Package tui is the dashboard. It shows what the workbench works out, and computes no result of its own.
package tui

import (
	"cmp"
	"context"
	"io"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/apctune/apctune/internal/workbench"
)

// Run shows the dashboard until the user quits or the context ends. It fails if an input could not be read.
// Its argument is of an internal type: it is exported for the apctune command alone.
func Run(ctx context.Context, in workbench.Inputs, screen io.Writer, options ...tea.ProgramOption) error {
	for {
		m, err := show(ctx, in, screen, options)
		if err != nil || !m.wantsNextServer {
			return cmp.Or(err, m.failure)
		}
		in = in.NextServer()
	}
}

func show(ctx context.Context, in workbench.Inputs, screen io.Writer, options []tea.ProgramOption) (*model, error) {
	ctx, cancel := context.WithCancel(ctx)
	m := newModel(ctx, in)
	options = append(slices.Clone(options), tea.WithContext(ctx), tea.WithOutput(screen), tea.WithAltScreen(), tea.WithoutSignalHandler(), tea.WithFPS(120))
	_, err := tea.NewProgram(m, options...).Run()
	cancel()
	m.reading.Lock() // waits for a reading that is under way, which must remove its probe
	defer m.reading.Unlock()
	return m, err
}
