//go:build integration

// Package advice follows the advice of the built command on a real PHP-FPM, and then does what its inputs did not show.
package advice

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/apctune/apctune/integration/apps"
	"github.com/apctune/apctune/integration/command"
	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
)

const workers = 4

func TestMain(m *testing.M) { command.Main(m) }

// apctune runs a command and gives its JSON. Findings, which exit with 1, are a result like any other.
func apctune(t *testing.T, args ...string) []byte {
	t.Helper()
	return command.Output(t, append(args, "--format", "json")...)
}

func decode[T any](t *testing.T, text []byte) (result T) {
	t.Helper()
	if err := json.Unmarshal(text, &result); err != nil {
		t.Fatal(err)
	}
	return result
}

func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// opcache is the state of a real cache.
type opcache struct {
	Full              bool
	CacheFull         int64 `json:"cache_full"`
	UsedBytes         int64 `json:"used_bytes"`
	WastedBytes       int64 `json:"wasted_bytes"`
	InternedBytes     int64 `json:"interned_bytes"`
	InternedUsedBytes int64 `json:"interned_used_bytes"`
}

func serverFlags(server *fpm.Server) []string {
	return []string{"--fcgi", server.Address.String(), "--timeout", "1m"}
}

func read(t *testing.T, server *fpm.Server) opcache {
	t.Helper()
	return decode[struct{ OPcache opcache }](t, apctune(t, append([]string{"status"}, serverFlags(server)...)...)).OPcache
}

// visit asks for pages from several clients at once. With a cookie, each page has to accept the login.
func visit(t *testing.T, server *fpm.Server, site *apps.Site, urls []string, cookie string) {
	t.Helper()
	client := fastcgi.Client{Address: server.Address, Timeout: 2 * time.Minute}
	var group errgroup.Group
	group.SetLimit(workers)
	for _, url := range urls {
		group.Go(func() error {
			request := site.Page(url).Request()
			request.Params["HTTP_COOKIE"] = cookie
			response, err := client.Do(t.Context(), request)
			if err == nil && (response.Status >= 500 || cookie != "" && response.Status != 200) {
				err = fmt.Errorf("%s: status %d\n%.1000s", url, response.Status, response.Body)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
}
