package blacklist

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/apctune/apctune/directives"
)

func TestListsAreFoundOnTheServerAndInARepository(t *testing.T) {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	text := "; a comment\n\"/srv/a b/\"\r\ncache/\n\n"
	if err := os.WriteFile(filepath.Join(dir, "deny.txt"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	want := []string{"/srv/a b/", filepath.ToSlash(dir) + "/cache/"}
	line := &directives.Assignment{Raw: "/etc/elsewhere/deny.*", Layer: directives.LayerScanDir,
		Source: &directives.Source{Path: filepath.Join(dir, "conf.d", "opcache.ini")}}
	for name, files := range map[string][]File{"At": At(filepath.Join(dir, "*.txt")), "Beside": Beside(line)} {
		if got := Entries(files); !slices.Equal(got, want) {
			t.Errorf("%s: got %q", name, got)
		}
	}
	line.Raw = "/etc/elsewhere/*.txt"
	if files := Beside(line); files != nil {
		t.Errorf("a bare wildcard matched %v", files)
	}
}
