// Package realphp finds the installed versions of PHP, for tests that compare apctune with the real engine.
package realphp

import (
	"os"
	"os/exec"
	"testing"
)

// The programs of Debian's PHP 8.2.
const (
	CLI = "php8.2"
	CGI = "php-cgi8.2"
	FPM = "php-fpm8.2"
)

// Path locates a program. Where it is absent the test skips, or fails if APCTUNE_REQUIRE_PHP is set, as in CI.
func Path(t testing.TB, program string) string {
	t.Helper()
	for _, name := range []string{program, "/usr/sbin/" + program} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	absent(t, program)
	return ""
}

func absent(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("APCTUNE_REQUIRE_PHP") != "" {
		t.Fatalf("%s is not installed", what)
	}
	t.Skipf("%s is not installed, so this comparison with real PHP is skipped", what)
}
