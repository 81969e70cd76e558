package source

import (
	"path/filepath"
	"strings"

	"github.com/apctune/apctune/ini"
)

// File is a text file with its content.
type File struct {
	// Path is as the user would type it.
	Path    string
	Content string

	lines *ini.File
}

// Name gives the last element of the path, in lower case.
func (f *File) Name() string { return strings.ToLower(filepath.Base(f.Path)) }

// Dir gives the folder that holds the file.
func (f *File) Dir() string { return filepath.Dir(f.Path) }

// Text gives the whole content. It knows its file even if that is empty, as a setting can be added there.
func (f *File) Text() Text { return Text{f.Content, []run{{from: f.Place(0, len(f.Content))}}} }

// Slice gives part of the content.
func (f *File) Slice(start, end int) Text {
	return newText(f.Content[start:end], f.Place(start, end), inPlace)
}

// Place names a span of the content.
func (f *File) Place(start, end int) Place { return Place{f, ini.Span{Start: start, End: end}} }

// Position gives the line and column of a byte offset. Both start at 1.
func (f *File) Position(offset int) (line, column int) { return f.index().Position(offset) }

// index gives the file without settings. It serves to look up lines.
func (f *File) index() *ini.File {
	if f.lines == nil {
		f.lines = (&ini.File{Source: f.Content}).Embed(nil, nil)
	}
	return f.lines
}
