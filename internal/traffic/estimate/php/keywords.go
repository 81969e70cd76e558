package php

import "bytes"

// keyword handles the name in hand if it is one that matters. PHP allows any case, but code is written in lower case.
func (s *Scanner) keyword() bool {
	switch string(s.word(0)) {
	case "namespace":
		s.enterNamespace()
	case "use":
		s.use()
	case "class", "interface", "trait", "enum":
		return s.class()
	case "function", "fn":
		s.function()
	case "new":
		s.instantiate()
	case "include", "include_once", "require", "require_once":
		s.include()
	case "define", "const":
		s.constant()
	case "if", "elseif", "else":
		s.branch()
	case "switch", "match":
		s.choice()
	case "foreach", "for", "while":
		s.loopVariable()
		s.next.inLoop = true
		s.control(nil)
	case "endif", "endforeach", "endfor", "endwhile", "endswitch":
		s.close()
	case "catch", "throw":
		s.next.guards.Failures = 1
	case "return", "exit", "die":
		s.exit()
	case "array", "isset", "empty", "unset", "list":
	default:
		return false
	}
	return true
}

func (s *Scanner) enterNamespace() {
	s.namespace = emptySymbol
	clear(s.imports)
	if s.kind(1) == name {
		s.namespace = SymbolOf(s.word(1))
	}
}

// use reads imports, or the traits of a class.
func (s *Scanner) use() {
	if s.kind(1) != name {
		return
	}
	if s.next.isClassBody {
		s.parents()
		return
	}
	ofClasses, prefix := !s.is(1, "function") && !s.is(1, "const"), emptySymbol
	for ; s.kind(1) != ';' && s.kind(1) != endOfFile; s.at++ {
		if s.kind(1) != name || !ofClasses {
			continue
		}
		word := s.word(1)
		alias := word[bytes.LastIndexByte(word, '\\')+1:]
		if s.is(2, "as") {
			alias, s.at = s.word(3), s.at+2
		}
		if s.kind(2) == '{' {
			prefix = SymbolOf(word)
		} else {
			s.imports[SymbolOf(alias)] = extend(prefix, word)
		}
	}
}

