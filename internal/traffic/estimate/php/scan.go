package php

import (
	"github.com/apctune/apctune/ini/phplex"
)

// Scanner outlines files, one at a time, and reuses its buffers.
type Scanner struct {
	source  []byte
	words   wordList
	tokens  []phplex.Token
	at      int // the token in hand
	outline *Outline

	namespace     Symbol
	imports       map[Symbol]Symbol
	variables     map[string]pathValue // the latest path that each was given
	listsFolder   bool                 // the unit has read the names in a folder, so a loop includes them all
	isComposerMap bool                 // the class is the one in which Composer lists where classes are
	hookEnd       int                  // the end of the latest call that registers a hook
	pathEnd       int                  // the end of the latest path expression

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

// Scan outlines the source of a file.
func (s *Scanner) Scan(source []byte) *Outline {
	*s = Scanner{
		source: source, tokens: s.tokens, words: wordList{words: s.words.words}, outline: &Outline{Units: []Unit{{Class: -1}}},
		namespace: emptySymbol, imports: map[Symbol]Symbol{}, variables: map[string]pathValue{},
		blocks: append(s.blocks[:0], block{class: -1}), next: block{class: -1}, refs: s.refs[:0],
	}
	s.outline.Counts = s.tokenize()
	s.outline.Words = s.words.take()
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
