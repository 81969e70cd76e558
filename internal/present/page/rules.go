package page

import (
	"strings"

	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/present/show"
	"github.com/apctune/apctune/rules"
)

// Rules has one row for each rule.
func Rules(list show.RuleList) render.Document {
	table := render.Table{Header: []string{"Rule", "Level", "Finds"}}
	for _, rule := range list.Rules {
		table.Add(rule.Name, ruleTraits(rule), rule.Title)
	}
	return render.Document{Title: "Rules", Blocks: []render.Block{table}}
}

// RulesInFull is Rules, followed by the explanation of each.
func RulesInFull(list show.RuleList) render.Document {
	d := Rules(list)
	for _, rule := range list.Rules {
		d.Add(ExplainRule(rule).Blocks...)
	}
	return d
}

// ExplainRule says what a rule finds and why, with a bad and a good example.
func ExplainRule(rule *rules.Rule) render.Document {
	bad := "Bad"
	if rule.Flags != "" {
		bad += ", with " + rule.Flags
	}
	return render.Document{Blocks: []render.Block{
		render.Part(rule.Name),
		render.Paragraph(rule.Title + " (" + ruleTraits(rule) + ")."),
		render.Paragraph(rule.Explanation),
		render.Paragraph(bad + ":"), exampleCode(rule.Bad),
		render.Paragraph("Good:"), exampleCode(rule.Good),
	}}
}

// ruleTraits gives a rule's severity, and what else a reader should know before using it.
func ruleTraits(rule *rules.Rule) string {
	traits := []string{rule.Severity.String()}
	if rule.Fixable {
		traits = append(traits, "fixable")
	}
	if rule.Needs != "" {
		traits = append(traits, "needs a "+string(rule.Needs))
	}
	return strings.Join(traits, ", ")
}

func exampleCode(example rules.Example) (code render.Code) {
	if example.Given != "" {
		code = append(code, "; "+example.Given)
	}
	files := example.Files()
	for _, file := range files {
		if len(files) > 1 || file.Path != "php.ini" {
			code = append(code, "; "+file.Path)
		}
		code = append(code, strings.Split(strings.TrimSuffix(file.Text, "\n"), "\n")...)
	}
	return code
}
