package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/testkit/realphp"
)

// raceLint times whole processes of lint and of a peer in turn, and reports how many times as fast lint is.
func raceLint(b *testing.B, path string, peer ...string) {
	binary := filepath.Join(b.TempDir(), "apctune")
	b.Setenv("CGO_ENABLED", "0") // static, as it is released
	if out, err := exec.Command("go", "build", "-o", binary, ".").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	timed := func(command ...string) float64 {
		cmd, start := exec.Command(command[0], command[1:]...), b.Elapsed()
		cmd.Stdout = io.Discard
		if err := cmd.Run(); err != nil {
			b.Fatalf("%s: %v", command[0], err)
		}
		return (b.Elapsed() - start).Seconds()
	}
	var ours, theirs float64
	for b.Loop() {
		ours += timed(binary, "lint", path)
		theirs += timed(peer...)
	}
	b.ReportMetric(theirs/ours, "times-as-fast")
}

func BenchmarkLintAgainstFPMTest(b *testing.B) {
	fpm, config := realphp.Path(b, realphp.FPM), filepath.Join(b.TempDir(), "php-fpm.conf")
	if err := os.WriteFile(config, []byte("error_log = /dev/null\n[www]\nuser = nobody\nlisten = "+config+".sock\npm = static\npm.max_children = 1\n"), 0o600); err != nil {
		b.Fatal(err)
	}
	raceLint(b, stockINI, fpm, "-t", "-c", stockINI, "-y", config)
}

// BenchmarkLintAgainstGrep searches 100,000 files of 4 KB. One in ten is YAML, and one in 500 mentions a cache.
func BenchmarkLintAgainstGrep(b *testing.B) {
	root := b.TempDir()
	code := "<?php\n" + strings.Repeat("public function fetch(Cache $cache, string $key): ?Record { return $cache->get($key); }\n", 46)
	write := func(path, content string) {
		path = filepath.Join(root, path)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(content), 0o644)); err != nil {
			b.Fatal(err)
		}
	}
	write("php.ini", "opcache.memory_consumption=256\n")
	write("config/packages/cache.yaml", "framework:\n  cache:\n    app: cache.adapter.apcu\n")
	for i := range 100_000 {
		switch path := fmt.Sprintf("src/module%d/part%d/File%d", i/1000, i/20, i); {
		case i%500 == 1:
			write(path+".php", code+"opcache_invalidate($file);\n")
		case i%10 == 0:
			write(path+".yml", strings.Repeat("label: The description of a record in the catalogue\n", 78))
		default:
			write(path+".php", code)
		}
	}
	raceLint(b, root, "grep", "-rI", "opcache.memory_consumption", root)
}
