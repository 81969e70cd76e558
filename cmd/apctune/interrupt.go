package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"
)

// grace is enough to erase a progress bar, or to finish writing a file.
const grace = time.Second

// hasToTidyUp marks a command that must end by itself, to stop its server, remove its probe or restore the terminal.
const hasToTidyUp = "tidies up"

// interruptible gives a context that Ctrl-C ends. A second Ctrl-C ends the process at once.
func interruptible() context.Context {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx
}

// exitAfterGrace ends an interrupted command even where it does not watch its context, as in a read that blocks.
func exitAfterGrace(cmd *cobra.Command, _ []string) {
	if _, has := cmd.Annotations[hasToTidyUp]; !has {
		context.AfterFunc(cmd.Context(), func() {
			time.Sleep(grace)
			os.Exit(exitInterrupted)
		})
	}
}

func tidiesUp(cmd *cobra.Command) *cobra.Command {
	cmd.Annotations = map[string]string{hasToTidyUp: ""}
	return cmd
}
