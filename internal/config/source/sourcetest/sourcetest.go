// Package sourcetest runs sources of configuration on files in memory, and describes what they find.
package sourcetest

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/config/source"
)

// Files splits a text in which a line "-- PATH --" starts each file.
func Files(archive string) map[string]string {
	files, path := map[string]string{}, ""
	for line := range strings.Lines(archive) {
		if name, ok := strings.CutPrefix(line, "-- "); ok && strings.HasSuffix(name, " --\n") {
			path = strings.TrimSuffix(name, " --\n")
			files[path] = ""
		} else if path != "" {
			files[path] += line
		}
	}
	return files
}

// Describe gives a line for each setup, setting, unread place and note. A setting has the position of its value, and
// is followed by "?" if it is conditional and by "!" if a fix may not change it.
func Describe(t testing.TB, files map[string]string, sources ...source.Func) string {
	t.Helper()
	tree, found := source.MemoryTree(files), &source.Found{}
	if err := tree.Search(nil, nil); err != nil {
		t.Fatal(err)
	}
	for _, read := range sources {
		read(tree, found)
	}
	var out strings.Builder
	for _, setup := range found.Setups {
		fmt.Fprintln(&out, title(setup))
		for _, part := range setup.Parts {
			for _, file := range part.Parse(ini.Options{}) {
				describeFile(&out, file)
			}
		}
	}
	for _, place := range found.Unread {
		fmt.Fprintf(&out, "unread %s:%d\n", filepath.ToSlash(place.File.Path), place.Line())
	}
	for _, note := range found.Notes {
		if note.File != nil {
			fmt.Fprintf(&out, "note %s:%d\n", filepath.ToSlash(note.File.Path), note.Line())
		}
	}
	return out.String()
}

func title(setup *source.Setup) string {
	words := []string{filepath.ToSlash(setup.Name)}
	for _, field := range []string{"php", "sapi", "env"} {
		if clue := setup.Clues.Best(field); clue.Certainty == directives.Inferred {
			words = append(words, clue.Value)
		}
	}
	return strings.Join(words, " ")
}

func describeFile(out *strings.Builder, file *directives.Source) {
	for _, node := range file.File.Nodes {
		// Text panics on a span outside the file, which is what the fuzzers look for.
		_, _, _ = file.File.Text(node.Span), file.File.Text(node.NameSpan), file.File.Text(node.Value.Span)
		if node.Kind != ini.Entry || file.Stock {
			continue
		}
		value, _ := node.Value.Eval(nil)
		switch {
		case node.Value.Placeholder:
			value = "(unknown)"
		case node.Value.Indirect:
			value += " !"
		}
		if node.Conditional || file.Conditional {
			value += " ?"
		}
		line, column := file.File.Position(node.Value.Span.Start)
		fmt.Fprintf(out, "  %s:%d:%d %s %s=%s\n", filepath.ToSlash(file.Path), line, column, file.Layer, node.Name, value)
	}
}

// Check compares the description of an archive with what is wanted.
func Check(t testing.TB, archive, want string, sources ...source.Func) {
	t.Helper()
	if got := Describe(t, Files(archive), sources...); got != strings.TrimPrefix(want, "\n") {
		t.Errorf("got\n%swant%s", got, want)
	}
}

// Fuzz changes one file of an archive at a time, and checks that the sources come to an end with sound places.
func Fuzz(f *testing.F, archive string, sources ...source.Func) {
	for path, content := range Files(archive) {
		f.Add(path, content)
	}
	f.Fuzz(func(t *testing.T, path, content string) {
		files := Files(archive)
		if _, known := files[path]; known {
			files[path] = content
			Describe(t, files, sources...)
		}
	})
}
