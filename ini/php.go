package ini

import (
	"fmt"
	"slices"
	"strings"
)

// parsePHP reads php.ini, a conf.d file or .user.ini.
func parsePHP(t *text, options Options) (nodes []Node, faults []Fault) {
	if t.template {
		return parseTemplate(t, options)
	}
	whole := Span{0, len(t.source)}
	p := newParser(t, whole, options)
	ok := p.run()
	fault, found := p.finish(ok)
	if isUTF16(t.source) {
		return []Node{{Kind: Unread, Span: whole}}, utf16Faults(t.source, options, fault, !ok)
	}
	for _, quote := range p.longQuotes {
		if found && quote.span.Start >= fault.Span.Start {
			break
		}
		swallowed := p.swallowedFault(quote.span.Start, quote.statement)
		swallowed.Lost = lostEntries(t, quote.span, options)
		if len(swallowed.Lost) > 0 {
			faults = append(faults, swallowed)
		}
	}
	if found {
		fault.Lost = append(p.lostOnLine(fault), lostEntries(t, Span{fault.Span.Start, whole.End}, options)...)
		if !ok || len(fault.Lost) > 0 {
			faults = append(faults, fault)
		}
	}
	return p.nodes, faults
}

// finish covers the rest of the input with a node, and describes the fault that stopped the parser, if one did.
func (p *parser) finish(ok bool) (fault Fault, found bool) {
	switch stop := p.token.span.Start; {
	case !ok:
		fault, found = p.syntaxError(), true
	case p.peek(stop) == '\'':
		fault, found = p.swallowedFault(stop, p.statement), true
	default:
		p.fill(Trivia, len(p.source))
	}
	p.fill(Unread, len(p.source))
	return fault, found
}

// parseTemplate carries on after a line whose template syntax is no ini syntax.
func parseTemplate(t *text, options Options) (nodes []Node, faults []Fault) {
	for start := 0; start < len(t.source); {
		p := newParser(t, Span{start, len(t.source)}, options)
		ok := p.run()
		if ok {
			p.fill(Trivia, len(t.source))
			return append(nodes, p.nodes...), nil
		}
		fault := p.syntaxError()
		if !fault.Placeholder {
			p.fill(Unread, len(t.source))
			fault.Lost = lostEntries(t, Span{fault.Span.Start, len(t.source)}, options)
			return append(nodes, p.nodes...), []Fault{fault}
		}
		if last := len(p.nodes) - 1; last >= 0 && p.nodes[last].NameSpan == p.statement.span {
			p.nodes[last].Value.Placeholder = true
		}
		start = afterNewline(t.masked, lineEnd(t.masked, max(p.token.span.Start, p.done)))
		p.fill(Unread, start)
		nodes = append(nodes, p.nodes...)
	}
	return nodes, nil
}

// lostOnLine gives the entry that the faulty line fails to set, if nothing of it was stored.
func (p *parser) lostOnLine(fault Fault) []Node {
	first := p.statement
	stored := slices.ContainsFunc(p.nodes[max(len(p.nodes)-2, 0):], func(n Node) bool { return n.NameSpan == first.span })
	if first.kind != name || stored || first.span.Start > fault.Span.Start {
		return nil
	}
	end := lineEnd(p.masked, fault.Span.Start)
	value := trimmed(p.masked, Span{min(afterBlanks(p.masked, first.span.End)+1, end), end})
	return []Node{{Kind: Entry, Span: Span{first.span.Start, end}, Name: first.text, NameSpan: first.span, Value: literal(p.source[value.Start:value.End], value)}}
}

// lostEntries reads, one by one, the lines that start within a span, to tell what they would have set.
func lostEntries(t *text, span Span, options Options) []Node {
	var lost []Node
	for start := afterNewline(t.masked, lineEnd(t.masked, span.Start)); start < span.End; {
		end := afterNewline(t.masked, lineEnd(t.masked, start))
		p := newParser(t, Span{start, end}, options)
		p.run()
		for _, node := range p.nodes {
			if node.Kind == Entry && looksLikeSetting(node.Name) {
				lost = append(lost, node)
			}
		}
		start = end
	}
	return lost
}

// looksLikeSetting tells "memory_limit" from the "style" in a quoted piece of HTML.
func looksLikeSetting(name string) bool {
	return name == "extension" || strings.ContainsAny(name, "._") && isIdentifier(strings.ReplaceAll(name, ".", "_"))
}

func (p *parser) swallowedFault(quote int, statement token) Fault {
	fault := Fault{
		Kind: Swallowed, Span: Span{quote, quote + 1}, Name: statement.text,
		Message: fmt.Sprintf("this %c opens a string that takes in the lines below it, and PHP says nothing", p.masked[quote]),
		Advice:  "close the quote, or remove it",
	}
	if statement.kind == name && strings.Contains(p.masked[statement.span.Start:quote], "#") {
		fault.Advice = hashAdvice
	}
	return fault
}

const hashAdvice = "start the comment with ; as # is ordinary text"

