//go:build integration && linux

// Package install_test installs the last commit in the ways that the manual describes.
package install_test

import (
	"debug/buildinfo"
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
	if got := run(t, elsewhere, binary, "tune", "--demo"); !strings.Contains(got, "    opcache.memory_consumption=") {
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

func TestPackages(t *testing.T) {
	source, root := clone(t), t.TempDir()
	t.Setenv("PLATFORMS", "linux/"+runtime.GOARCH)
	run(t, source, "make", "release", "VERSION=1.2.3")
	deb := "dist/apctune_1.2.3_" + runtime.GOARCH + ".deb"
	run(t, source, "lintian", "--fail-on", "error", deb)
	run(t, source, "dpkg-deb", "--extract", deb, root)
	if listing := run(t, source, "tar", "-tf", "dist/apctune_1.2.3_linux_"+runtime.GOARCH+".tar.gz"); !strings.Contains(listing, "/THIRD-PARTY-LICENSES\n") {
		t.Errorf("the archive has no licences:\n%s", listing)
	}
	// An .rpm lists its files in a header that is not compressed.
	run(t, source, "grep", "--quiet", "THIRD-PARTY-LICENSES", "dist/apctune_1.2.3_"+runtime.GOARCH+".rpm")
	for _, path := range []string{"man/man1/apctune.1.gz", "man/man1/apctune-tune.1.gz", "bash-completion/completions/apctune", "doc/apctune/docs/lint.md", "doc/apctune/changelog.gz"} {
		if info, err := os.Stat(filepath.Join(root, "usr/share", path)); err != nil || info.Size() == 0 {
			t.Errorf("%s is missing or empty: %v", path, err)
		}
	}
	binary := filepath.Join(root, "usr/bin/apctune")
	expectToWork(t, binary, "apctune 1.2.3")
	expectEveryLicence(t, binary, filepath.Join(root, "usr/share/doc/apctune/THIRD-PARTY-LICENSES"))
	file, err := elf.Open(binary)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	if libraries, err := file.ImportedLibraries(); err != nil || len(libraries) > 0 {
		t.Errorf("the binary is not static: %v, %v", libraries, err)
	}
}

func expectEveryLicence(t *testing.T, binary, licences string) {
	info, err := buildinfo.ReadFile(binary)
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(licences)
	if err != nil || len(info.Deps) == 0 {
		t.Fatalf("%d modules, %v", len(info.Deps), err)
	}
	for _, module := range info.Deps {
		if !strings.Contains(string(text), "==== "+module.Path+"@") {
			t.Errorf("the licence of %s is missing", module.Path)
		}
	}
}

func TestOtherPlatformsCompile(t *testing.T) {
	for _, system := range []string{"darwin", "windows"} {
		run(t, "../..", "env", "GOOS="+system, "go", "build", "-o", os.DevNull, "./cmd/apctune")
	}
}
