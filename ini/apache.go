package ini

import (
	"fmt"
	"slices"
	"strings"
)

// apacheBlock is an open <Container>, with what it means for the lines inside.
type apacheBlock struct {
	name        string
	modules     []string
	conditional bool
}

// parseApache finds php_value and its relatives in a server file or .htaccess.
func parseApache(t *text, dialect Dialect, options Options) (nodes []Node, faults []Fault) {
	blocks := []apacheBlock{{}}
	at := len(t.source) - len(strings.TrimPrefix(t.source, byteOrderMark))
	for number := 1; at < len(t.source); {
		start := at
		var words []Value
		words, at = apacheLine(t, at)
		first := ""
		if len(words) > 0 {
			first = strings.ToLower(words[0].steps[0].text)
		}
		block := blocks[len(blocks)-1]
		switch {
		case strings.HasPrefix(first, "</"):
			blocks = blocks[:max(len(blocks)-1, 1)]
		case strings.HasPrefix(first, "<") && len(blocks) <= maxNesting:
			title := strings.Trim(t.source[words[0].Span.Start:words[len(words)-1].Span.End], "<> \t")
			blocks = append(blocks, block.enter(title, number))
		case first == "proxyfcgisetenvif" && len(words) == 4, first == "setenv" && len(words) == 3:
			passed, passedFaults := block.passedToFPM(t, words, options)
			nodes, faults = append(nodes, passed...), append(faults, passedFaults...)
		case IsVerb(first):
			node, fault := apacheEntry(t, words, dialect)
			node.Block, node.Modules, node.Conditional = block.name, block.modules, block.conditional
			t.annotate(&node)
			switch {
			case fault.Kind != "" && (!fault.Placeholder || !t.template):
				fault.Lost = []Node{node}
				faults = append(faults, fault)
			case fault.Kind == "" && node.Kind == Entry:
				nodes = append(nodes, node)
			}
		}
		number += strings.Count(t.source[start:at], "\n")
	}
	return nodes, faults
}

func (b apacheBlock) enter(title string, line int) apacheBlock {
	kind, argument, _ := strings.Cut(strings.Join(strings.Fields(title), " "), " ")
	kind = strings.ToLower(kind)
	switch {
	case kind == "ifmodule":
		b.modules = append(slices.Clip(b.modules), strings.Trim(argument, `"`))
	case strings.HasPrefix(kind, "if"), strings.HasPrefix(kind, "else"):
		b.conditional = true
	default:
		b.name = nestedBlock(b.name, title, line)
	}
	return b
}

// BlockSeparator stands between the names of nested blocks in Node.Block.
const BlockSeparator = " > "

func nestedBlock(outer, title string, line int) string {
	const longest = 80
	name := fmt.Sprintf("%.*s (line %d)", longest, title, line)
	if outer == "" {
		return name
	}
	return outer + BlockSeparator + name
}

// apacheLine splits a line, with its continuations, into words. A comment has none.
func apacheLine(t *text, at int) (words []Value, next int) {
	for s := t.masked; ; {
		at = afterBlanks(s, at)
		switch {
		case at == len(s) || isNewline(s[at]):
			return words, afterNewline(s, at)
		case continuesLine(s, at):
			at = afterNewline(s, at+1)
		case s[at] == '#' && len(words) == 0:
			at = commentEnd(s, at)
		default:
			word := apacheWord(t, at)
			words, at = append(words, word), word.Span.End
		}
	}
}

// commentEnd follows a comment into the next line if it ends in a backslash, since Apache joins lines first.
func commentEnd(s string, at int) int {
	end := lineEnd(s, at)
	for continuesLine(s, end-1) {
		end = lineEnd(s, afterNewline(s, end))
	}
	return end
}

// passedToFPM reads the ini text of a variable PHP_VALUE or PHP_ADMIN_VALUE, which mod_proxy_fcgi hands to FPM.
func (b apacheBlock) passedToFPM(t *text, words []Value, options Options) ([]Node, []Fault) {
	verb := words[len(words)-2].steps[0].text
	if verb != "PHP_VALUE" && verb != "PHP_ADMIN_VALUE" {
		return nil, nil
	}
	value, conditional := t.unquoted(words[len(words)-1].Span), b.conditional
	if isExpression := len(words) == 4; isExpression {
		value = value.unescaped("\n n\nt\t\"\"''")
		conditional = conditional || words[1].steps[0].text != "true"
	} else {
		value = value.unescaped("\n \"\"''")
	}
	return parseParameter(value, options, func(node *Node) {
		node.Verb, node.Block, node.Modules = verb, b.name, b.modules
		node.Conditional = conditional || overlaps(t.conditionals, node.NameSpan)
	})
}

func continuesLine(s string, at int) bool {
	return s[at] == '\\' && at+1 < len(s) && isNewline(s[at+1])
}

func apacheWord(t *text, start int) Value {
	s, end := t.masked, start+1
	quote := s[start]
	if quote != '"' && quote != '\'' {
		for end < len(s) && !isBlank(s[end]) && !isNewline(s[end]) && !continuesLine(s, end) {
			end++
		}
		return literal(t.source[start:end], Span{start, end})
	}
	var word strings.Builder
	for ; end < len(s) && !isNewline(s[end]); end++ {
		switch {
		case s[end] == quote:
			return literal(word.String(), Span{start, end + 1})
		case continuesLine(s, end):
			end = afterNewline(s, end+1) - 1
			continue
		case s[end] == '\\' && end+1 < len(s) && (s[end+1] == quote || s[end+1] == '\\'):
			end++
		}
		word.WriteByte(t.source[end])
	}
	return literal(word.String(), Span{start, end})
}

func apacheEntry(t *text, words []Value, dialect Dialect) (Node, Fault) {
	last := words[len(words)-1]
	node := Node{Kind: Entry, Span: Span{words[0].Span.Start, last.Span.End}, Verb: strings.ToLower(words[0].steps[0].text), Value: last}
	node.NameSpan = words[min(1, len(words)-1)].Span
	if len(words) > 1 {
		node.Name, _, _ = strings.Cut(words[1].steps[0].text, "=")
	}
	node.Value.Placeholder = strings.Contains(last.steps[0].text, "${") // Apache's own variables
	fault := Fault{Kind: Refused, Span: node.Span, Name: node.Name, Placeholder: t.hasPlaceholder(node.Span)}
	switch {
	case dialect == Htaccess && strings.Contains(node.Verb, "admin"):
		fault.Span, fault.Message = words[0].Span, node.Verb+" is not allowed in .htaccess"
		fault.Advice = "move the line to the server's configuration"
	case len(words) != 3:
		fault.Message = fmt.Sprintf("%s takes two arguments, and has %d here", node.Verb, len(words)-1)
		fault.Advice = fmt.Sprintf("write %s NAME VALUE, with no = and no comment after it", node.Verb)
	default:
		node.Name = words[1].steps[0].text
		return node, Fault{}
	}
	return node, fault
}
