// Package sourcetree writes small applications for tests.
package sourcetree

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

// Unpack writes a txtar archive into a new folder, and gives its real path. A file whose content starts with -> is a link.
func Unpack(t testing.TB, archive string) string {
	t.Helper()
	root, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range txtar.Parse([]byte(archive)).Files {
		if err := write(filepath.Join(root, file.Name), file.Data); err != nil {
			t.Fatal(err)
		}
	}
	return root
}

func write(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	if target, isLink := strings.CutPrefix(string(content), "-> "); isLink {
		return os.Symlink(strings.TrimSpace(target), path)
	}
	return os.WriteFile(path, content, 0o644)
}
