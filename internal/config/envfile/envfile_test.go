package envfile

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func read(t *testing.T, content string) (map[string]string, error) {
	path, vars := filepath.Join(t.TempDir(), "site.env"), map[string]string{"EARLIER": "007"}
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return vars, Read(path, vars)
}

const sample = "# it's a comment\r\nTEXT=\"one\nTWO\"\nPASSED\nexport MB=256 # megabytes\nSIZE=${MB}M\nRAW='$MB'\nOWN=${OF_PROCESS}\nAGAIN=$EARLIER"

func TestRead(t *testing.T) {
	t.Setenv("OF_PROCESS", "not production's")
	want := map[string]string{"EARLIER": "007", "TEXT": "one\nTWO", "MB": "256", "SIZE": "256M", "RAW": "$MB", "OWN": "", "AGAIN": "007"}
	if got, err := read(t, sample); err != nil || !maps.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestErrorsNameTheLineAndNotItsText(t *testing.T) {
	for content, want := range map[string]string{
		"A=1\nsecret words here\n":                  "site.env:2: write the line",
		"A=1\nB=\"secret\n":                         "site.env:2: write the line",
		"A=xx\n" + strings.Repeat("A=$A$A$A\n", 40): "expand to more than",
	} {
		if _, err := read(t, content); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%.20q: got %v", content, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, content string) {
		if vars, _ := read(t, content); vars[""] != "" {
			t.Errorf("a variable has no name: %q", vars)
		}
	})
}
