// Package mention searches files of any format for the places that set a cache directive. It is the last source: what
// the others have left is either judged by its name and value alone, or listed as not read.
package mention

import (
	"slices"
	"strings"
	"sync"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/templates"
)

type reader struct {
	tree     *source.Tree
	found    *source.Found
	bindings map[string][]binding
	// defined holds the variables to which some file gives a value that is judged.
	defined        map[string]bool
	usesPublicRole func() bool
}

// Read judges or lists each mention that no earlier source covers. It gives the places whose value is a variable, but
// are judged all the same, where that variable is set.
func Read(tree *source.Tree, found *source.Found) (judgedElsewhere []source.Place) {
	var files []*source.File
	for _, path := range tree.Mentioning {
		if file := tree.File(path); file != nil && isSearched(tree, file) {
			files = append(files, file)
		}
	}
	if !slices.ContainsFunc(files, func(file *source.File) bool { return !found.CoversAll(file) }) {
		return nil
	}
	r := &reader{tree: tree, found: found, bindings: map[string][]binding{}, defined: map[string]bool{}}
	r.usesPublicRole = sync.OnceValue(func() bool { return usesPublicRole(tree, files) })
	var open []Mention
	for _, file := range files {
		if decoded, isUTF16 := source.FromUTF16(file.Content); isUTF16 && !found.CoversAll(file) {
			for _, m := range Scan(&source.File{Path: file.Path, Content: decoded}) {
				if !m.IsVariable || isUsualVariable(m.Name.String()) {
					found.Skip(m.Name.Place(), m.Name.String()+": the file is saved as UTF-16")
				}
			}
		}
		for _, m := range nested(file) {
			if !found.Covers(m.Name.Place()) {
				found.Skip(m.Name.Place(), m.Name.String()+": no file here shows how it reaches PHP")
			}
		}
		for _, m := range Scan(file) {
			r.bind(m)
			open = append(open, m)
		}
	}
	r.judge(append(open, r.environmentLines()...))
	for variable := range r.defined {
		for _, b := range r.bindings[variable] {
			judgedElsewhere = append(judgedElsewhere, b.directive.Name.Place())
		}
	}
	return judgedElsewhere
}

func isSearched(tree *source.Tree, file *source.File) bool {
	name := file.Name()
	if tree.IsTestOrProse(file.Path) || name == ".apctune.ini" || strings.HasPrefix(name, "phpunit") || strings.HasSuffix(name, ".lock") {
		return false
	}
	// A baseline, a report or a dump of a running PHP names directives and sets none.
	marks := []string{`"fingerprint":`, `"end_column":`, `"opcache_product_name":`, "Directive => Local Value"}
	return !slices.ContainsFunc(marks, func(mark string) bool { return strings.Contains(file.Content, mark) })
}

func (r *reader) bind(m Mention) {
	variable, suffix, ok := variableOf(m.Value.String())
	if ok && !m.IsVariable {
		r.bindings[variable] = append(r.bindings[variable], binding{m, suffix})
	}
}

var environmentLine = source.Pattern(`(?m)^(?:export )?(\w+)=["']?([\w./]*)["']?[ \t]*(?:#.*)?\r?$`)

// environmentLines finds, in files such as .env, the bound variables whose names do not give them away.
func (r *reader) environmentLines() (mentions []Mention) {
	if len(r.bindings) == 0 {
		return nil
	}
	isEnvironment := func(path, name string) bool {
		return (strings.HasPrefix(name, ".env") || strings.HasSuffix(name, ".env")) && !r.tree.IsTestOrProse(path)
	}
	for _, file := range r.tree.Matching(isEnvironment) {
		for _, m := range environmentLine().FindAllStringSubmatchIndex(file.Content, -1) {
			if name := file.Content[m[2]:m[3]]; r.bindings[name] != nil && !namePattern().MatchString(name) {
				mentions = append(mentions, Mention{Name: file.Slice(m[2], m[3]), Value: file.Slice(m[4], m[5]), IsVariable: true})
			}
		}
	}
	return mentions
}

// judge takes the variables first, since a line that uses one is judged if the variable is.
func (r *reader) judge(mentions []Mention) {
	lines := map[*source.File][]source.Text{}
	var files []*source.File
	for _, variables := range []bool{true, false} {
		for _, m := range mentions {
			if m.IsVariable != variables {
				continue
			}
			if line, ok := r.line(m); ok {
				file := m.Name.Place().File
				if lines[file] == nil {
					files = append(files, file)
				}
				lines[file] = append(lines[file], line)
			}
		}
	}
	for _, file := range files {
		part := source.Part{Source: directives.Source{Layer: directives.LayerScanDir, NoContext: true}, Text: source.Join(lines[file]...)}
		r.found.Add(&source.Setup{
			Name: file.Path, Home: file.Dir(), Parts: []source.Part{part}, Clues: r.tree.PathClues(file.Path),
			Loose: true, Input: directives.Input{Fragment: true},
		})
	}
}

// line gives the ini line that a mention amounts to. Otherwise it lists the mention, unless that is covered or harmless.
func (r *reader) line(m Mention) (source.Text, bool) {
	at, name := m.Name.Place(), m.Name.String()
	value, plain := m.plainValue(nil)
	covered := r.found.Covers(at) || m.Value.Len() > 0 && r.found.Covers(m.Value.Place())
	if !m.IsVariable {
		variable, _, _ := variableOf(m.Value.String())
		if !covered && !plain && !r.defined[variable] {
			r.found.Skip(at, name+": "+m.Doubt)
		}
		return source.Setting(m.Name, value), plain && !covered
	}
	bindings := r.bindings[name]
	switch passedOn, _, _ := variableOf(m.Value.String()); {
	case covered || plain && r.isInForce(name, value.String()):
		r.defined[name] = true
	case passedOn != "" && !plain:
	case m.Value.Len() == 0:
		r.defined[name] = r.defined[name] || plain
	case len(bindings) > 0 && plain:
		r.defined[name] = true
		directive := source.StandIn(bindings[0].directive.Name.String(), at)
		return source.Setting(directive, source.Join(value.ReadOnly(), source.Literal(bindings[0].suffix))), true
	case plain && r.usesPublicRole() && roleVariable(name) != "":
		return source.Setting(source.StandIn(roleVariable(name), at), value), true
	case len(bindings) > 0:
		r.found.Skip(at, name+": "+computedValue)
	case isUsualVariable(name):
		r.found.Skip(at, strings.Trim(name, `'"`)+": no file here shows how it reaches PHP")
	}
	return source.Text{}, false
}

// isInForce reports whether an installation is already judged with this value of a variable.
func (r *reader) isInForce(name, value string) bool {
	if given, ok := r.tree.Given.Vars[name]; ok && given == value {
		return true
	}
	return len(r.bindings[name]) > 0 && slices.ContainsFunc(r.found.Setups, func(setup *source.Setup) bool { return setup.Vars[name] == value })
}

// plainValue gives the value if it is plain text, or a variable that has such a value or default.
func (m Mention) plainValue(lookup templates.Lookup) (source.Text, bool) {
	if m.Doubt != computedValue {
		return m.Value, m.Doubt == ""
	}
	filled := templates.Envsubst(templates.Render(m.Value, lookup), lookup)
	return filled, filled.Known() && filled.String() != m.Value.String() && textPattern().MatchString(filled.String())
}
