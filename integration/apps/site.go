//go:build integration

// Package apps installs Debian's WordPress and MediaWiki in a temporary folder. Neither makes outbound requests.
package apps

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/testkit/realphp"
)

// host is the name that both applications are installed under.
const host = "localhost"

// Site is an installed application, good until the test ends.
type Site struct {
	Docroot string
	URLs    []string // what visitors ask for, from most to least often; the front page comes first

	AdminURLs []string // what an administrator asks for, which a log of visitors does not show
	Cookie    string   // the administrator's login
	caches    []string // the application's own cache folders
}

// Page is the request that a web server would make of PHP for a URL.
func (s *Site) Page(url string) fastcgi.Page {
	page := fastcgi.Page{Host: host, Docroot: s.Docroot, Script: "/index.php", URI: url}
	path, _, _ := strings.Cut(url, "?")
	if script, info, found := strings.Cut(path, ".php"); found {
		page.Script, page.PathInfo = script+".php", info
	}
	return page
}

// Traffic is a seeded list of requests in which every URL occurs, the earlier ones more often.
func (s *Site) Traffic(requests int) []string {
	random := rand.New(rand.NewPCG(1, 2))
	popular := rand.NewZipf(random, 1.2, 2, uint64(len(s.URLs)-1))
	traffic := append([]string{}, s.URLs...)
	for len(traffic) < requests {
		traffic = append(traffic, s.URLs[popular.Uint64()])
	}
	rest := traffic[1:]
	random.Shuffle(len(rest), func(i, j int) { rest[i], rest[j] = rest[j], rest[i] })
	return traffic
}

// AccessLog gives traffic in the combined format, one request a second.
func AccessLog(traffic []string) string {
	var log strings.Builder
	for i, url := range traffic {
		at := time.Unix(1_700_000_000+int64(i), 0).UTC().Format("02/Jan/2006:15:04:05 -0700")
		fmt.Fprintf(&log, "192.0.2.1 - - [%s] \"GET %s HTTP/1.1\" 200 1000 \"-\" \"browser\"\n", at, url)
	}
	return log.String()
}

// warmUp checks every page, and lets the application finish what it does only once after installation.
func (s *Site) warmUp(t testing.TB) {
	t.Helper()
	backdate(t, s.Docroot)
	server := fpmtest.Start(t, fpm.Config{})
	defer server.Stop()
	for _, url := range s.URLs {
		response := fpmtest.Get(t, server, s.Page(url))
		if response.Status != 200 && (response.Status != 404 || !strings.Contains(strings.ToLower(url), "missing")) {
			t.Fatalf("%s: status %d, %v\n%.1000s\n%s", url, response.Status, response.Header, response.Body, response.Stderr)
		}
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// copyPackage copies installed files without those that skip matches. Links become files, so that the copy stands alone.
func copyPackage(t testing.TB, from, to string, skip func(path string) bool) {
	t.Helper()
	entries, err := os.ReadDir(from)
	check(t, err)
	check(t, os.MkdirAll(to, 0o755))
	for _, entry := range entries {
		source, target := filepath.Join(from, entry.Name()), filepath.Join(to, entry.Name())
		switch info, err := os.Stat(source); {
		case err != nil || skip(source): // a link to a package that is not installed
		case info.IsDir():
			copyPackage(t, source, target, skip)
		default:
			content, err := os.ReadFile(source)
			check(t, err)
			check(t, os.WriteFile(target, content, 0o644))
		}
	}
}

// backdate makes scripts old enough for OPcache to store.
func backdate(t testing.TB, dir string) {
	t.Helper()
	old := time.Now().Add(-24 * time.Hour)
	check(t, filepath.WalkDir(dir, func(path string, _ os.DirEntry, err error) error {
		if err != nil {
			return err
		}
		return os.Chtimes(path, old, old)
	}))
}

// run gives what a program printed.
func run(t testing.TB, stdin, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), realphp.Path(t, program), args...)
	cmd.Stdin = strings.NewReader(stdin)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s%s", program, args, err, output, &stderr)
	}
	return strings.TrimSpace(string(output))
}
