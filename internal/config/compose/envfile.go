package compose

import (
	"maps"
	"path/filepath"
	"strings"

	"github.com/apctune/apctune/internal/config/interpolate"
	"github.com/apctune/apctune/internal/config/source"
)

// projectVariables gives the values for ${...}: those of the folder's .env, and above them those that the user gave.
func (r *Reader) projectVariables(dir string) map[string]source.Text {
	vars := map[string]source.Text{}
	if file := r.Tree.File(filepath.Join(dir, ".env")); file != nil {
		for _, v := range readVariables(file, nil) {
			vars[v.Name.String()] = v.Value
		}
	}
	for name, value := range r.Tree.Given.Vars {
		vars[name] = source.Literal(value)
	}
	return vars
}

// maxExpanded bounds the values of one file, as each line can double the one before.
const maxExpanded = 4 << 20

// readVariables reads NAME=VALUE lines, and keeps the place of each value. It passes over any other line.
func readVariables(file *source.File, outer map[string]source.Text) (variables []Variable) {
	known, size := map[string]source.Text{}, 0
	maps.Copy(known, outer)
	for line := range file.Text().Lines() {
		name, value, ok := line.TrimLeft("\ufeff").TrimSpace().Cut("=")
		if !ok || name.HasPrefix("#") || size > maxExpanded {
			continue
		}
		if name.HasPrefix("export ") {
			name = name.From(len("export "))
		}
		name, value = name.TrimSpace(), value.TrimSpace()
		syntax := interpolate.Syntax{Escape: '$'}
		if value.HasPrefix(`"`) || value.HasPrefix("'") {
			syntax = interpolate.Syntax{Escape: '\\', Quotes: true}
			value = interpolate.Words(value, '\\')[0]
		} else if comment := strings.Index(value.String(), " #"); comment >= 0 {
			value = value.Slice(0, comment).TrimSpace()
		}
		value = syntax.Expand(value, known)
		known[name.String()], size = value, size+value.Len()
		variables = append(variables, Variable{name, value})
	}
	return variables
}
