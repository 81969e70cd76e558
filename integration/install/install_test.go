//go:build integration && linux

// Package install_test installs the last commit in the ways that the manual describes.
package install_test

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), program, args...)
	command.Dir = dir
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s", program, args, err, output)
	}
	return string(output)
}

func clone(t *testing.T) string {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	if err := exec.Command("git", "-C", root, "cat-file", "-e", "HEAD:packaging/release").Run(); err != nil {
		t.Skip("this is not a git checkout:", err)
	}
	dir := t.TempDir()
	run(t, dir, "git", "clone", "--quiet", "file://"+root, ".")
	return dir
}

func expectToWork(t *testing.T, binary, version string) {
	elsewhere := t.TempDir()
	if got := run(t, elsewhere, binary, "tune", "--demo"); !strings.Contains(got, "opcache.memory_consumption=192") {
		t.Errorf("tune --demo printed\n%s", got)
	}
	if got := run(t, elsewhere, binary, "version"); !strings.Contains(got, version) {
		t.Errorf("version printed %q, without %q", got, version)
	}
}

func TestGoInstall(t *testing.T) {
	source, bin := clone(t), t.TempDir()
	commit := run(t, source, "git", "rev-parse", "HEAD")[:12]
	t.Setenv("GOBIN", bin)
	run(t, source, "go", "install", "-buildvcs=true", "./cmd/apctune")
	if err := os.RemoveAll(source); err != nil {
		t.Fatal(err)
	}
	expectToWork(t, filepath.Join(bin, "apctune"), "commit "+commit)
}

func TestDebianPackage(t *testing.T) {
	source, root := clone(t), t.TempDir()
	t.Setenv("PLATFORMS", "linux/"+runtime.GOARCH)
	run(t, source, "packaging/release", "1.2.3")
	run(t, source, "dpkg-deb", "--extract", "dist/apctune_1.2.3_"+runtime.GOARCH+".deb", root)
	for _, path := range []string{"man/man1/apctune.1.gz", "man/man1/apctune-tune.1.gz", "bash-completion/completions/apctune", "doc/apctune/docs/lint.md"} {
		if info, err := os.Stat(filepath.Join(root, "usr/share", path)); err != nil || info.Size() == 0 {
			t.Errorf("%s is missing or empty: %v", path, err)
		}
	}
	binary := filepath.Join(root, "usr/bin/apctune")
	expectToWork(t, binary, "apctune 1.2.3")
	file, err := elf.Open(binary)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	if libraries, err := file.ImportedLibraries(); err != nil || len(libraries) > 0 {
		t.Errorf("the binary is not static: %v, %v", libraries, err)
	}
}
