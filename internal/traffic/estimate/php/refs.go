package php

import (
	"bytes"
	"slices"
)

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
	} else if s.kind(2) == arrow && isSeveralWords(s.word(1)) {
		s.refer(Service, SymbolOf(s.word(1)), 0)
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
		s.noteHook()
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
	case s.kind(-1) == '(' && asksContainer(s.word(-2)):
		s.refer(Injected, s.className(0), 0)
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
		s.refer(s.hookOr(Callback), 0, SymbolOf(word))
	default:
		s.refer(s.hookOr(Mention), SymbolOf(word), 0)
		if isUpper(word[0]) && isSeveralWords(word) {
			s.refer(Short, SymbolOf(word), 0)
		}
	}
}

func isUpper(b byte) bool { return b-'A' < 26 }

// isSeveralWords holds for orderModel and OrderModel. A single word is too often the name of a class by accident.
func isSeveralWords(word []byte) bool { return slices.ContainsFunc(word[1:], isUpper) }

// asksContainer names the functions and methods that commonly build the class that they are given.
func asksContainer(function []byte) bool {
	switch string(function) {
	case "get", "make", "app", "resolve", "register", "create", "createInstance", "service":
		return true
	}
	return false
}

// noteHook marks the arguments of a call whose callback will probably run, unlike most strings that look like one.
func (s *Scanner) noteHook() {
	if s.is(0, "add_action") || s.is(0, "add_filter") || s.is(0, "spl_autoload_register") {
		s.hookEnd = s.at + s.closing(1)
	}
}

func (s *Scanner) hookOr(usual RefKind) RefKind {
	if s.at < s.hookEnd {
		return Hook
	}
	return usual
}
