package ini

import (
	"fmt"
	"slices"
	"strings"
)

// IsVerb reports whether a word is one of the four with which FPM and Apache set a PHP setting.
func IsVerb(word string) bool {
	return word == "php_value" || word == "php_flag" || word == "php_admin_value" || word == "php_admin_flag"
}

// parsePool reads php-fpm.conf or a pool file. FPM hands PHP's parser one line at a time, and any fault stops it.
// An entry such as php_value[name] becomes one for that name, with a Verb.
func parsePool(t *text, options Options) (nodes []Node, faults []Fault) {
	if isUTF16(t.source) {
		fault := Fault{Kind: Refused, Message: "the file is saved as UTF-16, which FPM cannot read", Advice: "save it as UTF-8"}
		return []Node{{Kind: Unread, Span: Span{0, len(t.source)}}}, []Fault{fault}
	}
	// FPM ends the last line itself.
	padded := *t
	padded.source, padded.masked = t.source+"\n", t.masked+"\n"
	for start := 0; start < len(t.source); {
		line := Span{start, start + strings.IndexByte(padded.masked[start:], '\n') + 1}
		p := newParser(&padded, line, options)
		ok := p.run()
		var fault Fault
		if !ok {
			fault = p.syntaxError()
			p.fill(Unread, min(line.End, len(t.source)))
		}
		p.fill(Trivia, min(line.End, len(t.source)))
		for _, node := range p.nodes {
			node.Span.End, node.Value.Span.End = min(node.Span.End, len(t.source)), min(node.Value.Span.End, len(t.source))
			node = withVerb(node)
			if node.Verb != "" && !ok {
				fault.Name = node.Name
			} else if refusal, refused := poolRefusal(node); refused && fault.Kind == "" {
				fault = refusal
			}
			nodes = appendMerged(nodes, node)
		}
		if fault.Kind != "" {
			fault.Kind, fault.Placeholder = Refused, padded.hasPlaceholder(line)
			fault.Span = Span{min(fault.Span.Start, len(t.source)), min(fault.Span.End, len(t.source))}
			if !fault.Placeholder || !t.template {
				faults = append(faults, fault)
			}
		}
		start = line.End
	}
	return nodes, faults
}

func appendMerged(nodes []Node, node Node) []Node {
	if last := len(nodes) - 1; last >= 0 && node.Kind == Trivia && nodes[last].Kind == Trivia {
		nodes[last].Span.End = node.Span.End
		return nodes
	}
	return append(nodes, node)
}

func withVerb(node Node) Node {
	if node.Kind == Entry && node.Index != nil && IsVerb(node.Name) {
		node.Verb, node.NameSpan = node.Name, node.Index.Span
		node.Name, _ = node.Index.Eval(nil)
		node.Index = nil
	}
	return node
}

func poolRefusal(node Node) (fault Fault, refused bool) {
	fault = Fault{Kind: Refused, Span: node.NameSpan, Name: node.Name}
	switch words := strings.Fields(node.Name); {
	case node.Kind != Entry && node.Kind != BareName, node.Verb != "":
		return fault, false
	case strings.HasPrefix(node.Name, "#"):
		fault.Name, fault.Message, fault.Advice = "", "# does not start a comment in FPM's files", "start the line with ;"
	case node.Kind == BareName && len(words) > 1 && IsVerb(words[0]):
		fault.Name, fault.Message = words[1], "this is Apache's syntax, not FPM's"
		fault.Advice = fmt.Sprintf("write %s[%s] = %s", words[0], words[1], strings.Join(words[2:], " "))
	case node.Kind == BareName:
		fault.Message, fault.Advice = "the line has no =", "write NAME = VALUE, or start a comment with ;"
	case node.Index != nil && !slices.Contains([]string{"env", "access.suppress_path"}, node.Name):
		fault.Message = fmt.Sprintf("FPM has no list named %q", node.Name)
		fault.Advice = "use php_value, php_flag, php_admin_value, php_admin_flag or env"
		fault.Name, _ = node.Index.Eval(nil)
	default:
		return fault, false
	}
	return fault, true
}