func (s *Scanner) class() bool {
	class := Class{Abstract: s.is(0, "interface") || s.is(-1, "abstract"), IsTrait: s.is(0, "trait")}
	anonymous := s.is(-1, "new")
	if !anonymous && s.kind(1) != name {
		return false
	}
	if !anonymous {
		s.at++
		s.isComposerMap = bytes.HasPrefix(s.word(0), []byte("ComposerStaticInit"))
		class.ShortName = SymbolOf(s.word(0))
		class.Name = extend(extend(s.namespace, `\`), s.word(0))
	}
	s.next.class, s.next.isClassBody = len(s.outline.Classes), true
	s.outline.Classes = append(s.outline.Classes, class)
	if anonymous && s.kind(1) == '(' {
		s.at += s.closing(1)
	}
	s.parents()
	return true
}

// parents reads a list of names into the class that is being declared.
func (s *Scanner) parents() {
	class := &s.outline.Classes[s.next.class]
	for ; s.kind(1) == name || s.kind(1) == ',' || s.kind(1) == ':'; s.at++ {
		if s.kind(1) == name && !s.is(1, "extends") && !s.is(1, "implements") {
			class.Parents = append(class.Parents, s.className(1))
		}
	}
}

// closing gives the offset of the ) that matches the ( at an offset. It gives up on absurd lengths, to stay linear.
func (s *Scanner) closing(offset int) int {
	const longest = 400
	for depth := 0; s.kind(offset) != endOfFile && offset < longest; offset++ {
		if s.kind(offset) == '(' {
			depth++
		} else if s.kind(offset) == ')' {
			depth--
		}
		if depth == 0 {
			break
		}
	}
	return offset
}

func (s *Scanner) function() {
	if s.kind(1) == '&' {
		s.at++
	}
	if s.kind(1) != name {
		s.next.guards.Closures = more(s.block().guards.Closures)
		return
	}
	s.at++
	unit := Unit{Name: SymbolOf(s.word(0)), Class: -1}
	if s.next.isClassBody {
		unit.Class = s.next.class
	}
	s.next, s.listsFolder = block{unit: len(s.outline.Units), class: s.next.class}, false
	s.outline.Units = append(s.outline.Units, unit)
	injects, end := s.is(0, "__construct"), s.closing(1)
	for offset := 2; injects && offset < end; offset++ {
		if s.kind(offset) == name && s.kind(offset+1) == variable {
			s.refer(Injected, s.className(offset), 0)
		}
	}
	// The signature loads nothing.
	s.at += end
	for s.kind(1) == ':' || s.kind(1) == '?' || s.kind(1) == '|' || s.kind(1) == name {
		s.at++
	}
}

func (s *Scanner) instantiate() {
	if s.kind(1) != name || s.is(1, "class") {
		return
	}
	s.at++
	if class := s.next.class; class >= 0 && (s.is(0, "self") || s.is(0, "static")) {
		s.refer(New, s.outline.Classes[class].Name, 0)
	} else {
		s.refer(New, s.className(0), 0)
	}
}

func (s *Scanner) branch() {
	if !s.is(0, "if") && (s.kind(1) == ':' || s.kind(1) == '(' && s.kind(s.closing(1)+1) == ':') {
		s.close() // the earlier branch of if (...): ... else: ... endif
	}
	if s.is(0, "else") && s.is(1, "if") {
		return
	}
	switch {
	case s.kind(2) == '!' && (s.is(3, "function_exists") || s.is(3, "extension_loaded")): // a stand-in for what PHP has
		s.control(&s.next.guards.Failures)
	case s.mostlyPasses():
		s.control(nil)
	default:
		s.next.onParameter = s.is(2, "isset") && (string(s.word(4)) == "_GET" || string(s.word(4)) == "_REQUEST")
		s.control(&s.next.guards.Branches)
	}
}

// choice counts a switch in a loop as a mere branch, since the loop takes many of its cases.
func (s *Scanner) choice() {
	if s.next.inLoop {
		s.control(&s.next.guards.Branches)
	} else {
		s.control(&s.next.guards.Cases)
	}
}

// mostlyPasses spots conditions that only guard against a missing file or a second declaration.
func (s *Scanner) mostlyPasses() bool {
	if s.kind(2) == '!' {
		return s.is(3, "class_exists") || s.is(3, "defined")
	}
	at := 2
	if s.kind(at) == '@' {
		at++
	}
	return s.is(at, "file_exists") || s.is(at, "is_file") || s.is(at, "is_readable")
}

// control scans a condition, which always runs, and then puts the guard, if any, on what follows it.
func (s *Scanner) control(guard *uint8) {
	if s.kind(1) == '(' && !s.inCondition {
		before, end := s.next, s.at+s.closing(1)
		s.inCondition = true
		for s.at < end {
			s.at++
			s.step()
		}
		s.next, s.inCondition = before, false
	}
	if guard != nil {
		*guard = more(*guard)
	}
	if s.kind(1) == ':' {
		s.open()
	}
}

// exit makes the rest of the enclosing block less likely to run. A script that stops for a URL's parameter serves two
// kinds of request, so that what follows is one case of them.
func (s *Scanner) exit() {
	if len(s.blocks) < 2 {
		return
	}
	switch inner, outer := s.block(), &s.blocks[len(s.blocks)-2]; {
	case outer.unit != inner.unit || inner.guards.Branches <= outer.guards.Branches:
	case inner.onParameter && inner.unit == 0:
		outer.guards.Cases = max(outer.guards.Cases, 1)
	default:
		outer.guards.Exits = more(outer.guards.Exits)
	}
}
