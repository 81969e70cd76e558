package lint_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/apctune/apctune/internal/advise/lint"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/rules"
)

func inFolderWithINI(t testing.TB) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("php.ini", nil, 0o644); err != nil {
		t.Fatal(err)
	}
}

func fixed(text string) (string, error) {
	result, err := lint.Run(nil, lint.Options{Overlay: map[string]string{"php.ini": text}})
	if err != nil {
		return "", err
	}
	plan, err := lint.Fixes(result.Findings)
	if err != nil || len(plan.Changes) == 0 {
		return text, err
	}
	return plan.Changes[0].After, nil
}

func TestAFixChangesOnlyItsValue(t *testing.T) {
	inFolderWithINI(t)
	settings := [][3]string{
		{"opcache.memory_consumption", "2G", "2048"}, {"opcache.interned_strings_buffer", "32M", "32"}, {"apc.ttl", "2h", "7200"},
		{"opcache.jit_buffer_size", "64", "64M"}, {"opcache.save_comments", "enabled", "1"}, {"memory_limit", "1GB", "1GB"},
	}
	rapid.Check(t, func(t *rapid.T) {
		pick := func(choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "text") }
		before := pick("", "\ufeff")
		want := before
		for _, s := range rapid.Permutation(settings).Draw(t, "settings") {
			quote := pick("", `"`, "'")
			head, tail := pick("", "\t", "; caf\xe9\n")+s[0]+pick("=", " = ", " =\t")+quote, quote+pick("", " ; 2G", "\t;")+pick("\n", "\r\n", "\r", "\n\n")
			before, want = before+head+s[1]+tail, want+head+s[2]+tail
		}
		for _, text := range []string{before, want} {
			if got, err := fixed(text); got != want || err != nil {
				t.Fatalf("%q became %q, %v", text, got, err)
			}
		}
	})
}

func TestFixesThatDisagreeAreLeftOut(t *testing.T) {
	inFolderWithINI(t)
	result, err := lint.Run(nil, lint.Options{Overlay: map[string]string{"php.ini": "opcache.memory_consumption=2G\napc.ttl=2h\n"}})
	if err != nil {
		t.Fatal(err)
	}
	rival := result.Findings[0]
	rival.Fix = &rules.Fix{Line: rival.Fix.Line, Value: "2"}
	plan, err := lint.Fixes(append(result.Findings, rival))
	if err != nil || plan.Changes[0].After != "opcache.memory_consumption=2G\napc.ttl=7200\n" {
		t.Errorf("got %v, %v", plan, err)
	}
}

func TestForecastIsAskedForEachInstallation(t *testing.T) {
	inFolderWithINI(t)
	failure := errors.New("no log")
	_, err := lint.Run(nil, lint.Options{Forecast: func(i *discover.Installation) (*rules.Forecast, error) {
		if i.Name != "php.ini" {
			t.Errorf("asked about %s", i.Name)
		}
		return nil, failure
	}})
	if !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
}

func lintFiles(t *testing.T, files map[string]string) *lint.Result {
	t.Chdir(t.TempDir())
	for path, content := range files {
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(content), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	result, err := lint.Run(nil, lint.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestOfDuplicateFindingsTheWorstIsKept(t *testing.T) {
	// The drop-in is read by both installations, and only in production is its line a risk.
	for _, names := range [][2]string{{"php.ini-development", "php.ini-production"}, {"php.ini-production", "php.ini-z.dev"}} {
		result := lintFiles(t, map[string]string{names[0]: "", names[1]: "", "conf.d/a.ini": "opcache.validate_timestamps=0\n"})
		found := slices.DeleteFunc(result.Findings, func(f rules.Finding) bool { return f.Rule != "opcache-stale-code" })
		if len(result.Installations) != 2 || len(found) != 1 || found[0].Severity != rules.Warning || result.Settings != 1 {
			t.Errorf("%q: got %+v", names, found)
		}
	}
}

func TestFixesInOtherFormats(t *testing.T) {
	for _, c := range []struct{ path, before, after string }{
		{"php.ini", "a=1\r\n  opcache.fast_shutdown=1 ; old\r\nb=2", "a=1\r\nb=2"},
		{"Caddyfile", "php_ini opcache.memory_consumption \"1G\"\n", "php_ini opcache.memory_consumption \"1024\"\n"},
		{"a.nix", `{ "apc.ttl" = "2h"; }`, `{ "apc.ttl" = "7200"; }`},
		{"a.ini.tmpl", `apc.ttl={{ getenv "TTL" "2h" }}`, `apc.ttl={{ getenv "TTL" "7200" }}`},
		{"values.yaml", "a.ini: |\n  apc.ttl=2h\n  opcache.fast_shutdown=1\n", "a.ini: |\n  apc.ttl=7200\n  opcache.fast_shutdown=1\n"},
		// 64M without quotes is no value in these languages.
		{"a.pp", "'opcache.jit_buffer_size' => 64,\n", ""},
		{"a.json", `{"opcache.jit_buffer_size": 64}`, ""},
		{"a.ini.j2", "opcache.jit_buffer_size={{ size | default(64) }}\n", ""},
	} {
		result := lintFiles(t, map[string]string{c.path: c.before})
		plan, err := lint.Fixes(result.Findings)
		got := plan.Overlay()[c.path]
		if err != nil || len(result.Findings) == 0 || got != c.after {
			t.Errorf("%q became %q, %v", c.before, got, err)
		}
	}
}

// FuzzLint checks that every finding has a place in the file, and that fixes come to rest.
func FuzzLint(f *testing.F) {
	for _, rule := range rules.All() {
		f.Add(rule.Bad.Text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		inFolderWithINI(t)
		result, err := lint.Run(nil, lint.Options{Overlay: map[string]string{"php.ini": text}})
		if err != nil {
			return // not text
		}
		for _, found := range result.Findings {
			if found.Line < 1 || found.Line > strings.Count(text, "\n")+strings.Count(text, "\r")+1 || found.EndColumn < found.Column || found.Message == "" {
				t.Errorf("%+v", found)
			}
		}
		once, err := fixed(text)
		twice, _ := fixed(once)
		if err != nil || twice != once {
			t.Errorf("%q became %q and then %q, %v", text, once, twice, err)
		}
	})
}
