// Package frameworks knows what each framework loads by a name that its PHP source does not spell out: from a list,
// a folder, a YAML file or generated code. Each has one file here. To add one, add a file and a line in Inspect.
package frameworks

import (
	"github.com/apctune/apctune/internal/traffic/estimate/model"
	"github.com/apctune/apctune/internal/traffic/estimate/reach"
)

// Knowledge is what the frameworks of one application add to its source. The lists of flags are by file.
type Knowledge struct {
	reach.Wiring
	Roles     []model.Role
	SecondKey []bool // it is included by a path other than its real one, which takes a second key

	Pending     []Pending
	LowerBounds []string

	// BackEnd holds the files of the admin pages, if URLs show who needs them. UsesBackEnd then tells those URLs.
	BackEnd     []int
	UsesBackEnd func(url string) bool
}

// Pending is a script that is not among the tree's files, such as a template that is yet to be compiled.
type Pending struct {
	Path   string
	Bytes  int64 // of PHP source
	Chance float32
}

// Inspect applies every framework that the application uses.
func Inspect(tree *reach.Tree) *Knowledge {
	p := newProject(tree)
	for _, inspect := range []func(*project){composer, libraries, symfony, laravel, drupal, wordPress, others, templates} {
		inspect(p)
	}
	for file, chance := range p.chances {
		if chance > 0 {
			p.Starts = append(p.Starts, reach.Reached{File: file, Chance: chance})
		}
	}
	return p.Knowledge
}
