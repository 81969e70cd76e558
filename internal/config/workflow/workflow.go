// Package workflow reads the ini-values that GitHub workflows and actions give to setup-php.
package workflow

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/templates"
	"github.com/apctune/apctune/internal/config/yamlpos"
)

// maxCombinations bounds the rows of a matrix that are tried for one step.
const maxCombinations = 32

// Read makes a setup of each step that sets PHP up with cache settings.
func Read(tree *source.Tree, found *source.Found) {
	for _, path := range tree.Mentioning {
		file := tree.File(path)
		if file == nil || !strings.Contains(file.Content, "setup-php") || !yamlpos.IsYAML(file.Name()) && !tree.Named(path) {
			continue
		}
		for _, document := range yamlpos.Read(file, found) {
			jobs := []*yamlpos.Node{document.Get("runs")}
			for _, pair := range document.Get("jobs").Pairs() {
				jobs = append(jobs, pair.Value)
			}
			for _, job := range jobs {
				for _, step := range job.Get("steps").Items() {
					if strings.Contains(step.Get("uses").String(), "/setup-php") {
						readStep(found, file, scope{document, job, step})
					}
				}
			}
		}
	}
}

// scope is where a step finds its variables.
type scope struct{ workflow, job, step *yamlpos.Node }

// lookup gives env.NAME, and matrix.NAME for a row. The lists of the matrix are walked side by side, so that each
// value occurs in some row.
func (s scope) lookup(row int) templates.Lookup {
	return func(name string) (source.Text, bool) {
		if key, ok := strings.CutPrefix(name, "matrix."); ok {
			if values := s.matrixValues(key); len(values) > 0 {
				return values[row%len(values)].Text(), true
			}
			return source.Text{}, false
		}
		for _, node := range []*yamlpos.Node{s.step.Get("env", name), s.job.Get("env", name), s.workflow.Get("env", name), s.workflow.At(name + ".default")} {
			if node.IsScalar() {
				return node.Text(), true
			}
		}
		return source.Text{}, false
	}
}

func (s scope) matrixValues(key string) []*yamlpos.Node {
	matrix := s.job.At("strategy.matrix")
	values := slices.Clone(matrix.Get(key).Items())
	for _, included := range matrix.Get("include").Items() {
		values = append(values, included.Get(key))
	}
	return slices.DeleteFunc(values, func(value *yamlpos.Node) bool { return !value.IsScalar() })
}

func readStep(found *source.Found, file *source.File, s scope) {
	seen := map[string]bool{}
	var setups []*source.Setup
	for row := range maxCombinations {
		values := templates.Render(s.step.At("with.ini-values").Text(), s.lookup(row))
		version := source.PHPVersion(templates.Render(s.step.At("with.php-version").Text(), s.lookup(row)).String())
		key := version + " " + values.String()
		if seen[key] || !source.MentionsCache([]byte(values.String())) {
			continue
		}
		seen[key] = true
		// setup-php writes settings of its own, among them a JIT buffer.
		setup := &source.Setup{
			Name: fmt.Sprintf("%s (line %d)", file.Path, s.step.Get("uses").Place().Line()), Home: file.Dir(), Preset: true,
			Parts: []source.Part{source.NewPart(directives.LayerScanDir, iniLines(values))}, Input: directives.Input{Fragment: true},
		}
		setup.Clues.Infer("php", version, "php-version")
		setup.Clues.Infer("sapi", string(directives.CLI), "setup-php")
		setup.Clues.Infer("env", string(directives.Development), "setup-php")
		if runner := s.job.Get("runs-on").String(); strings.HasSuffix(runner, "-arm") {
			setup.Clues.Infer("platform", string(directives.ARM64), "runs-on")
		}
		if coverage := s.step.At("with.coverage"); coverage.String() == "xdebug" && coverage.Place().File != nil {
			setup.Input.Extensions = []directives.Extension{{Name: "xdebug", State: directives.ExtensionLoaded, Place: coverage.Place().ForRules()}}
		}
		setups = append(setups, setup)
	}
	// One list serves every version of a matrix, so a line that some of them lack is no fault.
	differs := func(setup *source.Setup) bool { return setup.Clues.Best("php") != setups[0].Clues.Best("php") }
	for _, setup := range setups {
		setup.Parts[0].Source.Conditional = slices.ContainsFunc(setups, differs)
		found.Add(setup)
	}
}

// iniLines splits a list at the commas and line ends that are not within quotes.
func iniLines(list source.Text) source.Text {
	var lines []source.Text
	start, quote := 0, byte(0)
	text := list.Masked().String() + "\n"
	for at := range len(text) {
		switch c := text[at]; {
		case at == list.Len() || quote == 0 && (c == ',' || c == '\n'):
			if item := list.Slice(start, at).TrimSpace(); item.Len() > 0 && !item.IsOnlyUnknown() {
				lines = append(lines, item, source.Literal("\n"))
			}
			start = at + 1
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		case c == quote:
			quote = 0
		}
	}
	return source.Join(lines...)
}
