package source

import (
	"fmt"
	"path/filepath"

	"github.com/apctune/apctune/ini"
)

// Rendering is a template as some tool would fill it in.
type Rendering struct {
	// Name tells several renderings of one template apart. It is "" for the one with the default values.
	Name string
	Text Text
	// Installed is where the result is put, if that is known.
	Installed string
	Clues     Clues
}

// Found collects what the sources find. A source sees what those before it have found.
type Found struct {
	Setups []*Setup
	Hints  []Hint
	// Notes tell the user why a file, or a part of one, could not be followed.
	Notes []Remark
	// Unread holds places that set a cache directive in a way that was not followed, each with the reason.
	Unread []Remark
	// Renderings holds, by a template's path, what a source that knows its variables has made of it.
	Renderings map[string][]Rendering

	taken map[string]bool
	// whole and lines hold the files and the single lines that are judged or understood.
	whole map[*File]bool
	lines map[fileLine]bool
}

type fileLine struct {
	file *File
	line int
}

// Add records a setup. Its lines count as judged, and the files that hold their text are taken.
func (f *Found) Add(setup *Setup) {
	f.Setups = append(f.Setups, setup)
	f.record(setup.Parts)
}

// Extend adds parts to a setup that is already recorded.
func (f *Found) Extend(setup *Setup, parts ...Part) {
	setup.Parts = append(setup.Parts, parts...)
	f.record(parts)
}

func (f *Found) record(parts []Part) {
	for _, part := range parts {
		for _, file := range part.Text.Files() {
			f.Take(file)
		}
		// In a server's file only some lines are about PHP. Those count once the file is parsed.
		if Dialect(part.Source.Layer) == ini.PHP || part.Text.WholeFile() == nil {
			f.Understand(part.Text)
		}
	}
}

// Take keeps later sources from reading a file as a configuration of its own.
func (f *Found) Take(file *File) {
	if f.taken == nil {
		f.taken = map[string]bool{}
	}
	f.taken[filepath.Clean(file.Path)] = true
}

// Taken reports whether an earlier source has used the file at a path.
func (f *Found) Taken(path string) bool { return f.taken[filepath.Clean(path)] }

// Hint records evidence for the loose files around a folder.
func (f *Found) Hint(folder string, clues Clues) {
	f.Hints = append(f.Hints, Hint{Folder: folder, Clues: clues})
}

// Note tells the user why something could not be followed, such as bad YAML. Only a file's first note is shown.
func (f *Found) Note(at Place, format string, args ...any) {
	f.Notes = append(f.Notes, Remark{at, fmt.Sprintf(format, args...)})
}

// Skip lists a place as not read. There is no need to call it for a line that names a directive: every such line
// that is neither in a Part nor understood is listed.
func (f *Found) Skip(at Place, reason string) { f.Unread = append(f.Unread, Remark{at, reason}) }

// Understand keeps the lines of a text from being listed as not read. It is for text that was followed although it
// is in no Part, such as a file that the build removes.
func (f *Found) Understand(text Text) {
	if f.lines == nil {
		f.whole, f.lines = map[*File]bool{}, map[fileLine]bool{}
	}
	if file := text.WholeFile(); file != nil {
		f.whole[file] = true
		return
	}
	for place := range text.Places() {
		last, _ := place.File.Position(max(place.Span.End-1, place.Span.Start))
		for line := place.Line(); line <= last; line++ {
			f.lines[fileLine{place.File, line}] = true
		}
	}
}

// Covers reports whether the line of a place is in a Part, or understood.
func (f *Found) Covers(at Place) bool {
	return f.whole[at.File] || f.lines[fileLine{at.File, at.Line()}]
}

// CoversAny reports whether any line is.
func (f *Found) CoversAny() bool { return len(f.whole)+len(f.lines) > 0 }

// CoversAll reports whether a whole file is.
func (f *Found) CoversAll(file *File) bool { return f.whole[file] }

// Render records one way in which a template is filled in.
func (f *Found) Render(template *File, rendering Rendering) {
	if f.Renderings == nil {
		f.Renderings = map[string][]Rendering{}
	}
	f.Renderings[template.Path] = append(f.Renderings[template.Path], rendering)
}
