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
	ctx, stop := signal.NotifyContext(untilHangUp(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx
}

// untilHangUp gives a context that a closing terminal ends, unless the command runs under nohup. The signal stays
// caught, because both the terminal and the shell send it, and the second must not cut the clean-up short.
func untilHangUp() context.Context {
	if signal.Ignored(syscall.SIGHUP) {
		return context.Background()
	}
	ctx, cancel := context.WithCancel(context.Background())
	hangUps := make(chan os.Signal, 1)
	signal.Notify(hangUps, syscall.SIGHUP)
	go func() {
		<-hangUps
		cancel()
	}()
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
