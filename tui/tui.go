// Package tui is the dashboard. It shows what the workbench works out, and computes no result of its own.
package tui

import (
	"context"
	"io"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/apctune/apctune/internal/workbench"
)

// Run shows the dashboard until the user quits or the context ends. It fails if an input could not be read.
// Its argument is of an internal type: it is exported for the apctune command alone.
func Run(ctx context.Context, in workbench.Inputs, screen io.Writer, options ...tea.ProgramOption) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	m := newModel(ctx, in)
	options = append(options, tea.WithContext(ctx), tea.WithOutput(screen), tea.WithAltScreen(), tea.WithoutSignalHandler(), tea.WithFPS(120))
	if _, err := tea.NewProgram(m, options...).Run(); err != nil {
		return err
	}
	return m.failure
}
