package shell

import (
	"path"
	"regexp"
	"strings"

	"mvdan.cc/sh/v3/syntax"

	"github.com/apctune/apctune/internal/config/source"
)

// quoting says what a backslash does in literal text.
type quoting int

const (
	unquoted quoting = iota
	inQuotes
	inDocument
	verbatim
)

func (q quoting) unescape(c byte) (string, bool) {
	if c == '\n' {
		return "", q != verbatim
	}
	special := c == '$' || c == '`' || c == '\\' || c == '"' && q == inQuotes
	return string([]byte{c}), q == unquoted || special && q != verbatim
}

// text expands a word to one string, as in an assignment.
func (sh *shell) text(word *syntax.Word) source.Text {
	if word == nil {
		return source.Text{}
	}
	return sh.join(word.Parts, unquoted)
}

func (sh *shell) join(parts []syntax.WordPart, mode quoting) source.Text {
	var out source.Builder
	for _, part := range parts {
		out.Add(sh.bounded(source.JoinWith(sh.part(part, mode), " "), sh.place(part)))
		if out.Len() > MaxText {
			return sh.bounded(out.Text(), sh.place(part))
		}
	}
	return out.Text()
}

// part expands one part of a word. Only a list, such as "$@", gives other than one text.
func (sh *shell) part(part syntax.WordPart, mode quoting) []source.Text {
	if !sh.descend(sh.place(part)) {
		return nil
	}
	defer func() { sh.depth-- }()
	text := unknown("_", sh.place(part))
	switch p := part.(type) {
	case *syntax.Lit:
		text = sh.script.Aligned(int(p.Pos().Offset()), p.Value).Unescaped(mode.unescape)
	case *syntax.SglQuoted:
		text = sh.singleQuoted(p)
	case *syntax.DblQuoted:
		if len(p.Parts) == 1 {
			return sh.part(p.Parts[0], inQuotes)
		}
		text = sh.join(p.Parts, inQuotes)
	case *syntax.ParamExp:
		return sh.parameter(p, mode)
	case *syntax.CmdSubst:
		text = sh.capture(func() { sh.subshell(func() Status { return sh.list(p.Stmts, false) }) }).TrimRight("\n")
	case *syntax.ArithmExp:
		text = sh.sum(p.X, sh.spelling(p).Place())
	}
	return []source.Text{text}
}

func (sh *shell) singleQuoted(p *syntax.SglQuoted) source.Text {
	start := int(p.Pos().Offset()) + 1
	switch {
	case !p.Dollar:
		return sh.script.Aligned(start, p.Value)
	case sh.dialect == Dash: // it lacks $'...', and keeps the dollar sign
		return sh.script.Aligned(start-1, "$"+p.Value)
	}
	return sh.script.Aligned(start+1, p.Value).Unescaped(func(c byte) (string, bool) {
		if c == '\'' || c == '"' {
			return string(c), true
		}
		return printedEscape(c)
	})
}

// fields expands words to the arguments of a command.
func (sh *shell) fields(words []*syntax.Word) (fields []source.Text) {
	for _, word := range words {
		var s splitter
		for _, part := range word.Parts {
			s.add(part, sh.part(part, unquoted))
		}
		s.end()
		for _, field := range s.fields {
			for _, field := range braces(sh.bounded(field, sh.place(word)), s.hasBraces && sh.dialect != Dash && sh.dialect != Ash) {
				fields = append(fields, sh.glob(field, s.hasPattern)...)
			}
		}
		if !sh.Spend(len(s.fields), sh.place(word)) {
			return nil
		}
	}
	return fields
}

// splitter splits the results of unquoted expansions at blanks.
type splitter struct {
	fields                []source.Text
	current               source.Builder
	started               bool
	hasPattern, hasBraces bool
}

func (s *splitter) add(part syntax.WordPart, texts []source.Text) {
	for i, text := range texts {
		if i > 0 {
			s.end()
		}
		switch p := part.(type) {
		case *syntax.Lit:
			s.hasPattern = s.hasPattern || strings.ContainsAny(p.Value, "*?")
			s.hasBraces = s.hasBraces || strings.Contains(p.Value, "{")
			s.extend(text)
		case *syntax.SglQuoted, *syntax.DblQuoted:
			s.extend(text)
		default:
			s.split(text)
		}
	}
}

func (s *splitter) extend(text source.Text) {
	s.current.Add(text)
	s.started = true
}

func (s *splitter) split(text source.Text) {
	for start := 0; start < text.Len() && len(s.fields) <= MaxSteps; {
		length := strings.IndexAny(text.String()[start:], " \t\n")
		if length < 0 {
			s.extend(text.From(start))
			return
		}
		if length > 0 {
			s.extend(text.Slice(start, start+length))
		}
		s.end()
		start += length + 1
	}
}

func (s *splitter) end() {
	if s.started {
		s.fields = append(s.fields, s.current.Text())
	}
	s.current, s.started = source.Builder{}, false
}

var bracePattern = regexp.MustCompile(`\{[^{}]*,[^{}]*\}`)

// braces expands bash's php-{fpm,opcache}, for up to MaxTurns results.
func braces(field source.Text, enabled bool) []source.Text {
	fields := []source.Text{field}
	for i := 0; enabled && i < len(fields) && len(fields) < MaxTurns && field.Len() < maxPath; {
		whole := fields[i]
		match := bracePattern.FindStringIndex(whole.String())
		if match == nil {
			i++
			continue
		}
		after := append([]source.Text{}, fields[i+1:]...)
		fields = fields[:i]
		for rest, more := whole.Slice(match[0]+1, match[1]-1), true; more; {
			var choice source.Text
			choice, rest, more = rest.Cut(",")
			fields = append(fields, source.Join(whole.Slice(0, match[0]), choice, whole.From(match[1])))
		}
		fields = append(fields, after...)
	}
	return fields
}

// glob gives the known files that a pattern matches. Without any it gives the pattern.
func (sh *shell) glob(field source.Text, enabled bool) (matches []source.Text) {
	if !enabled || !strings.ContainsAny(field.String(), "*?") || strings.Contains(field.String(), "=") {
		return []source.Text{field}
	}
	for _, name := range sh.FS.Glob(sh.path(field)) {
		if !path.IsAbs(field.String()) {
			name = strings.TrimPrefix(name, strings.TrimSuffix(sh.dir, "/")+"/")
		}
		matches = append(matches, source.StandIn(name, field.Place()))
	}
	if !sh.Spend(len(matches), field.Place()) || len(matches) == 0 {
		return []source.Text{field}
	}
	return matches
}
