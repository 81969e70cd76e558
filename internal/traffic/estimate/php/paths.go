package php

import (
	"path"
	"strconv"
	"strings"
)

// Pattern is a path as far as the source spells it out. It may hold Unknown, and constants between ConstantMarks.
type Pattern string

// The marks in a Pattern.
const (
	Unknown      = "*"
	ConstantMark = "\x00"
)

// ownFolder and ownPath stand for __DIR__ and __FILE__, so that one outline serves every copy of a file.
const (
	ownFolder = "/\x01"
	ownPath   = "/\x02"
)

// In gives the pattern as it reads in the file at an absolute path with forward slashes.
func (p Pattern) In(file string) string {
	return strings.ReplaceAll(strings.ReplaceAll(string(p), ownFolder, path.Dir(file)), ownPath, file)
}

// Limits that keep generated or hostile code from costing more than its length.
const (
	longestPattern = 1024
	maxTerms       = 16
	maxNesting     = 4
)

type pathValue struct {
	pattern string
	globbed bool
}

// IsScriptName reports whether a file's name is that of PHP code.
func IsScriptName(name string) bool {
	switch path.Ext(name) {
	case ".php", ".inc", ".phtml", ".php5", ".module", ".theme", ".install", ".engine", ".profile", ".ctp":
		return true
	}
	return false
}

func (s *Scanner) addPath(value pathValue, included bool) {
	unit := &s.outline.Units[s.next.unit]
	unit.Paths = append(unit.Paths, PathRef{Pattern(value.pattern), s.next.guards, included, value.globbed})
}

func (s *Scanner) include() {
	value, end := s.expression(1, 0)
	s.pathEnd, value.globbed = s.at+end, value.globbed || s.next.inLoop && s.listsFolder
	s.addPath(value, true)
}

// namedPath notes a path that code may include later, out of our sight.
func (s *Scanner) namedPath() {
	if s.at < s.pathEnd {
		return
	}
	value, end := s.expression(0, 0)
	s.pathEnd = s.at + end
	if IsScriptName(value.pattern) {
		s.addPath(value, false)
	} else if s.isComposerMap && strings.HasPrefix(value.pattern, "/") {
		s.outline.Folders = append(s.outline.Folders, Pattern(value.pattern))
	}
}

func (s *Scanner) assignment() {
	if s.kind(1) != '=' {
		return
	}
	if !s.mayBePath(2) {
		delete(s.variables, string(s.word(0)))
		return
	}
	value, _ := s.expression(2, 0)
	s.variables[string(s.word(0))] = value
}

// mayBePath saves evaluating the many expressions that plainly are not paths.
func (s *Scanner) mayBePath(offset int) bool {
	switch s.kind(offset) {
	case text, template:
		return len(s.word(offset)) < longestPattern && strings.ContainsAny(string(s.word(offset)), "/.")
	case name:
		if s.kind(offset+1) == '(' && s.kind(s.closing(offset+1)+1) == '.' {
			return true
		}
		return s.kind(offset+1) == '.' || s.is(offset, "__DIR__") || s.is(offset, "dirname") || s.is(offset, "realpath") || s.is(offset, "glob")
	}
	return s.kind(offset) == variable && s.kind(offset+1) == '.'
}

// loopVariable follows foreach (glob(...) as $file).
func (s *Scanner) loopVariable() {
	end := s.closing(1)
	if s.kind(end-1) != variable {
		return
	}
	delete(s.variables, string(s.word(end-1)))
	if s.is(2, "glob") || s.kind(2) == variable && s.variables[string(s.word(2))].globbed {
		s.variables[string(s.word(end-1))], _ = s.expression(2, 0)
	}
}

func (s *Scanner) constant() {
	nameAt, valueAt := 2, 4 // define('NAME', value)
	if s.is(0, "const") {
		nameAt, valueAt = 1, 3
	}
	if s.next.isClassBody || s.kind(valueAt-1) != ',' && s.kind(valueAt-1) != '=' {
		return
	}
	if value, _ := s.expression(valueAt, 0); value.pattern != Unknown {
		s.outline.Constants = append(s.outline.Constants, Constant{string(s.word(nameAt)), Pattern(value.pattern)})
	}
}

