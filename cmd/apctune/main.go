// Command apctune checks the settings of PHP's caches and predicts what they would do under real traffic.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	_ "github.com/apctune/apctune/internal/present/quietterm"
	"github.com/apctune/apctune/internal/words"
)

const (
	exitFailedCheck = 1
	exitTrouble     = 2
	exitInterrupted = 130
)

// errFailedCheck ends a command that did its job and has reported findings or a missed gate.
var errFailedCheck = errors.New("a check failed")

func main() { os.Exit(run(interruptible(), os.Args[1:])) }

func run(ctx context.Context, args []string) int {
	out := &checkedWriter{file: os.Stdout}
	root := rootCommand()
	for _, warning := range overriddenFlags(args) {
		fmt.Fprintln(os.Stderr, "apctune: warning:", words.Safe(warning))
	}
	root.SetArgs(repeatLogFlag(ctx, root, args))
	root.SetOut(out)
	err := root.ExecuteContext(ctx)
	if out.err != nil {
		err = fmt.Errorf("cannot write the result: %w", out.err)
	}
	switch {
	case err == nil:
		return 0
	case errors.Is(err, errFailedCheck):
		return exitFailedCheck
	case ctx.Err() != nil:
		return exitInterrupted
	}
	fmt.Fprintln(os.Stderr, "apctune:", words.Safe(err.Error()))
	return exitTrouble
}

// checkedWriter keeps the first write error, so that printing code need not check each one.
type checkedWriter struct {
	file io.Writer
	err  error
}

func (w *checkedWriter) Write(p []byte) (n int, _ error) {
	if w.err == nil {
		n, w.err = w.file.Write(p)
	}
	return n, w.err
}
