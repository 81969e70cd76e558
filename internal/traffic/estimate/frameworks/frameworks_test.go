package frameworks

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/testkit/sourcetree"
	"github.com/apctune/apctune/internal/traffic/estimate/model"
	"github.com/apctune/apctune/internal/traffic/estimate/reach"
)

var expectation = regexp.MustCompile(`(?m)^(likely|possible|unlikely|never|pending|doubt|generated|plugin|tooling|template|data|second-key) (.+)$`)

// Each archive in testdata is an application. The lines before its files say what to expect of it.
func TestApplications(t *testing.T) {
	archives, err := filepath.Glob("testdata/*.txtar")
	if err != nil || len(archives) == 0 {
		t.Fatal("no archives", err)
	}
	for _, name := range archives {
		t.Run(filepath.Base(name), func(t *testing.T) {
			archive, err := os.ReadFile(name)
			if err != nil {
				t.Fatal(err)
			}
			app := inspect(t, string(archive))
			head, _, _ := strings.Cut(string(archive), "\n-- ")
			for _, line := range expectation.FindAllStringSubmatch(head, -1) {
				if !app.holds(t, line[1], line[2]) {
					t.Errorf("not so: %s", line[0])
				}
			}
			if len(app.LowerBounds) != strings.Count(head, "\ndoubt ") {
				t.Errorf("lower bounds: %q", app.LowerBounds)
			}
		})
	}
}

type inspected struct {
	*Knowledge
	tree    *reach.Tree
	chances map[int]float32
}

func inspect(t *testing.T, archive string) inspected {
	t.Helper()
	tree, err := reach.Read(t.Context(), sourcetree.Unpack(t, archive), new(reach.Outlines))
	if err != nil {
		t.Fatal(err)
	}
	app := inspected{Inspect(tree), tree, map[int]float32{}}
	front, _ := tree.FrontController()
	for _, r := range tree.Walker(app.Wiring).From([]int{front}, nil) {
		app.chances[r.File] = r.Chance
	}
	return app
}

func (app inspected) holds(t *testing.T, claim, subject string) bool {
	t.Helper()
	switch claim {
	case "doubt":
		return slices.ContainsFunc(app.LowerBounds, func(text string) bool { return strings.Contains(text, subject) })
	case "pending":
		return slices.ContainsFunc(app.Pending, func(p Pending) bool { return p.Path == app.tree.Root+"/"+subject && p.Bytes > 0 })
	}
	file, ok := app.tree.Find(app.tree.Root + "/" + subject)
	if !ok {
		t.Fatalf("%s is not in the tree", subject)
	}
	chance, role := app.chances[file], app.Roles[file]
	return map[string]bool{
		"likely": chance > 0.75, "possible": chance > 0.15 && chance <= 0.75, "unlikely": chance <= 0.15, "never": chance == 0,
		"generated": role == model.Generated && chance == 1, "plugin": role == model.Plugin, "tooling": role == model.Tooling,
		"template": role == model.Template, "data": role == model.Data, "second-key": app.SecondKey[file],
	}[claim]
}

func TestFoldersAboveTheProjectSayNothing(t *testing.T) {
	tree, err := reach.Read(t.Context(), sourcetree.Unpack(t, "-- test/views/site/index.php --\n")+"/test/views/site", new(reach.Outlines))
	if err != nil {
		t.Fatal(err)
	}
	if known := Inspect(tree); known.Roles[0] != model.Ordinary || known.Limits[0] != 1 {
		t.Errorf("got %+v", known)
	}
}

func TestPatterns(t *testing.T) {
	for _, c := range []struct {
		pattern, path string
		want          bool
	}{
		{"a/*", "a/b", true}, {"a/*", "a/b/c", false}, {"a/**/*", "a/b", true}, {"a/**/*.php", "a/b/c/d.php", true},
		{"**/a/b", "a/a/c", false}, {"ab*ba", "aba", false}, {"a/b", "a", false},
	} {
		if got := matches(strings.Split(c.pattern, "/"), strings.Split(c.path, "/")); got != c.want {
			t.Errorf("%s on %s: %v", c.pattern, c.path, got)
		}
	}
}
