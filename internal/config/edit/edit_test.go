package edit

import (
	"maps"
	"os"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/config/discover"
)

func TestStage(t *testing.T) {
	found, err := discover.InMemory(map[string]string{
		"php.ini":         "opcache.memory_consumption = 64\n[PATH=/a]\nprecision = 3\n",
		"conf.d/a.ini":    "opcache.memory_consumption=\"96\" ; why\r\nprecision=4",
		"pool.d/www.conf": "[www]\nphp_value[opcache.revalidate_freq] = 1\nphp_value[apc.shm_size] = 1G\n",
	}, discover.Options{})
	if err != nil {
		t.Fatal(err)
	}
	plan, err := Stage(found.Installations[0].Config, []Setting{
		{"opcache.memory_consumption", "256"}, {"opcache.revalidate_freq", "60"}, {"opcache.jit", "off"}, {"apc.shm_size", "64M"},
	})
	want := map[string]string{
		"php.ini":         "opcache.memory_consumption = 64\napc.shm_size = 64M\n[PATH=/a]\nprecision = 3\n",
		"conf.d/a.ini":    "opcache.memory_consumption=\"256\" ; why\r\nopcache.jit=\"off\"\r\nprecision=4",
		"pool.d/www.conf": "[www]\nphp_value[opcache.revalidate_freq] = 60\nphp_value[apc.shm_size] = 1G\n",
	}
	if err != nil || !maps.Equal(plan.Overlay(), want) {
		t.Errorf("got %q, %v", plan, err)
	}
}

func TestReplaceRefusesAChangedFile(t *testing.T) {
	path := oldFile(t)
	if err := Replace(path, "older", "new"); err == nil || !strings.Contains(err.Error(), "has changed") || content(t, path) != "old" {
		t.Errorf("got %v", err)
	}
}

func oldFile(t *testing.T) string {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("php.ini", []byte("old"), 0o640); err != nil {
		t.Fatal(err)
	}
	return "php.ini"
}

func content(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}
