// Package sed applies sed scripts to text with origins. It knows s, d, p, a, i and c, with addresses, ranges and blocks.
package sed

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/apctune/apctune/internal/config/source"
)

// Script is a parsed sed program.
type Script struct{ commands []*command }

type command struct {
	first, last *address
	negated     bool
	verb        byte
	spelling    source.Text
	pattern     *regexp.Regexp // of s
	text        source.Text    // the replacement of s, or the text of a, i and c
	global      bool
	prints      bool
	nth         int
	blockEnd    int // for {, the index of the command after the block
}

// address is a line number, the last line, or a pattern.
type address struct {
	line    int
	isLast  bool
	pattern *regexp.Regexp
}

type parser struct {
	script   source.Text
	text     string
	at       int
	extended bool
	previous *regexp.Regexp // what an empty pattern stands for
}

// Parse reads a script. extended is sed's -E.
func Parse(written source.Text, extended bool) (*Script, error) {
	p := parser{script: written, text: written.String(), extended: extended}
	script := &Script{}
	var open []*command
	for p.skip(" \t\r\n;"); p.at < len(p.text); p.skip(" \t\r\n;") {
		c, err := p.command()
		switch {
		case err != nil:
			return nil, err
		case c.verb == '#':
		case c.verb == '}' && len(open) == 0:
			return nil, errors.New("a } has no {")
		case c.verb == '}':
			open[len(open)-1].blockEnd = len(script.commands)
			open = open[:len(open)-1]
		case c.verb == '{':
			open = append(open, c)
			fallthrough
		default:
			script.commands = append(script.commands, c)
		}
	}
	if len(open) > 0 {
		return nil, errors.New("a { has no }")
	}
	return script, nil
}

func (p *parser) skip(set string) string {
	start := p.at
	for p.at < len(p.text) && strings.IndexByte(set, p.text[p.at]) >= 0 {
		p.at++
	}
	return p.text[start:p.at]
}

func (p *parser) take(c byte) bool {
	found := p.at < len(p.text) && p.text[p.at] == c
	if found {
		p.at++
	}
	return found
}

func (p *parser) command() (c *command, err error) {
	start := p.at
	c = &command{}
	if c.first, err = p.address(); err != nil {
		return nil, err
	}
	if c.first != nil && p.take(',') {
		if c.last, err = p.address(); err != nil {
			return nil, err
		}
	}
	c.negated = strings.Contains(p.skip(" \t!"), "!")
	if p.at == len(p.text) {
		return nil, errors.New("an address has no command")
	}
	c.verb = p.text[p.at]
	p.at++
	switch c.verb {
	case 'd', 'p', '{', '}':
	case 'a', 'i', 'c', '#':
		c.text = p.restOfLine()
	case 's':
		err = p.substitution(c)
	default:
		err = fmt.Errorf("the command %q is not supported", c.verb)
	}
	c.spelling = p.script.Slice(start, p.at)
	return c, err
}

func (p *parser) address() (*address, error) {
	if digits := p.skip("0123456789"); digits != "" {
		line, err := strconv.Atoi(digits)
		return &address{line: line}, err
	}
	if p.take('$') {
		return &address{isLast: true}, nil
	}
	if p.at+1 >= len(p.text) || p.text[p.at] != '/' && !p.take('\\') {
		return nil, nil
	}
	delimiter := p.text[p.at]
	p.at++
	written, err := p.until(delimiter)
	if err != nil {
		return nil, err
	}
	pattern, err := p.compile(written, delimiter, p.take('I'))
	return &address{pattern: pattern}, err
}

// until reads up to a delimiter that has no backslash before it, and steps over that.
func (p *parser) until(delimiter byte) (source.Text, error) {
	for start := p.at; p.at < len(p.text); p.at++ {
		switch p.text[p.at] {
		case delimiter:
			p.at++
			return p.script.Slice(start, p.at-1), nil
		case '\\':
			p.at = min(p.at+1, len(p.text)-1)
		}
	}
	return source.Text{}, fmt.Errorf("a closing %q is missing", delimiter)
}

// restOfLine reads the text of a, i or c, in POSIX's spelling with a backslash or in GNU's without.
func (p *parser) restOfLine() source.Text {
	p.skip(" \t")
	if p.take('\\') {
		p.take('\n')
	}
	start := p.at
	for ; p.at < len(p.text) && p.text[p.at] != '\n'; p.at++ {
		if p.text[p.at] == '\\' && p.at+1 < len(p.text) {
			p.at++
		}
	}
	return p.script.Slice(start, p.at).Unescaped(unescape)
}

func unescape(c byte) (string, bool) {
	switch c {
	case 'n':
		return "\n", true
	case 't':
		return "\t", true
	}
	return string([]byte{c}), true
}

func (p *parser) substitution(c *command) error {
	if p.at == len(p.text) {
		return errors.New("s has no pattern")
	}
	delimiter := p.text[p.at]
	p.at++
	written, err := p.until(delimiter)
	if err != nil {
		return err
	}
	if c.text, err = p.until(delimiter); err != nil {
		return err
	}
	flags := p.skip("gpiImM0123456789")
	c.global, c.prints = strings.Contains(flags, "g"), strings.Contains(flags, "p")
	c.nth, _ = strconv.Atoi(strings.Trim(flags, "gpiImM")) // no number means the first match
	c.pattern, err = p.compile(written, delimiter, strings.ContainsAny(flags, "iI"))
	return err
}

func (p *parser) compile(written source.Text, delimiter byte, ignoreCase bool) (pattern *regexp.Regexp, err error) {
	if written.Len() == 0 && p.previous != nil {
		return p.previous, nil
	}
	if !written.Known() {
		return nil, errors.New("a pattern holds a value that is not known")
	}
	if delimiter == '|' && !p.extended { // here \| is a plain bar, and not GNU's "or"
		written = written.Unescaped(func(c byte) (string, bool) { return "|", c == '|' })
	}
	p.previous, err = Regexp(written.String(), p.extended, ignoreCase)
	return p.previous, err
}
