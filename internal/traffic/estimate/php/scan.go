package php

import (
	"bytes"
	"slices"

	"github.com/apctune/apctune/ini/phplex"
)

// Scanner outlines files, one at a time, and reuses its buffers.
type Scanner struct {
	source  []byte
	tokens  []phplex.Token
	at      int // the token in hand
	path    string
	outline *Outline

	namespace   Symbol
	imports     map[Symbol]Symbol
	variables   map[string]pathValue // the latest path that each was given
	listsFolder bool                 // the unit has read the names in a folder, so a loop includes them all
	pathEnd     int                  // the end of the latest path expression

	blocks      []block
	next        block // what the next { opens; until then it covers the rest of the statement
	parens      int
	inCondition bool
	refs        []unitRef
}

// block is the surroundings of the code between a pair of braces.
type block struct {
	unit, class int
	guards      Guards
	isClassBody bool
	inLoop      bool
	onParameter bool // entered if the URL has some parameter
	outerParens int
}

type unitRef struct {
	Ref
	unit int
}

// Scan outlines the source of the file at an absolute path with forward slashes.
func (s *Scanner) Scan(path string, source []byte) *Outline {
	*s = Scanner{
		source: source, tokens: s.tokens, path: path, outline: &Outline{Units: []Unit{{Class: -1}}},
		namespace: emptySymbol, imports: map[Symbol]Symbol{}, variables: map[string]pathValue{},
		blocks: append(s.blocks[:0], block{class: -1}), next: block{class: -1}, refs: s.refs[:0],
	}
	s.outline.Counts = s.tokenize()
	for ; s.at < len(s.tokens); s.at++ {
		s.step()
	}
	s.shareOutRefs()
	return s.outline
}

// shareOutRefs gives each unit its references, in one allocation.
func (s *Scanner) shareOutRefs() {
	units, all := s.outline.Units, make([]Ref, len(s.refs))
	counts := make([]int, len(units))
	for _, ref := range s.refs {
		counts[ref.unit]++
	}
	for i, count := range counts {
		units[i].Refs, all = all[:0:count], all[count:]
	}
	for _, ref := range s.refs {
		units[ref.unit].Refs = append(units[ref.unit].Refs, ref.Ref)
	}
}

func (s *Scanner) block() *block { return &s.blocks[len(s.blocks)-1] }

func (s *Scanner) step() {
	switch s.kind(0) {
	case name:
		s.name()
	case variable:
		s.assignment()
	case text, template:
		s.literalRefs()
	case arrow:
		s.member()
	case '?', phplex.Logical:
		s.next.guards.Branches = max(s.next.guards.Branches, more(s.block().guards.Branches))
	case '(', '[':
		s.parens++
	case ')', ']':
		s.parens--
	case ',':
		s.next.guards.Branches = min(s.next.guards.Branches, more(s.block().guards.Branches))
	case '{':
		s.open()
	case '}':
		s.close()
	case ';':
		if s.parens <= 0 {
			s.next = *s.block()
		}
	}
}

// more counts up without overflow.
func more(count uint8) uint8 { return min(count, 30) + 1 }

func (s *Scanner) open() {
	s.next.outerParens, s.parens = s.parens, 0
	s.blocks = append(s.blocks, s.next)
}

func (s *Scanner) close() {
	if len(s.blocks) > 1 {
		s.parens = s.block().outerParens
		s.blocks = s.blocks[:len(s.blocks)-1]
	}
	s.next = *s.block()
}

func (s *Scanner) refer(kind RefKind, name, member Symbol) {
	s.refs = append(s.refs, unitRef{Ref{name, member, s.next.guards, kind}, s.next.unit})
}

func (s *Scanner) member() {
	if s.kind(1) != name {
		return
	}
	if s.kind(2) == '(' {
		kind := MethodCall
		if s.kind(-1) == variable && string(s.word(-1)) == "this" {
			kind = OwnCall
		}
		s.refer(kind, 0, SymbolOf(s.word(1)))
	}
	s.at++
}

func (s *Scanner) name() {
	switch {
	case s.kind(1) == doubleColon:
		s.static()
	case s.keyword():
	case s.kind(1) == '(':
		word := s.word(0)
		s.refer(Call, SymbolOf(word[bytes.LastIndexByte(word, '\\')+1:]), 0)
		if s.is(0, "dirname") {
			s.namedPath()
		}
		s.listsFolder = s.listsFolder || s.is(0, "dir") || s.is(0, "opendir") || s.is(0, "scandir")
	case s.kind(1) == '.':
		s.namedPath()
	}
}

func (s *Scanner) static() {
	isCall, own := s.kind(2) == name && s.kind(3) == '(', s.is(0, "self") || s.is(0, "static")
	switch {
	case isCall && own:
		s.refer(OwnCall, 0, SymbolOf(s.word(2)))
	case isCall && s.is(0, "parent"):
		s.refer(ParentCall, 0, SymbolOf(s.word(2)))
	case isCall:
		s.refer(StaticCall, s.className(0), SymbolOf(s.word(2)))
	case own:
	case !s.is(2, "class"):
		s.refer(Static, s.className(0), 0)
	case s.kind(3) != doubleArrow:
		s.refer(Mention, s.className(0), 0)
	}
	s.at += 2
}

// className resolves a name through the file's namespace and imports.
func (s *Scanner) className(offset int) Symbol {
	word := s.word(offset)
	if word[0] == '\\' {
		return SymbolOf(word)
	}
	first, _, _ := bytes.Cut(word, []byte(`\`))
	if imported, ok := s.imports[SymbolOf(first)]; ok {
		return extend(imported, word[len(first):])
	}
	return extend(extend(s.namespace, `\`), word)
}

// literalRefs notes a string that could name a file, class, function or method. Array keys seldom do.
func (s *Scanner) literalRefs() {
	const longestName = 160
	word := s.word(0)
	isKey := s.kind(1) == doubleArrow || s.kind(1) == ']' && s.kind(-1) == '[' && s.kind(-2) != '=' && s.kind(-2) != '('
	switch {
	case isKey || len(word) < 3 || len(word) > longestName:
	case s.kind(1) == '.' || word[0] == '/' || IsScriptName(string(word[max(len(word)-len(".install"), 0):])):
		s.namedPath()
	case slices.ContainsFunc(word, func(b byte) bool { return !isNameByte(b) && b != '/' }):
	case bytes.IndexByte(word, '/') > 0:
		s.refer(Stem, SymbolOf(word[bytes.LastIndexByte(word[:bytes.LastIndexByte(word, '/')], '/')+1:]), 0)
	case s.kind(-1) == ',' && (s.kind(1) == ']' || s.kind(1) == ')') && (s.is(-2, "class") || s.kind(-3) == '[' || s.is(-4, "array")):
		s.refer(Callback, 0, SymbolOf(word))
	default:
		s.refer(Mention, SymbolOf(word), 0)
	}
}
