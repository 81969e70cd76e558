package migrate

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/rules"
)

// vet lints the new settings, and takes out each setting with a warning. So a bad old value is not
// carried into the new file.
func (m *migration) vet(given directives.Target) {
	for {
		values := map[string]string{}
		for _, s := range m.Settings {
			values[s.Name] = s.Value
		}
		file := &directives.Source{Path: "php.ini", Layer: directives.LayerMainFile, File: ini.FromValues(values)}
		findings, _ := rules.Check(rules.Input{Config: directives.Resolve(directives.Input{Target: given, Sources: []*directives.Source{file}})})
		i := slices.IndexFunc(findings, func(f rules.Finding) bool { return f.Fails(rules.Warning) && m.find(f.Directive) != nil })
		if i < 0 {
			return
		}
		m.withdraw(*m.find(findings[i].Directive), findings[i].Message)
	}
}

func (m *migration) withdraw(s Setting, warning string) {
	reason := fmt.Sprintf("%s keeps its default, because %s is risky: %s.", s.Name, s.Value, warning)
	if s.Value == directives.Defaults(m.Target).Text(s.Name) {
		reason = fmt.Sprintf("Its counterpart, %s, has this value by default. Note that %s.", s.Name, warning)
	}
	m.drop(s.From, reason)
	m.Settings = slices.DeleteFunc(m.Settings, func(other Setting) bool { return other.Name == s.Name })
}