// expression evaluates a concatenation, and gives the offset after it.
func (s *Scanner) expression(offset, nesting int) (value pathValue, end int) {
	for range maxTerms {
		term, after := s.term(offset, nesting)
		value.pattern, value.globbed, end = value.pattern+term.pattern, value.globbed || term.globbed, after
		if len(value.pattern) > longestPattern {
			return pathValue{pattern: Unknown}, end
		}
		if s.kind(end) != '.' {
			break
		}
		offset = end + 1
	}
	return value, end
}

func (s *Scanner) term(offset, nesting int) (value pathValue, end int) {
	word, next := s.word(offset), s.kind(offset+1)
	switch kind := s.kind(offset); {
	case len(word) > longestPattern || nesting > maxNesting:
	case kind == text:
		return pathValue{pattern: string(word)}, offset + 1
	case kind == template:
		return pathValue{pattern: s.interpolate(string(word))}, offset + 1
	case kind == '(':
		value, _ = s.expression(offset+1, nesting+1)
		return value, s.closing(offset) + 1
	case kind == name && next == '(':
		return s.call(offset, nesting), s.closing(offset+1) + 1
	case kind == name && next != doubleColon:
		return pathValue{pattern: constantValue(string(word))}, offset + 1
	case kind == variable && next != arrow && next != '[':
		if value, ok := s.variables[string(word)]; ok {
			return value, offset + 1
		}
	}
	return pathValue{pattern: Unknown}, s.chainEnd(offset + 1)
}

// chainEnd passes over ->member, ::member, [index] and (arguments).
func (s *Scanner) chainEnd(offset int) int {
	for range maxTerms {
		switch kind := s.kind(offset); {
		case kind == arrow || kind == doubleColon:
			offset += 2
		case kind == '[' && s.kind(offset+2) == ']':
			offset += 3
		case kind == '(':
			offset = s.closing(offset) + 1
		}
	}
	return offset
}

func constantValue(name string) string {
	name = strings.TrimPrefix(name, `\`)
	switch name {
	case "__DIR__":
		return ownFolder
	case "__FILE__":
		return ownPath
	case "DIRECTORY_SEPARATOR":
		return "/"
	}
	return ConstantMark + name + ConstantMark
}

func (s *Scanner) call(offset, nesting int) pathValue {
	argument, end := s.expression(offset+2, nesting+1)
	switch function := strings.TrimPrefix(string(s.word(offset)), `\`); {
	case function == "dirname":
		levels := 1
		if s.kind(end) == ',' {
			levels, _ = strconv.Atoi(string(s.word(end + 1)))
		}
		argument.pattern += strings.Repeat("/..", min(max(levels, 1), maxTerms))
	case function == "glob":
		argument.globbed = true
	case argument.pattern == ownPath: // as in plugin_dir_path(__FILE__)
		argument.pattern = ownFolder + "/"
	case strings.HasSuffix(function, "path") && strings.HasPrefix(argument.pattern, "/"):
	case IsScriptName(argument.pattern):
		argument.pattern = Unknown + argument.pattern
	default:
		argument.pattern = Unknown
	}
	return argument
}

// interpolate puts in the variables of "$base/lib/{$name}.php".
func (s *Scanner) interpolate(literal string) (pattern string) {
	for range maxTerms {
		before, rest, found := strings.Cut(literal, "$")
		if !found {
			return pattern + literal
		}
		end := 0
		for end < len(rest) && isNameByte(rest[end]) {
			end++
		}
		before, braced := strings.CutSuffix(before, "{")
		if braced {
			end = max(strings.IndexByte(rest, '}'), 0)
		}
		value, known := s.variables[rest[:end]]
		if !known {
			value.pattern = Unknown
		}
		pattern, literal = pattern+before+value.pattern, strings.TrimPrefix(rest[end:], "}")
	}
	return Unknown
}
