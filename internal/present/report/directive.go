package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
)

// DirectivePage is what explain says about a directive.
type DirectivePage struct {
	Name   string           `json:"name"`
	Ranges []DirectiveRange `json:"ranges"`
	Rules  []string         `json:"rules"` // those whose text or example speaks of it
}

// DirectiveRange is a directive over versions in which it does not change.
type DirectiveRange struct {
	Product  string `json:"product"`
	Versions string `json:"versions"`
	Meaning  string `json:"meaning"`
	Default  string `json:"default"`
	Takes    string `json:"takes"`
	SetIn    string `json:"set_in"`
}

// DescribeDirective gives nil for a name that no release has.
func DescribeDirective(name string) *DirectivePage {
	page := &DirectivePage{Name: name, Rules: []string{}}
	for _, d := range directives.History(name) {
		page.Ranges = append(page.Ranges, DirectiveRange{d.Family.Product(), d.Versions(), d.Meaning, d.Default, d.Takes(), d.SetIn()})
	}
	if page.Ranges == nil {
		return nil
	}
	for _, rule := range rules.All() {
		words := strings.FieldsFunc(rule.Title+" "+rule.Explanation+" "+rule.Bad.Text, func(r rune) bool { return strings.ContainsRune(" \n=,[]", r) })
		for _, word := range words {
			if strings.TrimSuffix(word, ".") == name {
				page.Rules = append(page.Rules, rule.Name)
				break
			}
		}
	}
	return page
}

// Write prints the page for a terminal.
func (p *DirectivePage) Write(w io.Writer) error {
	fmt.Fprintln(w, p.Name)
	table := render.Table{Header: []string{"Versions", "Default", "Takes", "Set in"}}
	for i, r := range p.Ranges {
		if i == 0 || r.Meaning != p.Ranges[i-1].Meaning {
			fmt.Fprintln(w, words.Wrap(r.Product+": "+r.Meaning, pageWidth, "  "))
		}
		table.Add(r.Product+" "+r.Versions, r.Default, r.Takes, r.SetIn)
	}
	fmt.Fprintln(w)
	err := table.Write(w, render.FormatText)
	if len(p.Rules) > 0 {
		fmt.Fprintln(w, "\n"+words.Wrap("See also the rules "+strings.Join(p.Rules, ", ")+".", pageWidth, "  "))
	}
	return err
}