func (p *parser) syntaxError() Fault {
	fault := Fault{Kind: SyntaxError}
	fault.Span, fault.Message, fault.Advice = p.cause()
	line := Span{lineStart(p.masked, fault.Span.Start), lineEnd(p.masked, fault.Span.Start)}
	if p.statement.kind == name || p.statement.kind == indexedName {
		fault.Name = p.statement.text
	}
	rest := p.masked[line.Start:line.End]
	if strings.Contains(p.masked[line.Start:fault.Span.End], "#") {
		fault.Advice = hashAdvice
	} else if strings.HasPrefix(strings.TrimSpace(rest), "//") {
		fault.Advice = "start the comment with ; as // is ordinary text"
	}
	fault.Placeholder = p.text.hasPlaceholder(line)
	return fault
}

// cause finds the real fault behind the token that the parser stopped at.
func (p *parser) cause() (at Span, message, advice string) {
	t := p.token
	if quote, ok := p.strayQuote(); ok {
		return Span{quote, quote + 1}, fmt.Sprintf("this %c is not closed on its line", p.masked[quote]), "close the quote, or remove it"
	}
	switch ended := t.kind == endOfFile || t.kind == endOfLine; {
	case len(p.open) > maxNesting:
		return p.open[0].span, fmt.Sprintf("the value is nested more than %d deep", maxNesting), "write it more simply"
	case p.statement.kind == indexedName && p.statement.text == "":
		bracket := p.statement.span.End
		return Span{bracket, bracket + 1}, "a section header cannot be indented with spaces", "move it to the start of the line"
	case ended && len(p.open) > 0 && p.open[len(p.open)-1].text != "~" && p.open[len(p.open)-1].text != "!":
		opener := p.open[len(p.open)-1]
		if opener.kind == indexedName {
			opener.span, opener.text = Span{opener.span.Start, afterBlanks(p.masked, opener.span.End) + 1}, "["
		}
		return opener.span, fmt.Sprintf("this %s is not closed", opener.text), "close it, with no ; or line end in between"
	case t.kind == endOfFile && p.state == inValue && p.peek(afterBlanks(p.masked, t.span.Start)) == ';':
		return t.span, "the file ends in a comment where a value is expected", "end the file with a line break"
	case ended:
		return Span{p.span.End, p.span.End}, "the line ends too early", "complete it, or put the value in double quotes"
	case t.kind == fallbackStart && len(t.text) == len("A:-"):
		return t.span, "PHP cannot read a default for a variable of one letter", "give the variable a longer name"
	case t.kind == '=' && p.statement.kind != 0:
		return t.span, "a second = on the line", "give each setting a line of its own, or put the value in double quotes"
	case p.statement.kind == 0 && t.kind == keyword:
		return t.span, fmt.Sprintf("%q cannot be a name", p.source[t.span.Start:t.span.End]), "write NAME = VALUE, or start a comment with ;"
	case p.state == atName || t.kind == '=':
		return t.span, fmt.Sprintf("%q cannot stand in a name", t.text), "write NAME = VALUE, or start a comment with ;"
	}
	shown := trimmed(p.masked, t.span)
	return t.span, fmt.Sprintf("unexpected %q in the value", p.source[shown.Start:shown.End]), "put the value in double quotes"
}

// strayQuote finds a quote in the failed statement that runs past its line or is never closed. PHP notices only
// later, when every quote after it has changed sides.
func (p *parser) strayQuote() (at int, ok bool) {
	for _, quote := range p.longQuotes {
		if quote.statement == p.statement {
			return quote.span.Start, true
		}
	}
	stop := p.token.span.Start
	if p.token.kind == endOfFile && p.peek(stop) == '\'' {
		return stop, true
	}
	if last := len(p.open) - 1; last >= 0 && p.open[last].kind == '"' {
		return p.open[last].span.Start, true
	}
	return 0, false
}

func isUTF16(source string) bool {
	return strings.HasPrefix(source, "\xff\xfe") || strings.HasPrefix(source, "\xfe\xff") ||
		len(source) >= 6 && (source[0]|source[2]|source[4] == 0) != (source[1]|source[3]|source[5] == 0)
}

// utf16Faults lists what the file would set in UTF-8. Its syntax error, if PHP meets one, is only a symptom.
func utf16Faults(source string, options Options, symptom Fault, reported bool) []Fault {
	var narrow excerpt
	for at := range len(source) {
		if c := source[at]; c != 0 && c < 0x80 {
			narrow.add(source[at:at+1], at)
		}
	}
	fault := Fault{Kind: UTF16, Message: "the file is saved as UTF-16, in which PHP finds no setting", Advice: "save it as UTF-8"}
	nodes, _ := narrow.parse(PHP, options)
	fault.Lost = slices.DeleteFunc(nodes, func(n Node) bool { return n.Kind != Entry })
	if !reported {
		return []Fault{fault}
	}
	symptom.Name, symptom.Message, symptom.Advice = "", "PHP stumbles over the UTF-16 text here", fault.Advice
	return []Fault{fault, symptom}
}
