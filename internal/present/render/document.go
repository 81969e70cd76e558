// Package render holds the one document that commands fill, and a writer for each format.
//
// A document holds text as it came from files, logs and servers. Each writer escapes it.
package render

import (
	"fmt"
	"io"
	"slices"

	"github.com/apctune/apctune/rules"
)

// Document is a result, ready for any format. Put the answer first.
type Document struct {
	Title  string // the heading of a Markdown or HTML page; text starts with the first block
	Blocks []Block
	Data   Table // what CSV gives: plain numbers under their JSON names
}

// Block is one part of a document.
type Block interface{ isBlock() }

// Tone says how a verdict or a figure should strike the reader.
type Tone uint8

// The tones.
const (
	Neutral Tone = iota
	Good
	Unsure
	Bad
)

// Verdict is the answer: one sentence, and those that qualify it.
type Verdict struct {
	Tone    Tone
	Text    string
	Details []string
}

// Part starts one of several subjects of a document, such as a server.
type Part string

// Heading starts a section.
type Heading string

// Paragraph is running text.
type Paragraph string

// List is a bulleted list.
type List []string

// Code is lines to copy as they are.
type Code []string

// Figure is a labelled value. Meaning is optional.
type Figure struct{ Label, Value, Meaning string }

// Figures is a column of labelled values.
type Figures []Figure

// Findings are shown in the order given, each with its source line.
type Findings []rules.Finding

// NoteKind says who needs to read a note.
type NoteKind uint8

// The kinds of note.
const (
	Caution NoteKind = iota // may change what the reader does
	Basis                   // says how far to trust the result; text shows it only if verbose
	Detail                  // changes no decision; shown only if verbose
)

// Note is a remark beside a result.
type Note struct {
	Kind NoteKind
	Text string
}

// Notes brings its own heading. A repeated note is shown once.
type Notes []Note

// NotesOf gives texts one kind.
func NotesOf(kind NoteKind, texts ...string) Notes {
	notes := make(Notes, len(texts))
	for i, text := range texts {
		notes[i] = Note{kind, text}
	}
	return notes
}

// More holds blocks that a terminal has no room for. HTML always shows them, and other formats only if verbose.
type More []Block

func (Verdict) isBlock()   {}
func (Part) isBlock()      {}
func (Heading) isBlock()   {}
func (Paragraph) isBlock() {}
func (List) isBlock()      {}
func (Code) isBlock()      {}
func (Figures) isBlock()   {}
func (Findings) isBlock()  {}
func (Notes) isBlock()     {}
func (More) isBlock()      {}
func (Table) isBlock()     {}

// Add appends blocks. Writers leave out the empty ones.
func (d *Document) Add(blocks ...Block) { d.Blocks = append(d.Blocks, blocks...) }

// Options says how to write a document.
type Options struct {
	Format  Format
	Color   bool
	Verbose bool
}

// writers has an entry for each format.
var writers = map[Format]func(io.Writer, Document, Options) error{
	FormatText:     writeText,
	FormatMarkdown: writeMarkdown,
	FormatHTML:     writeHTML,
	FormatCSV:      func(w io.Writer, d Document, _ Options) error { return d.Data.Write(w, FormatCSV) },
}

// Write prints the document.
func (d Document) Write(w io.Writer, options Options) error {
	write, known := writers[options.Format]
	if !known {
		return fmt.Errorf("this result has no %s form", options.Format)
	}
	return write(w, d, options)
}

// Notes gives the notes that text would show.
func (d Document) Notes(verbose bool) Notes {
	var all Notes
	for _, block := range shown(d.Blocks, Options{Format: FormatText, Verbose: verbose}) {
		if notes, is := block.(Notes); is {
			all = append(all, notes...)
		}
	}
	return all
}

// shown unfolds More, and drops what is empty or is not for this format.
func shown(blocks []Block, options Options) []Block {
	var kept []Block
	for _, block := range blocks {
		switch b := block.(type) {
		case More:
			if options.Verbose || options.Format == FormatHTML {
				kept = append(kept, shown(b, options)...)
			}
		case Notes:
			kept = append(kept, b.shown(options))
		default:
			kept = append(kept, block)
		}
	}
	return slices.DeleteFunc(kept, isEmpty)
}

func (n Notes) shown(options Options) Notes {
	var kept Notes
	seen := map[string]bool{"": true}
	for _, note := range n {
		wanted := options.Verbose || note.Kind == Caution || note.Kind == Basis && options.Format != FormatText
		if wanted && !seen[note.Text] {
			seen[note.Text] = true
			kept = append(kept, note)
		}
	}
	return kept
}

func isEmpty(block Block) bool {
	switch b := block.(type) {
	case Paragraph:
		return b == ""
	case List:
		return len(b) == 0
	case Code:
		return len(b) == 0
	case Figures:
		return len(b) == 0
	case Findings:
		return len(b) == 0
	case Notes:
		return len(b) == 0
	case Table:
		return len(b.Rows) == 0
	case Timeline:
		return len(b.Series) == 0
	case Curve:
		return len(b.Points) == 0
	case Breakdown:
		return len(b.Shares) == 0
	}
	return block == nil
}
