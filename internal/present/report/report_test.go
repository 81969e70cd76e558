package report_test

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/advise/lint"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/present/report"
	"github.com/apctune/apctune/rules"
)

var update = flag.Bool("update", false, "rewrite the golden files")

// hostile has a path and a value with something that each format would take for its own syntax.
func hostile() *lint.Result {
	const file = "a b,c:é<&>.ini"
	return &lint.Result{Files: []string{file, "clean.ini"}, Findings: []rules.Finding{{
		Rule: "unit-ignored", Severity: rules.Error, Directive: "opcache.memory_consumption", File: file, Line: 3, Column: 29, EndColumn: 31,
		Message: `"1G" is read as 1 MB`, Advice: "write 1024", Fix: &rules.Fix{Value: "1024"}, Source: "\topcache.memory_consumption=1G ; \x1b[2J",
	}, {
		Rule: "hash-comment", Severity: rules.Note, Directive: "apc.filters", File: file, Line: 12, Column: 13, EndColumn: 15,
		Message: "the value is ]]><b>|100%0A\n::error::[x](y){0}\x1b\xff", Advice: "mend it", Source: "apc.filters=漢字",
	}}, Unread: []discover.Remark{{File: "deploy.py", Line: 7, Column: 3, Message: "apc.ttl: its value is not plain text"}}}
}

func written(t *testing.T, options report.Options) string {
	var out strings.Builder
	if err := report.Write(&out, hostile(), options); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestFormats(t *testing.T) {
	goldens, _ := filepath.Abs("testdata")
	t.Chdir(t.TempDir()) // outside any checkout
	for _, format := range []render.Format{report.SARIF, report.GitHub, report.GitLab, report.Checkstyle, report.JUnit} {
		got, golden := written(t, report.Options{Format: format, FailOn: rules.Warning}), filepath.Join(goldens, string(format)+".golden")
		if format == report.SARIF {
			got = withoutRules(got)
		}
		if *update {
			if err := os.WriteFile(golden, []byte(got), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if want, err := os.ReadFile(golden); err != nil || got != string(want) {
			t.Errorf("%s differs from %s (%v):\n%s", format, golden, err, got)
		}
		if strings.Contains(got, "\x1b") {
			t.Errorf("%s passes an escape character on", format)
		}
	}
}

// withoutRules drops what changes with every new rule.
func withoutRules(sarif string) string {
	var kept strings.Builder
	for line := range strings.Lines(sarif[strings.Index(sarif, `      "columnKind"`):]) {
		if !strings.Contains(line, `"ruleIndex"`) {
			kept.WriteString(line)
		}
	}
	return kept.String()
}

func TestColorMarksTheSeverity(t *testing.T) {
	var out strings.Builder
	render.WriteFindings(&out, hostile().Findings, true)
	if got := out.String(); !strings.Contains(got, "\x1b[1;31merror:\x1b[0m") || strings.Contains(got, "\x1b[2J") {
		t.Errorf("got %q", got)
	}
}

func TestLongLinesAreCutAroundTheFault(t *testing.T) {
	var out strings.Builder
	render.WriteFindings(&out, []rules.Finding{{File: "php.ini", Line: 1, Column: 5001, EndColumn: 5002, Source: strings.Repeat("a", 5000) + "!" + strings.Repeat("b", 5000)}}, false)
	lines := strings.Split(out.String(), "\n")
	if len(lines[1]) > 250 || strings.Index(lines[1], "!") != strings.Index(lines[2], "^") {
		t.Errorf("got\n%s", &out)
	}
}

func TestGitLabGetsPathsFromTheTopOfTheCheckout(t *testing.T) {
	root := t.TempDir()
	if err := os.MkdirAll(filepath.Join(root, ".git", "below"), 0o755); err != nil {
		t.Fatal(err)
	}
	t.Chdir(filepath.Join(root, ".git", "below"))
	for _, file := range []string{filepath.Join(root, "docker", "php.ini"), "../../docker/php.ini"} {
		var out strings.Builder
		err := report.Write(&out, &lint.Result{Findings: []rules.Finding{{File: file}}}, report.Options{Format: report.GitLab})
		if err != nil || !strings.Contains(out.String(), `"path": "docker/php.ini"`) {
			t.Errorf("%s: got %s, %v", file, &out, err)
		}
	}
}

func TestSummary(t *testing.T) {
	unread := make([]discover.Remark, 2)
	for want, result := range map[string]*lint.Result{
		"No findings in 3 settings in 1 file.":                   {Settings: 3, SettingFiles: []string{"a"}, Files: []string{"a", "b"}},
		"No findings in 1 setting in 1 file; 2 places not read.": {Settings: 1, SettingFiles: []string{"a"}, Unread: unread},
		"No setting was judged; 2 places not read.":              {Unread: unread},
		"No findings, and no cache setting, in 2 files.":         {Files: []string{"a", "b"}},
	} {
		if got := report.Summary(result); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
