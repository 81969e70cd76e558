package ini

import "strings"

// maxNesting bounds parentheses, prefix operators and variables within each other.
const maxNesting = 100

// parser follows PHP's grammar. Like PHP it stores an entry as soon as its value is complete, even if the next token
// is an error.
type parser struct {
	scanner
	text  *text
	token token
	nodes []Node
	done  int // where the last node ends

	steps []step // of the value being read
	span  Span   // of the value being read
	open  []token
	// longQuotes holds each quoted string that goes on past its line.
	longQuotes []longQuote
	statement  token // the first of the current statement
}

type longQuote struct {
	span      Span
	statement token
}

// newParser reads the part of a text that lies within span.
func newParser(t *text, span Span, options Options) *parser {
	p := &parser{text: t, done: span.Start}
	p.scanner = scanner{masked: t.masked[:span.End], source: t.source[:span.End], php: options.version(), at: span.Start}
	if strings.HasPrefix(p.masked[p.at:], byteOrderMark) && span.End-span.Start > len(byteOrderMark) {
		p.at += len(byteOrderMark)
	}
	return p
}

// run reads statements until the input ends or one is wrong. In both cases p.token is where it stopped.
func (p *parser) run() (ok bool) {
	for p.token = p.next(); p.token.kind != endOfFile; {
		switch p.token.kind {
		case endOfLine:
			if strings.HasSuffix(p.token.text, "\n") || strings.HasSuffix(p.token.text, "\r") {
				p.statement = token{}
			}
			p.token = p.next()
		case sectionStart, name, indexedName:
			p.statement = p.token
			if !p.readStatement() {
				return false
			}
		default:
			return false
		}
	}
	return true
}

// advance moves past a token that belongs to the current statement.
func (p *parser) advance() {
	if t := p.token; t.kind == word && p.state != inQuotes && p.masked[t.span.Start] == '\'' {
		p.noteQuote(t.span)
	}
	p.span.End = p.token.span.End
	p.token = p.next()
}

func (p *parser) noteQuote(span Span) {
	if lineEnd(p.masked[:span.End], span.Start) < span.End {
		p.longQuotes = append(p.longQuotes, longQuote{span, p.statement})
	}
}

func (p *parser) accept(kind tokenKind) bool {
	if p.token.kind != kind {
		return false
	}
	p.advance()
	return true
}

// enter moves past a token that opens something, and leave past the one that closes it.
func (p *parser) enter() bool {
	p.open = append(p.open, p.token)
	p.advance()
	return len(p.open) <= maxNesting
}

func (p *parser) leave(closer tokenKind) bool {
	if !p.accept(closer) {
		return false
	}
	p.open = p.open[:len(p.open)-1]
	return true
}

func (p *parser) readStatement() bool {
	first := p.token
	node := Node{Kind: Entry, Span: first.span, Name: first.text, NameSpan: first.span}
	switch first.kind {
	case sectionStart:
		title, ok := p.readBrackets()
		if !ok {
			return false
		}
		node.Kind, node.Name, node.NameSpan, node.Value = Section, p.source[title.Span.Start:title.Span.End], title.Span, title
	case indexedName:
		index, ok := p.readBrackets()
		node.Index = &index
		if !ok || p.token.kind != '=' {
			return false
		}
	default:
		p.advance()
		if p.token.kind != '=' {
			node.Kind = BareName
		}
	}
	if node.Kind == Entry && !p.readValue(&node.Value) {
		return false
	}
	node.Span.End = p.span.End
	p.add(node)
	return true
}

func (p *parser) add(node Node) {
	p.fill(Trivia, node.Span.Start)
	p.text.annotate(&node)
	p.nodes, p.done = append(p.nodes, node), node.Span.End
}

// fill covers the source up to end with a node that has no content.
func (p *parser) fill(kind Kind, end int) {
	if end > p.done {
		p.nodes, p.done = append(p.nodes, Node{Kind: kind, Span: Span{p.done, end}}), end
	}
}

func (p *parser) startValue(at int) { p.steps, p.span = nil, Span{at, at} }
func (p *parser) value() Value      { return Value{Span: p.span, steps: p.steps, php: p.php} }

func (p *parser) readBrackets() (Value, bool) {
	constants, start := p.token.kind == indexedName, p.at
	p.enter()
	p.startValue(start)
	_, ok := p.readPieces(constants)
	value := p.value()
	return value, ok && p.leave(']')
}

func (p *parser) readValue(value *Value) bool {
	start := p.at
	p.advance()
	p.startValue(start)
	switch p.token.kind {
	case endOfLine:
	case keyword:
		p.steps = append(p.steps, step{op: pushText, text: p.token.text})
		p.advance()
	default:
		if !p.readExpression() {
			return false
		}
	}
	*value = p.value()
	return true
}

func (p *parser) readExpression() bool {
	ok := p.readOperand()
	for ok && (p.token.kind == '|' || p.token.kind == '&' || p.token.kind == '^') {
		op := operation(p.token.kind)
		p.advance()
		ok = p.readOperand()
		p.steps = append(p.steps, step{op: op})
	}
	return ok
}

func (p *parser) readOperand() bool {
	op := operation(p.token.kind)
	switch p.token.kind {
	case '~', '!':
		if !p.enter() || !p.readOperand() {
			return false
		}
		p.steps, p.open = append(p.steps, step{op: op}), p.open[:len(p.open)-1]
		return true
	case '(':
		return p.enter() && p.readExpression() && p.leave(')')
	}
	count, ok := p.readPieces(true)
	return ok && count > 0
}

// readPieces reads text, quoted strings and variables for as long as they follow each other, and joins them.
func (p *parser) readPieces(constants bool) (count int, ok bool) {
	for ok = true; ok; count++ {
		switch t := p.token; {
		case t.kind == identifier && constants && isConstant(t.text):
			p.steps = append(p.steps, step{op: pushConstant, text: t.text})
			p.advance()
		case t.kind == word, t.kind == identifier:
			p.steps = append(p.steps, step{op: pushText, text: t.text})
			p.advance()
		case t.kind == variableStart:
			ok = p.readVariable()
		case t.kind == '"' && p.state == inQuotes:
			ok = p.readQuoted()
		default:
			p.steps = append(p.steps, step{op: join, count: count})
			return count, true
		}
	}
	return count, false
}

func (p *parser) readQuoted() bool {
	start := p.token.span.Start
	if !p.enter() {
		return false
	}
	if _, ok := p.readPieces(false); !ok || p.token.kind != '"' {
		p.noteQuote(Span{start, p.token.span.Start})
		return false
	}
	p.noteQuote(Span{start, p.token.span.End})
	return p.leave('"')
}

func (p *parser) readVariable() bool {
	if !p.enter() {
		return false
	}
	variable := step{op: pushVariable, text: p.token.text}
	if !p.accept(name) {
		return false
	}
	if p.accept(fallbackStart) {
		if _, ok := p.readPieces(true); !ok {
			return false
		}
		variable.op = pushVariableOr
	}
	p.steps = append(p.steps, variable)
	return p.leave('}')
}
