package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/apctune/apctune/internal/testkit/realphp"
)

// reportedPlace is where a case wants a warning or an error. Without a line, any place will do.
type reportedPlace struct {
	Directive, File string
	Line            int
	Or              *reportedPlace
}

func (want *reportedPlace) matches(got reportedPlace) bool {
	return want != nil && (got.Directive == want.Directive && (want.Line == 0 || got.File == filepath.FromSlash(want.File) && got.Line == want.Line) ||
		want.Or.matches(got))
}

func TestLintJudgesReportedConfigurations(t *testing.T) {
	cases, err := filepath.Glob("../../fixtures/lint/*/case.json")
	if err != nil || len(cases) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for _, path := range cases {
		t.Run(filepath.Base(filepath.Dir(path)), func(t *testing.T) {
			var c struct {
				Flags       []string
				Clean       bool
				MustFlag    []reportedPlace `json:"must_flag"`
				MustNotFlag []string        `json:"must_not_flag"`
			}
			text, err := os.ReadFile(path)
			if err := errors.Join(err, json.Unmarshal(text, &c)); err != nil {
				t.Fatal(err)
			}
			t.Chdir(filepath.Dir(path))
			alarms := lintAlarms(t, append(c.Flags, "."))
			for _, want := range c.MustFlag {
				if !slices.ContainsFunc(alarms, want.matches) {
					t.Errorf("missed %+v in %+v", want, alarms)
				}
			}
			for _, got := range alarms {
				if c.Clean || slices.Contains(c.MustNotFlag, got.Directive) {
					t.Errorf("false alarm at %+v", got)
				}
			}
		})
	}
}

func TestStockConfigurationsAreSound(t *testing.T) {
	realphp.Path(t, realphp.FPM)
	for _, path := range []string{"/etc/php", stockINI, "/usr/lib/php/8.2/php.ini-development"} {
		if alarms := lintAlarms(t, []string{path}); alarms != nil {
			t.Errorf("%s: %+v", path, alarms)
		}
	}
}

func lintAlarms(t *testing.T, args []string) (alarms []reportedPlace) {
	var out bytes.Buffer
	cmd := lintCommand()
	cmd.SetArgs(append(args, "--format", "json", "--fail-on", "off"))
	cmd.SetOut(&out)
	var result struct {
		Findings []struct {
			reportedPlace
			Severity string
		}
	}
	if err := errors.Join(cmd.Execute(), json.Unmarshal(out.Bytes(), &result)); err != nil {
		t.Fatal(err)
	}
	for _, f := range result.Findings {
		if f.Severity != "note" {
			alarms = append(alarms, f.reportedPlace)
		}
	}
	return alarms
}

const stockINI = "/usr/lib/php/8.2/php.ini-production"
