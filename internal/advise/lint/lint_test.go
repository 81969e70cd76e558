package lint_test

import (
	"errors"
	"os"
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
		if twice, _ := fixed(once); err != nil || twice != once {
			t.Errorf("%q became %q and then %q, %v", text, once, twice, err)
		}
	})
}
