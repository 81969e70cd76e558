package page

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/present/show"
	"github.com/apctune/apctune/rules"
)

var renewReference = flag.Bool("renew", false, "write docs/rules.md and docs/directives.md anew")

const renewCommand = "go test ./internal/present/page -run Reference -renew"

func TestReferenceIsCurrent(t *testing.T) {
	for name, want := range map[string]string{"rules.md": rulesReference(t), "directives.md": directivesReference(t)} {
		path := "../../../docs/" + name
		if *renewReference {
			if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if got, err := os.ReadFile(path); err != nil || string(got) != want {
			t.Errorf("docs/%s is out of date (%v): run %s", name, err, renewCommand)
		}
	}
}

func referenceMarkdown(t *testing.T, blocks ...render.Block) string {
	var out strings.Builder
	if err := (render.Document{Blocks: blocks}).Write(&out, render.Options{Format: render.FormatMarkdown}); err != nil {
		t.Fatal(err)
	}
	return "\n" + out.String()
}

func rulesReference(t *testing.T) string {
	var index, pages strings.Builder
	for _, rule := range rules.All() {
		fmt.Fprintf(&index, "| [%s](#%[1]s) | %s | %s |\n", rule.Name, ruleTraits(rule), render.Markdown(rule.Title))
		pages.WriteString(referenceMarkdown(t, ExplainRule(rule).Blocks...))
	}
	return `# Rules

<!-- Generated from rules/ by: ` + renewCommand + ` -->

A rule's level is the highest that it reports. [lint.md](lint.md) says what the levels mean and how to change them.
Where a finding says that PHP will not start, that it crashes or that a line does nothing, the tests try that on PHP 7.4,
8.2, 8.3, 8.4 and 8.5, as far as PHP-FPM on x86-64 Linux can show it.

| Rule | Level | Finds |
|---|---|---|
` + index.String() + pages.String()
}

func directivesReference(t *testing.T) string {
	titles := map[directives.Family]render.Part{
		directives.OPcache: "OPcache", directives.Realpath: "Realpath cache", directives.APCu: "APCu",
		directives.APC: "APC", directives.QueryCache: "mysqlnd_qc",
	}
	var blocks []render.Block
	for _, family := range directives.Families() {
		members := slices.DeleteFunc(directives.All(), func(d directives.Directive) bool { return d.Family != family })
		blocks = append(blocks, titles[family], directiveTable(show.Entries(members), true))
	}
	return `# Directives

<!-- Generated from directives/catalogue/ by: ` + renewCommand + ` -->

A row covers the versions in which a directive does not change; a further row gives a meaning only if that changes.
[configuration.md](configuration.md) explains the scopes and parsers. A value outside the limits leaves the default in
force, unless it is clamped.

The tests compare the names, defaults and scopes with PHP 7.4, 8.2, 8.3, 8.4 and 8.5 and their APCu. PHP 8.6 and APCu 5.1.29
were read from their source before release, and not run. A newer version is judged as these, with a note. Where nothing shows
the version, apctune assumes PHP 8.4 with APCu 5.1.28, and a finding that depends on this guess is a note.
` + referenceMarkdown(t, blocks...)
}
