// Package ini reads the files that configure PHP exactly as PHP and its servers do, keeps the position of everything
// in them, and changes a value without touching another byte. It knows no directive.
package ini

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// Dialect is a syntax in which PHP settings are written.
type Dialect string

// The dialects. Parse reads the first five. ParseDockerfile and Embed give files of the last two.
const (
	PHP        Dialect = "ini" // php.ini, conf.d and .user.ini
	Pool       Dialect = "pool"
	Apache     Dialect = "apache"
	Htaccess   Dialect = "htaccess"
	Nginx      Dialect = "nginx"
	Dockerfile Dialect = "dockerfile"
	Embedded   Dialect = "embedded" // a file of another language that spells out some settings
)

// Options say how a file is read.
type Options struct {
	// PHP is the release whose syntax applies, as 100 × major + minor: 802 for PHP 8.2. Zero means 802.
	PHP int
	// Template is set for a file that a template engine renders before PHP sees it.
	Template bool
}

func (o Options) version() int {
	if o.PHP == 0 {
		return 802
	}
	return o.PHP
}

// Span is a range of bytes in a file's source.
type Span struct{ Start, End int }

// Kind is what a node is.
type Kind int

// The kinds of node.
const (
	Trivia   Kind = iota // blanks, line ends and comments
	Section              // [name]
	Entry                // name = value
	BareName             // text with no "=", which PHP drops
	Unread               // what follows a fault
)

// Node is one statement, or the text between two.
type Node struct {
	Kind Kind
	Span Span

	Name     string // of an Entry, BareName or Section
	NameSpan Span
	// Index is the key in name[key], and nil where there are no brackets.
	Index *Value
	Value Value

	// Verb is how a server sets the entry: php_value, php_admin_flag, PHP_VALUE and so on.
	Verb string
	// Block names the Apache or nginx block around the entry, such as "Directory /srv, line 3".
	Block string
	// Modules lists the <IfModule> tests around the entry, each with its "!" if it has one.
	Modules []string
	// Conditional is set if a template, shell or server decides whether the entry is there at all.
	Conditional bool
	// Replaced is set if nginx does not pass the entry on, as a later parameter has the same name.
	Replaced bool
	// NotInherited is set with Replaced if the cause is instead that each location below has parameters of its own.
	NotInherited bool
}

// FaultKind says how a fault shows itself.
type FaultKind string

// The kinds of fault.
const (
	SyntaxError FaultKind = "syntax"    // PHP reports it and reads no further
	Swallowed   FaultKind = "swallowed" // a quote takes in later lines, and nothing is reported
	UTF16       FaultKind = "utf-16"    // PHP finds no setting in the file
	Refused     FaultKind = "refused"   // FPM or the web server does not accept the line
)

// Fault is a place where a file is not read as it looks.
type Fault struct {
	Kind    FaultKind
	Span    Span // where the cause is, which can be far from the line that PHP names
	Message string
	Advice  string
	// Name is the setting on the faulty line, if there is one.
	Name string
	// Placeholder is set if the line holds template syntax, so that the fault may vanish when the file is rendered.
	Placeholder bool
	// Lost holds the entries that PHP misses because of the fault.
	Lost []Node
}

// File is a parsed file. In the PHP and Pool dialects its nodes cover the source from end to end; in the others they
// are only the PHP settings.
type File struct {
	Source  string
	Dialect Dialect
	Options Options
	Nodes   []Node
	Faults  []Fault

	lineStarts []int
	// reparse reads a changed source in the same way.
	reparse func(source string) *File
}

// Parse reads a file. It always succeeds: what is wrong with the text is in Faults.
func Parse(source string, dialect Dialect, options Options) *File {
	return parseText(newText(source, options.Template), dialect, options)
}

func parseText(text *text, dialect Dialect, options Options) *File {
	f := &File{Source: text.source, Dialect: dialect, Options: options, lineStarts: lineStarts(text.source)}
	f.reparse = func(source string) *File { return Parse(source, dialect, options) }
	switch dialect {
	case Pool:
		f.Nodes, f.Faults = parsePool(text, options)
	case Apache, Htaccess:
		f.Nodes, f.Faults = parseApache(text, dialect, options)
	case Nginx:
		f.Nodes, f.Faults = parseNginx(text, options)
	default:
		f.Nodes, f.Faults = parsePHP(text, options)
	}
	return f
}

// Text gives the source within a span.
func (f *File) Text(span Span) string { return f.Source[span.Start:span.End] }

// Position gives the line and column of a byte offset. Both start at 1, and columns count characters.
func (f *File) Position(offset int) (line, column int) {
	line, _ = slices.BinarySearch(f.lineStarts, offset+1)
	before := f.Source[f.lineStarts[line-1]:offset]
	if line == 1 {
		before = strings.TrimPrefix(before, byteOrderMark)
	}
	return line, utf8.RuneCountInString(before) + 1
}

// Line gives a line without its end, or "" if there is none of that number.
func (f *File) Line(number int) string {
	if number < 1 || number > len(f.lineStarts) {
		return ""
	}
	start := f.lineStarts[number-1]
	line := f.Source[start:lineEnd(f.Source, start)]
	if number == 1 {
		return strings.TrimPrefix(line, byteOrderMark)
	}
	return line
}

const byteOrderMark = "\xef\xbb\xbf"

func lineStarts(source string) []int {
	starts := make([]int, 1, strings.Count(source, "\n")+1)
	for at := lineEnd(source, 0); at < len(source); at = lineEnd(source, at) {
		at = afterNewline(source, at)
		starts = append(starts, at)
	}
	return starts
}

// lineEnd finds the first LF or CR from at on, or the end of the source.
func lineEnd(source string, at int) int {
	for at < len(source) && !isNewline(source[at]) {
		at++
	}
	return at
}

func lineStart(source string, at int) int { return strings.LastIndexAny(source[:at], "\r\n") + 1 }

// afterNewline steps over the LF, CR or CRLF that stands at at, if one does.
func afterNewline(source string, at int) int {
	switch {
	case strings.HasPrefix(source[at:], "\r\n"):
		return at + 2
	case at < len(source) && isNewline(source[at]):
		return at + 1
	}
	return at
}

func afterBlanks(source string, at int) int {
	for at < len(source) && isBlank(source[at]) {
		at++
	}
	return at
}

// trimmed narrows a span to leave out blanks at both ends.
func trimmed(source string, span Span) Span {
	span.Start = afterBlanks(source[:span.End], span.Start)
	for span.End > span.Start && isBlank(source[span.End-1]) {
		span.End--
	}
	return span
}

func isBlank(c byte) bool   { return c == ' ' || c == '\t' }
func isNewline(c byte) bool { return c == '\n' || c == '\r' }
