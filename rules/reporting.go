package rules

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
)

const (
	kilobyte = 1 << 10
	megabyte = 1 << 20
	gigabyte = 1 << 30
)

// report adds a finding of the running rule. The zero place is for a finding that no file causes.
func (p *pass) report(at directives.Place, directive, message, advice string) *Finding {
	f := &Finding{Rule: p.rule.Name, Severity: p.rule.Severity, Directive: directive, Message: message, Advice: advice}
	if at.Source != nil {
		f.File, f.source, f.conditional = at.Source.Path, at.Source, at.Source.Conditional
		f.Line, f.Column = at.Position()
		f.Source = at.Source.File.Line(f.Line)
		text := at.Text()
		if end := strings.IndexAny(text, "\r\n"); end >= 0 {
			text = text[:end]
		}
		f.EndColumn = f.Column + utf8.RuneCountInString(text)
	}
	p.findings = append(p.findings, f)
	return f
}

func (p *pass) onName(a *line, message, advice string) *Finding {
	return p.onLine(a, a.NamePlace(), message, advice)
}

func (p *pass) onValue(a *line, message, advice string) *Finding {
	return p.onLine(a, a.ValuePlace(), message, advice)
}

func (p *pass) onLine(a *line, at directives.Place, message, advice string) *Finding {
	f := p.report(at, a.Name, p.standalone(a, message, advice), advice)
	f.conditional = a.Conditional()
	return f
}

// standalone makes a message about a running server name its setting, since the reader may see no line of a file.
func (p *pass) standalone(a *line, message, advice string) string {
	if p.in.Live == nil || strings.Contains(message, a.Name) || strings.Contains(advice, a.Name) {
		return message
	}
	return a.Name + "=" + a.Raw + ": " + message
}

// onSetting reports on a directive's own line if the view has one, and else on a related line.
func (p *pass) onSetting(view *directives.View, directive string, related *line, message, advice string) *Finding {
	if a := view.Winner(directive); a != nil && !a.Source.Stock {
		return p.onValue(a, message, advice)
	}
	f := p.report(related.NamePlace(), directive, message, advice)
	f.conditional = related.Conditional()
	return f
}

// textSource lets findings point into a file of no dialect. Only the index of its lines is of use.
func textSource(file File) *directives.Source {
	return &directives.Source{Path: file.Path, File: ini.Parse(file.Text, ini.Apache, ini.Options{})}
}

func placeIn(source *directives.Source, start, end int) directives.Place {
	return directives.Place{Source: source, Span: ini.Span{Start: start, End: end}}
}

// noteIf makes the finding a note, as when it hangs on a guess.
func (f *Finding) noteIf(condition bool) *Finding {
	if condition {
		f.Severity = Note
	}
	return f
}

// warningIf makes an error a warning.
func (f *Finding) warningIf(condition bool) *Finding {
	if condition {
		f.Severity = min(f.Severity, Warning)
	}
	return f
}

// fixWith offers to store another string, if the line spells its value out and can be changed safely.
func (f *Finding) fixWith(a *line, stored string) *Finding {
	if stored == "" || !a.Node.Value.IsLiteral() {
		return f
	}
	f.Fix = &Fix{Value: stored, Line: a}
	return f
}

// deleteIf offers to remove a line, if the condition holds and the line is certainly there.
func (f *Finding) deleteIf(condition bool, a *line) *Finding {
	if condition && !a.Conditional() {
		f.Fix = &Fix{Line: a, Delete: true}
	}
	return f
}

// where names a line in a message about another.
func where(a, from *line) string {
	if a.Source.Stock {
		return a.Source.Path
	}
	if a.Source.Path == from.Source.Path {
		return fmt.Sprintf("line %d", a.NamePlace().Line())
	}
	return fmt.Sprintf("%s:%d", a.Source.Path, a.NamePlace().Line())
}

// valueOf gives a sound line's value in words.
func valueOf(a *line) string { return a.Directive.Describe(a.Reading) }

func size(bytes int64) string { return directives.FormatBytes(bytes) }

// listed joins a few words for a sentence, and counts the rest.
func listed(words []string) string {
	const most = 3
	switch last := len(words) - 1; {
	case last < 1:
		return strings.Join(words, "")
	case last >= most:
		return fmt.Sprintf("%s and %d more", strings.Join(words[:most-1], ", "), len(words)-most+1)
	default:
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
}
