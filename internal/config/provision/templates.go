package provision

import (
	"path/filepath"
	"strings"

	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/templates"
)

// definitionPattern matches Puppet's $name = LITERAL and Chef's default['a']['b'] = LITERAL.
var definitionPattern = source.Pattern(`(?m)^[^#\n$]*?(?:\$(\w+)|(?:default|override|normal)((?:\[[^\]\n]+\])+))\s*=\s*` +
	`(?:'([^'\n]*)'|"([^"#$\n]*)"|(-?\d[\d._]*|true|false))[ \t]*(?:[,)]|#|\r?$)`)

// RenderTemplates fills in the ERB and EPP templates of a module or cookbook with its own default values.
func RenderTemplates(tree *source.Tree, found *source.Found) {
	modules := map[string]templates.Lookup{}
	for _, path := range tree.Mentioning {
		module, _, inModule := strings.Cut(filepath.ToSlash(tree.Absolute(path)), "/templates/")
		isRuby := strings.HasSuffix(path, ".erb") || strings.HasSuffix(path, ".epp")
		if !inModule || !isRuby || tree.File(path) == nil {
			continue
		}
		if modules[module] == nil {
			modules[module] = defaultsOf(tree, filepath.FromSlash(module+"/"))
		}
		file := tree.File(path)
		found.Render(file, source.Rendering{Text: templates.Render(file.Text(), modules[module])})
	}
}

// defaultsOf collects a module's literals. A name that gets different values, as in two classes, is unknown, unless
// only one of the files is about a cache.
func defaultsOf(tree *source.Tree, module string) templates.Lookup {
	values, isAboutCache := map[string]source.Text{}, map[string]bool{}
	isDefinitions := func(path, name string) bool {
		return strings.HasSuffix(name, ".pp") && source.Contains(filepath.Join(module, "manifests"), tree.Absolute(path)) ||
			strings.HasSuffix(name, ".rb") && source.Contains(filepath.Join(module, "attributes"), tree.Absolute(path))
	}
	subscripts := strings.NewReplacer("][", ".", "[", "", "]", "", "'", "", `"`, "", ":", "")
	for _, file := range tree.Matching(isDefinitions) {
		aboutCache := tree.Mentions(file.Path)
		for _, m := range definitionPattern().FindAllStringSubmatchIndex(file.Content, -1) {
			name := subscripts.Replace(file.Content[max(m[2], m[4]):max(m[3], m[5])])
			value := file.Slice(max(m[6], m[8], m[10]), max(m[7], m[9], m[11]))
			if m[10] >= 0 {
				value = value.AsNumber().ReadOnly()
			}
			switch old, seen := values[name]; {
			case !seen, aboutCache && !isAboutCache[name]:
				values[name], isAboutCache[name] = value, aboutCache
			case aboutCache == isAboutCache[name] && old.String() != value.String():
				values[name] = source.Unknown(value)
			}
		}
	}
	return func(name string) (source.Text, bool) {
		value, ok := values[name]
		if !ok {
			value, ok = values[name[strings.LastIndex(name, ":")+1:]] // $php::params::size
		}
		return value, ok
	}
}
