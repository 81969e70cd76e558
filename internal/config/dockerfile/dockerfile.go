// Package dockerfile splits a Dockerfile into instructions, as BuildKit does.
package dockerfile

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/source"
)

// Instruction is one instruction, with its continued lines joined.
type Instruction struct {
	Keyword string // in upper case
	Place   source.Place
	// Flags are the words such as --from=build that follow the keyword.
	Flags     []source.Text
	Arguments source.Text
	Documents []Document
}

// Document is a here-document.
type Document struct {
	// Opener is the <<WORD in the arguments.
	Opener string
	Name   string
	// Body is the text as written, and Closer the line after it.
	Body, Closer source.Text
	Quoted       bool
	StripsTabs   bool
}

// File is a parsed Dockerfile.
type File struct {
	Instructions []Instruction
	// Escape is the backslash, unless a line at the top chooses the backtick.
	Escape byte
}

// IsName reports whether a file's name, in lower case, is one that Dockerfiles have.
func IsName(name string) bool {
	words := strings.FieldsFunc(name, func(r rune) bool { return r == '.' || r == '-' || r == '_' })
	return (slices.Contains(words, "dockerfile") || slices.Contains(words, "containerfile")) && !source.IsProse(name) &&
		!slices.Contains([]string{".dockerignore", ".go", ".php", ".js", ".ts", ".py", ".rb", ".sh", ".ps1", ".yml", ".yaml", ".json"}, filepath.Ext(name))
}

var (
	fromLine    = source.Pattern(`(?m)^FROM[ \t]+\S`)
	buildLine   = source.Pattern(`(?m)^(RUN|COPY|ENV|CMD)[ \t]+\S`)
	firstLine   = source.Pattern(`^(\s*#([^!].*)?\n)*\s*(FROM|ARG|RUN|COPY|ENV)[ \t]`)
	escapeLine  = source.Pattern("(?i)^(#.*=.*\n)*#\\s*escape\\s*=\\s*`")
	openerStart = source.Pattern(`^<<(-?)[ \t]*(?:"([^"]+)"|'([^']+)'|(\\?)([A-Za-z_0-9][\w.-]*))`)
)

// LooksLike reports whether a text is a Dockerfile, or a piece of one, whatever its name.
func LooksLike(content string) bool {
	return firstLine().MatchString(content[:min(len(content), 8<<10)]) &&
		(fromLine().MatchString(content) && buildLine().MatchString(content) || strings.Contains("\n"+content, "\nRUN "))
}

// maxUnclosed bounds the searches for the end of a here-document that has none, as each reads the rest of the file.
const maxUnclosed = 50

type parser struct {
	lines    []source.Text // without their line ends
	next     int
	escape   byte
	unclosed int
}

// Parse always succeeds. A line that is no instruction gets a keyword that nothing knows.
func Parse(text source.Text) File {
	if text.HasPrefix("\ufeff") {
		text = text.From(len("\ufeff"))
	}
	p := parser{escape: '\\'}
	if escapeLine().MatchString(text.String()) {
		p.escape = '`'
	}
	for line := range text.Lines() {
		p.lines = append(p.lines, line.TrimRight("\r\n"))
	}
	file := File{Escape: p.escape}
	for p.next < len(p.lines) {
		if line := p.joinedLine(); line.Len() > 0 {
			file.Instructions = append(file.Instructions, p.instruction(line))
		}
	}
	return file
}

// joinedLine leaves out comments and empty lines, also between continued lines.
func (p *parser) joinedLine() source.Text {
	var joined source.Builder
	for p.next < len(p.lines) {
		line := p.lines[p.next].TrimRight(" \t")
		p.next++
		if line.Len() == 0 || line.TrimSpace().HasPrefix("#") {
			continue
		}
		if line.String()[line.Len()-1] != p.escape {
			joined.Add(line)
			break
		}
		joined.Add(line.Slice(0, line.Len()-1))
	}
	return joined.Text().TrimSpace()
}

// CutWord splits off the first word.
func CutWord(text source.Text) (word, rest source.Text) {
	end := strings.IndexAny(text.String(), " \t")
	if end < 0 {
		return text, source.Text{}
	}
	return text.Slice(0, end), text.From(end).TrimLeft(" \t")
}

// maxFlags is more than any instruction has.
const maxFlags = 100

func (p *parser) instruction(line source.Text) Instruction {
	keyword, rest := CutWord(line)
	in := Instruction{Keyword: strings.ToUpper(keyword.String()), Place: line.Place()}
	for rest.HasPrefix("--") && len(in.Flags) < maxFlags {
		var flag source.Text
		flag, rest = CutWord(rest)
		in.Flags = append(in.Flags, flag)
	}
	in.Arguments = rest
	if slices.Contains([]string{"RUN", "COPY", "ADD", "ONBUILD"}, in.Keyword) {
		for _, document := range openers(rest.String()) {
			if p.readBody(&document) {
				in.Documents = append(in.Documents, document)
			}
		}
	}
	return in
}

// openers finds each <<WORD that stands outside quotes and arithmetic.
func openers(line string) (documents []Document) {
	closer := ""
	for at := 0; at < len(line); at++ {
		switch rest := line[at:]; {
		case rest[0] == '\\' && closer != "'":
			at++
		case closer != "":
			if strings.HasPrefix(rest, closer) {
				closer = ""
			}
		case rest[0] == '"' || rest[0] == '\'':
			closer = rest[:1]
		case strings.HasPrefix(rest, "$(("):
			closer = ")"
		case strings.HasPrefix(rest, "<<<"):
			at += 2
		case strings.HasPrefix(rest, "<<"):
			if m := openerStart().FindStringSubmatch(rest); m != nil {
				documents = append(documents, Document{Opener: m[0], Name: m[2] + m[3] + m[5], Quoted: m[2]+m[3]+m[4] != "", StripsTabs: m[1] != ""})
				at += len(m[0]) - 1
			}
		}
	}
	return documents
}

func (p *parser) readBody(d *Document) bool {
	if p.unclosed > maxUnclosed {
		return false
	}
	length := slices.IndexFunc(p.lines[p.next:], func(line source.Text) bool {
		return line.String() == d.Name || d.StripsTabs && strings.TrimLeft(line.String(), "\t") == d.Name
	})
	if length < 0 {
		p.unclosed++
		return false
	}
	var body source.Builder
	for _, line := range p.lines[p.next : p.next+length] {
		body.Add(line)
		body.AddLiteral("\n")
	}
	d.Body, d.Closer = body.Text(), p.lines[p.next+length]
	p.next += length + 1
	return true
}

// FlagValues gives the value of each --name= flag.
func (in Instruction) FlagValues(name string) (values []source.Text) {
	for _, flag := range in.Flags {
		if key, value, _ := flag.Cut("="); key.String() == "--"+name {
			values = append(values, value)
		}
	}
	return values
}

// List gives the arguments if they are written as a JSON list of strings.
func (in Instruction) List() (words []source.Text, isList bool) {
	var plain []string
	if !in.Arguments.HasPrefix("[") || json.Unmarshal([]byte(in.Arguments.String()), &plain) != nil {
		return nil, false
	}
	content, at := in.Arguments.String(), 0
	for _, word := range plain {
		at += strings.IndexByte(content[at:], '"') + 1
		words = append(words, in.Arguments.Aligned(at, word))
		for ; at < len(content) && content[at] != '"'; at++ {
			if content[at] == '\\' {
				at++
			}
		}
		at = min(at+1, len(content))
	}
	return words, true
}
