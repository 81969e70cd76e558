//go:build integration

// Package command gives tests the built apctune.
package command

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Binary is the path of the program, which any user can run. Main sets it.
var Binary string

// Main builds the program, runs the tests and removes it. Call it from TestMain.
func Main(m *testing.M) {
	dir, err := os.MkdirTemp("", "apctune-built-")
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := os.Chmod(dir, 0o755); err != nil {
		panic(err)
	}
	Binary = filepath.Join(dir, "apctune")
	if output, err := exec.Command("go", "build", "-o", Binary, "github.com/apctune/apctune/cmd/apctune").CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v\n%s", err, output))
	}
	m.Run()
}

// Output runs the program. Findings and failed gates, which exit with 1, are results like any other.
func Output(t testing.TB, args ...string) []byte {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), Binary, args...)
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil && cmd.ProcessState.ExitCode() != 1 {
		t.Fatalf("apctune %v: %v\n%s", args, err, &stderr)
	}
	return output
}
