package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestCtrlCEndsACommandThatWaitsForItsInput(t *testing.T) {
	for _, args := range []string{"lint", "lint --diff", "show", "migrate", "workload --trace", "simulate --log", "tune --log", "simulate stampede --log"} {
		t.Run(args, func(t *testing.T) {
			t.Parallel()
			pipe := filepath.Join(t.TempDir(), "input")
			if err := syscall.Mkfifo(pipe, 0o600); err != nil {
				t.Fatal(err)
			}
			var output strings.Builder
			command := apctune(t, append(strings.Fields(args), pipe)...)
			command.Stdout, command.Stderr = &output, &output
			if err := command.Start(); err != nil {
				t.Fatal(err)
			}
			writer, err := os.OpenFile(pipe, os.O_WRONLY, 0) // returns once the command has opened the other end
			if err == nil {
				defer func() { _ = writer.Close() }()
				err = command.Process.Signal(os.Interrupt)
			}
			if err != nil {
				t.Fatal(err)
			}
			err = command.Wait()
			if command.ProcessState.ExitCode() != exitInterrupted || output.Len() > 0 {
				t.Errorf("ended with %v and %q", err, &output)
			}
		})
	}
}

var printingCommands = []string{"rules", "directives --format json", "explain apc.ttl", "simulate --demo --format csv", "tune --demo", "--help"}

func TestAClosedPipeEndsACommandInSilence(t *testing.T) {
	for _, args := range printingCommands {
		reader, writer, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		var complaints strings.Builder
		command := apctune(t, strings.Fields(args)...)
		command.Stdout, command.Stderr = writer, &complaints
		_, err, _ = reader.Close(), command.Run(), writer.Close()
		status, _ := command.ProcessState.Sys().(syscall.WaitStatus)
		if status.Signal() != syscall.SIGPIPE || strings.Contains(complaints.String(), "pipe") {
			t.Errorf("%s: ended with %v and %q", args, err, &complaints)
		}
	}
}

func TestAResultThatCannotBeWrittenIsAnError(t *testing.T) {
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip(err)
	}
	defer func() { _ = full.Close() }()
	for _, args := range printingCommands {
		var complaints strings.Builder
		command := apctune(t, strings.Fields(args)...)
		command.Stdout, command.Stderr = full, &complaints
		err := command.Run()
		if command.ProcessState.ExitCode() != exitTrouble || !strings.Contains(complaints.String(), "no space left") {
			t.Errorf("%s: ended with %v and %q", args, err, &complaints)
		}
	}
}
