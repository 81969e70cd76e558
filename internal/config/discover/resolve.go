package discover

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/config/source"
)

const (
	// maxIncludeDepth is FPM's own limit.
	maxIncludeDepth = 5
	// maxIncludes bounds the files that one installation includes, as each level can multiply them.
	maxIncludes = 10000
)

// resolve reads a setup's parts, infers the target from them, and reads them again if its PHP has another syntax.
func (s *search) resolve(setup *source.Setup) *Installation {
	likely := s.tree.Given
	if likely.PHP.IsZero() {
		likely.PHP, _ = directives.ParseVersion(setup.Clues.Best("php").Value) // without a clue it stays unknown
	}
	in := setup.Input
	in.Sources = s.parse(setup, likely.Syntax())
	in.Target, in.Assumptions = s.infer(setup, in.Files())
	if in.Target.Syntax() != likely.Syntax() {
		in.Sources = s.parse(setup, in.Target.Syntax())
	}
	isNamed := func(file *directives.Source) bool { return s.tree.Named(file.Path) }
	if in.Fragment && !setup.Preset && !slices.ContainsFunc(in.Sources, isNamed) {
		in.SetInProject = s.names // it is complete once every setup is resolved
	}
	config := directives.Resolve(in)
	for _, a := range config.Assignments {
		if !a.Source.Stock {
			s.names[a.Name] = true
		}
	}
	return &Installation{Name: setup.Name, Config: config}
}

func (s *search) parse(setup *source.Setup, syntax ini.Options) (sources []*directives.Source) {
	reader := poolReader{tree: s.tree, syntax: syntax, done: map[string]bool{}}
	for _, part := range setup.Parts {
		if part.Include != nil {
			sources = append(sources, reader.read(part, 0)...)
			continue
		}
		for _, parsed := range part.Parse(syntax) {
			sources = append(sources, splitParameters(parsed)...)
		}
	}
	return sources
}

// splitParameters moves what an Apache file hands to FPM with each request into the layer of such parameters.
func splitParameters(file *directives.Source) []*directives.Source {
	isParameter := func(node ini.Node) bool { return node.Verb == "PHP_VALUE" || node.Verb == "PHP_ADMIN_VALUE" }
	byApache := file.Layer == directives.LayerApache || file.Layer == directives.LayerHtaccess
	if !byApache || !slices.ContainsFunc(file.File.Nodes, isParameter) {
		return []*directives.Source{file}
	}
	parameters := *file
	parameters.Layer = directives.LayerNginx
	parameters.File = file.File.Embed(slices.DeleteFunc(slices.Clone(file.File.Nodes), func(n ini.Node) bool { return !isParameter(n) }), nil)
	file.File = file.File.Embed(slices.DeleteFunc(file.File.Nodes, isParameter), file.File.Faults)
	return []*directives.Source{file, &parameters}
}

// poolReader follows include= lines.
type poolReader struct {
	tree    *source.Tree
	syntax  ini.Options
	done    map[string]bool
	open    []string
	count   int
	overrun bool
}

// read gives nothing for a file that has been included already, or that includes itself.
func (r *poolReader) read(part source.Part, depth int) []*directives.Source {
	id := part.Source.Installed
	file := part.Text.Place().File
	if id == "" && file != nil {
		id = r.tree.RealPath(file.Path)
	}
	if depth == 0 && r.done[id] || depth > maxIncludeDepth || slices.Contains(r.open, id) {
		return nil
	}
	if depth > 0 && r.count > maxIncludes {
		if !r.overrun {
			r.overrun = true
			r.tree.Skipped = append(r.tree.Skipped, fmt.Errorf("%s and later includes were not read, as there are more than %d: name the pool files", id, maxIncludes))
		}
		return nil
	}
	r.done[id], r.open, r.count = true, append(r.open, id), r.count+1
	files := part.Parse(r.syntax)
	for _, file := range files {
		file.Includes = map[int][]*directives.Source{}
		for i, node := range file.File.Nodes {
			if node.Kind != ini.Entry || node.Name != "include" || node.Verb != "" || part.Include == nil {
				continue
			}
			pattern, _ := node.Value.Eval(nil)
			for _, included := range part.Include(pattern) {
				file.Includes[i] = append(file.Includes[i], r.read(included, depth+1)...)
			}
		}
	}
	r.open = r.open[:len(r.open)-1]
	return files
}
