package kubernetes

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/templates"
	"github.com/apctune/apctune/internal/config/yamlpos"
)

// maxValuesFiles bounds the renderings of one chart.
const maxValuesFiles = 20

// chart is the folder of a Helm chart.
type chart string

type charts []chart

func findCharts(tree *source.Tree) (all charts) {
	for _, path := range tree.Paths {
		if strings.HasSuffix(path, "Chart.yaml") {
			all = append(all, chart(filepath.Dir(path)))
		}
	}
	return all
}

func (all charts) renders(path string) bool {
	return slices.ContainsFunc(all, func(c chart) bool { return c.renders(path) })
}

func (c chart) renders(path string) bool {
	return source.Contains(filepath.Join(string(c), "templates"), path)
}

// read renders the chart with its own values, and then with each other file of values in its folder.
func (c chart) read(tree *source.Tree, found *source.Found) {
	if !slices.ContainsFunc(tree.Mentioning, func(path string) bool { return source.Contains(string(c), path) }) {
		return
	}
	manifests := tree.Matching(func(path, name string) bool { return yamlpos.IsYAML(name) && c.renders(path) })
	others := tree.Matching(func(path, name string) bool {
		return yamlpos.IsYAML(name) && strings.Contains(name, "values") && name != "values.yaml" && filepath.Dir(path) == string(c)
	})
	own := valuesIn(tree.File(filepath.Join(string(c), "values.yaml")), found)
	for _, other := range append([]*source.File{nil}, others[:min(len(others), maxValuesFiles)]...) {
		rendered := &cluster{tree: tree, found: found}
		if other != nil {
			rendered.values = other.Path
		}
		lookup := valuesLookup(tree, valuesIn(other, found), own)
		for _, file := range manifests {
			// A template that does not come out as YAML needs more of Helm than this. Its lines are searched later.
			documents, _ := yamlpos.Parse(asYAML(file.Text(), lookup))
			rendered.add(file, documents)
		}
		rendered.read()
	}
}

func valuesIn(file *source.File, found *source.Found) *yamlpos.Node {
	if file == nil {
		return nil
	}
	if documents := yamlpos.Read(file, found); len(documents) > 0 {
		return documents[0]
	}
	return nil
}

// valuesLookup gives a value from the first of the files that has it.
func valuesLookup(tree *source.Tree, values ...*yamlpos.Node) templates.Lookup {
	return func(name string) (source.Text, bool) {
		key, isValue := strings.CutPrefix(name, "Values.")
		if !isValue {
			return source.Unknown(source.Literal(name)), true
		}
		for _, file := range values {
			switch node := file.At(key); {
			case node.IsScalar():
				return node.Value(), true
			case len(node.Pairs())+len(node.Items()) > 0:
				return source.Unknown(source.Literal(name)), true
			}
		}
		given, ok := tree.Given.Vars[key]
		return source.Literal(given), ok
	}
}

// asYAML renders a template, and leaves out the lines that are unknown from end to end, as they can have any shape.
func asYAML(text source.Text, lookup templates.Lookup) source.Text {
	rendered := templates.Render(text, lookup)
	if rendered.Known() {
		return rendered
	}
	var lines []source.Text
	for line := range rendered.Lines() {
		if !line.TrimSpace().IsOnlyUnknown() {
			lines = append(lines, line.Masked())
		}
	}
	return source.Join(lines...)
}

// ReadValues reads the ini files that stand as strings in Helm's values, and in other YAML files that no source knows.
// A chart usually copies them into a ConfigMap as they are.
func ReadValues(tree *source.Tree, found *source.Found) {
	for _, path := range tree.Mentioning {
		file := tree.File(path)
		if file == nil || !yamlpos.IsYAML(file.Name()) || tree.IsTestOrProse(path) || strings.Contains(filepath.ToSlash(path), "templates/") {
			continue
		}
		documents, err := yamlpos.Parse(file.Text())
		if err != nil && !templates.HasTags(file.Content) {
			found.Note(err.Place, "%s", err.Message)
		}
		for _, document := range documents {
			document.Walk(func(keys []*yamlpos.Node, node *yamlpos.Node) {
				if len(keys) > 0 && node.IsScalar() {
					readEmbeddedFile(tree, found, file, keys, node)
				}
			})
		}
	}
}

func readEmbeddedFile(tree *source.Tree, found *source.Found, file *source.File, keys []*yamlpos.Node, node *yamlpos.Node) {
	key := keys[len(keys)-1].String()
	isFile := strings.Contains(node.String(), "\n") || strings.HasSuffix(key, ".ini")
	if !isFile || !source.MentionsCache([]byte(node.String())) || slices.Contains([]string{"run", "script", "command", "shell"}, key) {
		return
	}
	part, ok := partOf(key, node)
	start := node.Text().TrimSpace().Place()
	if !ok || start.File == nil || found.Covers(start) {
		return
	}
	part.Text, part.Template = templates.Render(part.Text, nil), true
	var names []string
	for _, key := range keys {
		names = append(names, key.String())
	}
	label := strings.Join(names, ".")
	found.Add(&source.Setup{
		Name: file.Path + " (" + label + ")", Home: file.Dir(), Parts: []source.Part{part}, Input: directives.Input{Fragment: true},
		Clues: slices.Concat(source.VariantOf(label).Clues(label), tree.PathClues(file.Path)),
	})
}
