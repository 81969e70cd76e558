// Package defines reads the constants that a PHP file sets with define() and const, without running it.
package defines

import (
	"strings"

	"github.com/apctune/apctune/ini/phplex"
)

// Past either limit a value is unknown.
const (
	maxNesting     = 64
	maxJoinedBytes = 1024
)

// Constant is the first definition of a name, which is the one that PHP keeps.
type Constant struct {
	Name  string
	Value Value

	// The value's expression is source[Start:End]. Line and Column, in bytes, count from 1 and are those of Start.
	Start, End   int
	Line, Column int
}

// Parse lists the global constants in the order of their definition. It follows literals, earlier constants, brackets
// and the operators + - * / % and the dot. A name that branches set to different values is unknown. Code that it cannot
// follow is passed over, so it never fails.
func Parse(source []byte) []Constant {
	p := parser{stream: newStream(source), known: map[string]definition{}, line: 1}
	for p.advance(); p.token.kind != endOfFile; {
		p.step()
	}
	return p.constants
}

type parser struct {
	stream
	previous, token token
	braces          int
	namespaced      bool

	constants []Constant
	known     map[string]definition

	line, lineStart, counted int
}

type definition struct {
	index       int
	conditional bool
}

func (p *parser) advance() { p.previous, p.token = p.token, p.next() }

func (p *parser) accept(text string) bool {
	found := p.token.is(text)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) step() {
	before, t := p.previous, p.token
	p.advance()
	switch {
	case t.is("{"):
		p.braces++
	case t.is("}"):
		p.braces--
	case before.kind == phplex.Arrow || before.is("::") || before.is("function"):
	case t.is("namespace") && p.token.kind == phplex.Name:
		p.namespaced = true
	case (t.is("define") || t.is(`\define`)) && p.accept("("):
		startsStatement := before.kind == endOfFile || before.is(";") || before.is("}")
		if name := p.expression(0, 0); name.Kind == String && p.accept(",") {
			p.define(name.Text, p.braces > 0 || !startsStatement)
		}
	case t.is("const") && p.braces == 0 && !p.namespaced:
		for more := true; more && p.token.kind == phplex.Name; more = p.accept(",") {
			name := p.token.text
			p.advance()
			if p.accept("=") {
				p.define(name, false)
			}
		}
	}
}

// define reads a value's expression, which ends at a comma, a closing bracket or a semicolon.
func (p *parser) define(name string, conditional bool) {
	start := p.token.offset
	value := p.expression(0, 0)
	for brackets := 0; p.token.kind != endOfFile && !p.token.is(";"); p.advance() {
		if brackets == 0 && (p.token.is(",") || p.token.is(")")) {
			break
		}
		if p.token.is("(") || p.token.is("[") {
			brackets++
		} else if p.token.is(")") || p.token.is("]") {
			brackets--
		}
		value = Value{}
	}
	if first, ok := p.known[name]; ok {
		c := &p.constants[first.index]
		if first.conditional && c.Value != value {
			c.Value = Value{}
		}
		return
	}
	p.known[name] = definition{len(p.constants), conditional}
	line, column := p.position(start)
	p.constants = append(p.constants, Constant{name, value, start, max(start, p.previous.offset+len(p.previous.text)), line, column})
}

// position takes offsets in rising order.
func (p *parser) position(offset int) (line, column int) {
	for ; p.counted < offset; p.counted++ {
		if p.source[p.counted] == '\n' {
			p.line, p.lineStart = p.line+1, p.counted+1
		}
	}
	return p.line, offset - p.lineStart + 1
}

// operators are listed from the loosest to the tightest, as in PHP 8.
var operators = [...]string{".", "+-", "*/%"}

func (p *parser) expression(level, nesting int) Value {
	if level == len(operators) {
		return p.operand(nesting)
	}
	value := p.expression(level+1, nesting)
	for len(p.token.text) == 1 && strings.Contains(operators[level], p.token.text) {
		operator := p.token.text
		p.advance()
		value = apply(operator, value, p.expression(level+1, nesting))
	}
	return value
}

func (p *parser) operand(nesting int) Value {
	t := p.token
	switch {
	case nesting > maxNesting:
	case p.accept("-") || p.accept("+"):
		return apply(t.text, numberValue(0), p.operand(nesting+1))
	case p.accept("("):
		value := p.expression(0, nesting+1)
		if p.accept(")") {
			return value
		}
	case t.kind == phplex.Number:
		p.advance()
		return numberLiteral(t.text)
	case t.kind == phplex.String:
		p.advance()
		return stringLiteral(t.text)
	case t.kind == phplex.Name:
		p.advance()
		name := strings.TrimPrefix(t.text, `\`)
		if earlier, ok := p.known[name]; ok {
			return p.constants[earlier.index].Value
		}
		return keyword(name)
	}
	return Value{}
}
