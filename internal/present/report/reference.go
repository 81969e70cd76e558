package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
)

const pageWidth = 100

// traits gives a rule's severity, and what else a reader should know before using it.
func traits(rule *rules.Rule) string {
	words := []string{rule.Severity.String()}
	if rule.Fixable {
		words = append(words, "fixable")
	}
	if rule.Needs != "" {
		words = append(words, "needs a "+string(rule.Needs))
	}
	return strings.Join(words, ", ")
}

// RuleList prints one row for each rule.
func RuleList(w io.Writer) error {
	table := render.Table{Header: []string{"Rule", "Level", "Finds"}}
	for _, rule := range rules.All() {
		table.Add(rule.Name, traits(rule), rule.Title)
	}
	return table.Write(w, render.FormatText)
}

// Explain prints a rule's page for a terminal.
func Explain(w io.Writer, rule *rules.Rule) {
	fmt.Fprintf(w, "%s (%s)\n%s.\n\n%s\n", rule.Name, traits(rule), rule.Title, words.Wrap(rule.Explanation, pageWidth, ""))
	for heading, example := range examples(rule) {
		fmt.Fprintf(w, "\n%s:\n", heading)
		for line := range strings.Lines(exampleText(example)) {
			fmt.Fprint(w, "    "+line)
		}
	}
}

// RulePages prints the reference of all rules in Markdown.
func RulePages(w io.Writer) {
	fmt.Fprint(w, "# Rules\n\n<!-- Generated: go run ./cmd/apctune rules --format markdown > docs/rules.md -->\n\n",
		"A rule's level is the highest that it reports. [lint.md](lint.md) says what the levels mean and how to change them.\n\n",
		"| Rule | Level | Finds |\n|---|---|---|\n")
	for _, rule := range rules.All() {
		fmt.Fprintf(w, "| [%s](#%[1]s) | %s | %s |\n", rule.Name, traits(rule), render.Markdown(rule.Title))
	}
	for _, rule := range rules.All() {
		fmt.Fprintf(w, "\n## %s\n\n**%s** (%s). %s\n", rule.Name, render.Markdown(rule.Title), traits(rule), render.Markdown(rule.Explanation))
		for heading, example := range examples(rule) {
			fmt.Fprintf(w, "\n%s:\n\n```ini\n%s```\n", heading, exampleText(example))
		}
	}
}

func examples(rule *rules.Rule) func(yield func(heading string, example rules.Example) bool) {
	target := ""
	if rule.Flags != "" {
		target = ", with " + rule.Flags
	}
	return func(yield func(string, rules.Example) bool) {
		_ = yield("Bad"+target, rule.Bad) && yield("Good", rule.Good)
	}
}

func exampleText(example rules.Example) string {
	var text strings.Builder
	if example.Given != "" {
		text.WriteString("; " + example.Given + "\n")
	}
	files := example.Files()
	for _, file := range files {
		if len(files) > 1 || file.Path != "php.ini" {
			text.WriteString("; " + file.Path + "\n")
		}
		text.WriteString(file.Text)
	}
	return text.String()
}
