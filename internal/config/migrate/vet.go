package migrate

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/rules"
)

// vet takes out each new setting that lint would warn about, so that a bad old value is not carried into the new file.
func (m *migration) vet() error {
	for {
		found, err := discover.InMemory(map[string]string{"php.ini": m.INI()}, discover.Options{})
		if err != nil || len(found.Installations) == 0 {
			return err
		}
		findings, _ := rules.Check(rules.Input{Config: found.Installations[0].Config})
		i := slices.IndexFunc(findings, func(f rules.Finding) bool { return f.Fails(rules.Warning) && m.find(f.Directive) != nil })
		if i < 0 {
			return nil
		}
		m.withdraw(*m.find(findings[i].Directive), findings[i].Message)
	}
}

func (m *migration) withdraw(s Setting, warning string) {
	reason := fmt.Sprintf("%s keeps its default, since %s is risky: %s.", s.Name, s.Value, warning)
	if s.Value == directives.Defaults(m.Target).Text(s.Name) {
		reason = fmt.Sprintf("Its counterpart, %s, has this value by default. Note that %s.", s.Name, warning)
	}
	m.drop(s.From, reason)
	m.Settings = slices.DeleteFunc(m.Settings, func(other Setting) bool { return other.Name == s.Name })
}
