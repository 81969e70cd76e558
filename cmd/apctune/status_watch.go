package main

import (
	"bytes"
	"context"
	"fmt"
	"time"

	"github.com/apctune/apctune/internal/advise/status"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
)

const clearScreen = "\x1b[H\x1b[2J"

// keepWatching prints the first reading and then one for each interval, until the context ends. A reading that fails
// is reported and tried again.
func (s *statusRun) keepWatching(ctx context.Context, result *status.Report) error {
	redraw := *s.format == render.FormatText && toTerminal()
	for {
		if result != nil {
			var frame bytes.Buffer
			if redraw {
				frame.WriteString(clearScreen)
			}
			if err := s.write(&frame, result); err != nil {
				return err
			}
			if _, err := frame.WriteTo(s.cmd.OutOrStdout()); err != nil {
				return err
			}
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(s.interval):
		}
		var err error
		result, err = s.read(ctx)
		if err != nil && ctx.Err() == nil {
			fmt.Fprintf(s.cmd.ErrOrStderr(), "%s apctune: %s (trying again)\n", time.Now().Format(time.TimeOnly), words.Safe(err.Error()))
		}
	}
}
