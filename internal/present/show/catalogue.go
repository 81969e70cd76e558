package show

import (
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/rules"
)

// Catalogue is the result of the directives command.
type Catalogue struct {
	// Target is zero if the entries cover several versions.
	Target  directives.Target `json:"-"`
	Entries []Entry           `json:"directives"`
}

// Entry is a directive over one range of versions.
type Entry struct {
	Name     string            `json:"name"`
	Product  string            `json:"product"`
	Versions string            `json:"versions"`
	Default  string            `json:"default"`
	Scope    directives.Scope  `json:"scope"`
	Startup  bool              `json:"startup_only"`
	Parser   directives.Parser `json:"parser"`
	Unit     directives.Unit   `json:"unit"`
	Limits   string            `json:"limits"`
	Clamps   bool              `json:"clamps"`
	Build    string            `json:"build,omitempty"`
	Meaning  string            `json:"meaning"`
}

// CatalogueOf lists the directives of a target.
func CatalogueOf(target directives.Target) Catalogue {
	return Catalogue{Target: target.Completed(), Entries: Entries(directives.For(target))}
}

// HistoryOf lists one directive through all versions. The target serves to suggest a name if that one is unknown.
func HistoryOf(name string, target directives.Target) (Catalogue, error) {
	history := directives.History(name)
	if len(history) == 0 {
		_, err := directives.Defaults(target).With(name, "")
		return Catalogue{}, err
	}
	return Catalogue{Entries: Entries(history)}, nil
}

// Entries describes directives.
func Entries(list []directives.Directive) []Entry {
	entries := make([]Entry, len(list))
	for i, d := range list {
		entries[i] = Entry{
			Name: d.Name, Product: d.Family.Product(), Versions: d.Versions(), Default: d.Default, Scope: d.Scope, Startup: d.StartupOnly,
			Parser: d.Parser, Unit: d.Unit, Limits: d.Limits(), Clamps: d.Clamps, Build: d.Build, Meaning: d.Meaning,
		}
	}
	return entries
}

// RuleList is the result of the rules command.
type RuleList struct {
	Rules []*rules.Rule `json:"rules"`
}

// Directive is what the explain command says about a directive.
type Directive struct {
	Name   string   `json:"name"`
	Ranges []Range  `json:"ranges"`
	Rules  []string `json:"rules"` // those whose text or example speaks of it
}

// Range is a directive over versions in which it does not change.
type Range struct {
	Product  string `json:"product"`
	Versions string `json:"versions"`
	Meaning  string `json:"meaning"`
	Default  string `json:"default"`
	Takes    string `json:"takes"`
	SetIn    string `json:"set_in"`
}

// DirectiveNamed gives nil for a name that no release has.
func DirectiveNamed(name string) *Directive {
	history := directives.History(name)
	if len(history) == 0 {
		return nil
	}
	described := &Directive{Name: name, Rules: []string{}}
	for _, d := range history {
		described.Ranges = append(described.Ranges, Range{d.Family.Product(), d.Versions(), d.Meaning, d.Default, d.Takes(), d.SetIn()})
	}
	for _, rule := range rules.All() {
		if mentions(rule, name) {
			described.Rules = append(described.Rules, rule.Name)
		}
	}
	return described
}

func mentions(rule *rules.Rule, name string) bool {
	words := strings.FieldsFunc(rule.Title+" "+rule.Explanation+" "+rule.Bad.Text, func(r rune) bool { return strings.ContainsRune(" \n=,[]", r) })
	return slices.ContainsFunc(words, func(word string) bool { return strings.TrimRight(word, ".:") == name })
}
