package project_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/project"
	"github.com/apctune/apctune/rules"
)

const sample = "[target]\nphp = 8.3 ; as in production\napp = Symfony\n[vars]\nMB = 256\n[lint]\nexclude = old, docs/*.ini\n[rules]\njit-off = error\n"

func find(t *testing.T, text string) (project.Project, error) {
	t.Chdir(t.TempDir())
	if err := os.MkdirAll("a/b", 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(project.FileName, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return project.Find("a/b")
}

func TestEveryEncodingReadsTheSame(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(sample)
	for _, text := range []string{sample, "\ufeff" + sample, utf16, strings.ReplaceAll(sample, "\n", "\r\n"), strings.ReplaceAll(sample, "\n", "\r")} {
		p, err := find(t, text)
		if err != nil || p.Target.PHP.String() != "8.3" || p.Target.App != "symfony" || p.Target.Vars["MB"] != "256" || p.Levels["jit-off"] != rules.Error {
			t.Errorf("%q gives %+v, %v", text, p, err)
		}
	}
}

func TestFlagsBeatTheFile(t *testing.T) {
	p, _ := find(t, sample)
	target, err := p.Complete(directives.Target{App: "drupal", Vars: map[string]string{"MB": "64"}})
	if err != nil || target.App != "drupal" || target.PHP.String() != "8.3" || target.Vars["MB"] != "64" {
		t.Errorf("got %+v, %v", target, err)
	}
	if _, err := p.Complete(directives.Target{APC: directives.MustParseVersion("3.1.13")}); err == nil {
		t.Error("APC is accepted on PHP 8.3")
	}
}

func TestExcludes(t *testing.T) {
	p, _ := find(t, sample)
	for path, want := range map[string]bool{"old": true, "old/php/php.ini": true, "docs/a.ini": true, "docs/more/a.ini": false, "older/php.ini": false, "../old": false} {
		if got := p.Excludes(filepath.FromSlash(path)); got != want {
			t.Errorf("%s: got %v", path, got)
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"php = 8.2":                 "php: put it under [target]",
		"[target]\nphp = eight":     `php: "eight" is not a version`,
		"[target]\nphp = 4.4":       "unknown PHP version 4.4",
		"[target]\nsapi = nginx":    "use one of fpm, fastcgi",
		"[target]\nversion = 8.2":   "version: [target] takes php",
		"[target]\nphp 8.2":         "php 8.2: write NAME = VALUE",
		"[rules]\njit-off = loud":   `"loud" is not a level`,
		"[lint]\nexclude = docs/[a": "is not a glob",
	} {
		if _, err := find(t, text); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), project.FileName) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}
