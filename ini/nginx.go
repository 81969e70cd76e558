package ini

import (
	"path"
	"slices"
	"strings"
)

// nginxReader finds the parameters PHP_VALUE and PHP_ADMIN_VALUE, whose values FPM reads as ini text.
type nginxReader struct {
	*text
	options Options
	nodes   []Node
	faults  []Fault

	blocks  []string
	tooDeep int
	// params holds, for each block and parameter name, which of the nodes it gave last.
	params map[[2]string]Span
	// variables holds what "set" has assigned so far.
	variables map[string]excerpt
	budget    int

	outer     map[string]string // the block around each block
	hasParams map[string]bool
	passing   []string // the blocks that have fastcgi_pass
}

// expansionBudget bounds the bytes that variables add to one file, as each can double the one before.
const expansionBudget = 1 << 20

func parseNginx(t *text, options Options) ([]Node, []Fault) {
	r := &nginxReader{
		text: t, options: options, blocks: []string{""}, params: map[[2]string]Span{}, variables: map[string]excerpt{},
		budget: expansionBudget, outer: map[string]string{}, hasParams: map[string]bool{},
	}
	var words []Span
	for at, line := 0, 1; at < len(t.masked); {
		next := at + 1
		switch c := t.masked[at]; {
		case c == '#':
			next = lineEnd(t.masked, at)
		case c == ';' || c == '{' || c == '}':
			r.endDirective(c, words, line)
			words = words[:0]
		case !isBlank(c) && !isNewline(c):
			next = nginxWordEnd(t.masked, at)
			words = append(words, Span{at, next})
		}
		at, line = next, line+strings.Count(t.source[at:next], "\n")
	}
	r.markNotInherited()
	return r.nodes, r.faults
}

func nginxWordEnd(s string, start int) int {
	quote := s[start]
	quoted := quote == '"' || quote == '\''
	for at := start + 1; at < len(s); at++ {
		switch c := s[at]; {
		case c == '\\':
			at++
		case quoted && c == quote:
			return at + 1
		case !quoted && (isBlank(c) || isNewline(c) || c == ';' || c == '{' && s[at-1] != '$'):
			return at
		}
	}
	return len(s)
}

func (r *nginxReader) endDirective(end byte, words []Span, line int) {
	block := r.blocks[len(r.blocks)-1]
	switch {
	case end == '}' && r.tooDeep > 0:
		r.tooDeep--
	case end == '}':
		r.blocks = r.blocks[:max(len(r.blocks)-1, 1)]
	case end == '{' && (len(r.blocks) > maxNesting || len(words) == 0):
		r.tooDeep++
	case end == '{':
		title := r.source[words[0].Start:words[len(words)-1].End]
		inner := nestedBlock(block, strings.Join(strings.Fields(title), " "), line)
		r.blocks, r.outer[inner] = append(r.blocks, inner), block
	case len(words) < 2:
	case r.word(words[0]).String() == "fastcgi_pass":
		r.passing = append(r.passing, block)
	case r.word(words[0]).String() == "include":
		// The stock files fastcgi_params, fastcgi.conf and fastcgi-php.conf all hold parameters.
		r.hasParams[block] = r.hasParams[block] || strings.HasPrefix(path.Base(r.word(words[1]).String()), "fastcgi")
	case len(words) < 3:
	case r.word(words[0]).String() == "set":
		r.variables[strings.TrimPrefix(r.word(words[1]).String(), "$")] = r.expand(r.word(words[2]))
	case r.word(words[0]).String() == "fastcgi_param":
		r.hasParams[block] = true
		if verb := r.word(words[1]).String(); verb == "PHP_VALUE" || verb == "PHP_ADMIN_VALUE" {
			r.addParam(block, verb, r.expand(r.word(words[2])))
		}
	}
}

func (r *nginxReader) addParam(block, verb string, value excerpt) {
	earlier := r.params[[2]string{block, verb}]
	for i := earlier.Start; i < earlier.End; i++ {
		r.nodes[i].Replaced = true
	}
	nodes, faults := parseParameter(value, r.options, func(node *Node) {
		node.Verb, node.Block = verb, block
		node.Conditional = overlaps(r.conditionals, node.NameSpan)
	})
	r.faults = append(r.faults, faults...)
	r.params[[2]string{block, verb}] = Span{len(r.nodes), len(r.nodes) + len(nodes)}
	r.nodes = append(r.nodes, nodes...)
}

// parseParameter reads the value of PHP_VALUE or PHP_ADMIN_VALUE as FPM does, and lets label complete each node.
func parseParameter(value excerpt, options Options, label func(*Node)) ([]Node, []Fault) {
	value.addAfter("\n")
	nodes, faults := value.parse(PHP, options)
	if fault, found := afterSemicolon(value, options); found {
		faults = append(faults, fault)
	}
	for i := range nodes {
		label(&nodes[i])
	}
	for _, fault := range faults {
		for i := range fault.Lost {
			label(&fault.Lost[i])
		}
	}
	return nodes, slices.DeleteFunc(faults, func(fault Fault) bool { return fault.Placeholder })
}

// markNotInherited marks the entries of a block whose requests all go to FPM from blocks inside it that have
// parameters of their own. nginx inherits fastcgi_param lines only into a block that has none.
func (r *nginxReader) markNotInherited() {
	reached, shadowed := map[string]bool{}, map[string]bool{}
	for _, block := range r.passing {
		inherits := true
		for {
			reached[block] = reached[block] || inherits
			shadowed[block] = shadowed[block] || !inherits
			inherits = inherits && !r.hasParams[block]
			if block == "" {
				break
			}
			block = r.outer[block]
		}
	}
	passed := map[string]bool{}
	for _, node := range r.nodes {
		passed[node.Name] = passed[node.Name] || reached[node.Block]
	}
	for i, node := range r.nodes {
		// Lines outside any block are made to be included, and may be included into a location.
		if node.Block != "" && shadowed[node.Block] && !passed[node.Name] && !node.Replaced {
			r.nodes[i].Replaced, r.nodes[i].NotInherited = true, true
		}
	}
}

// afterSemicolon finds settings that are separated by ";", which starts a comment.
func afterSemicolon(value excerpt, options Options) (fault Fault, found bool) {
	source := value.String()
	for start := 0; start < len(source); start = afterNewline(source, lineEnd(source, start)) {
		line := Span{start, lineEnd(source, start)}
		before, _, cut := strings.Cut(source[line.Start:line.End], ";")
		if !cut || !strings.Contains(before, "=") || strings.ContainsAny(before, `"'`) {
			continue
		}
		semicolon := start + len(before)
		rest := value.slice(semicolon, line.End)
		rest.bytes = []byte(strings.ReplaceAll(rest.String(), ";", "\n"))
		nodes, _ := rest.parse(PHP, options)
		nodes = slices.DeleteFunc(nodes, func(n Node) bool { return n.Kind != Entry || !looksLikeSetting(n.Name) })
		if len(nodes) > 0 {
			return Fault{
				Kind: Swallowed, Span: value.outer(Span{semicolon, semicolon + 1}), Name: nodes[0].Name, Lost: nodes,
				Message: "this ; starts a comment that takes in the settings after it", Advice: `separate settings with \n`,
			}, true
		}
	}
	return fault, false
}

// word takes off quotes and escapes.
func (r *nginxReader) word(span Span) excerpt {
	return r.unquoted(span).unescaped("n\nr\rt\t\\\\\"\"''")
}

// unquoted gives a word without its quotes, and marks the template tags in it as unknown.
func (t *text) unquoted(span Span) excerpt {
	if quote := t.masked[span.Start]; quote == '"' || quote == '\'' {
		span = Span{span.Start + 1, max(span.End-1, span.Start+1)}
	}
	var word excerpt
	word.add(t.source[span.Start:span.End], span.Start)
	for i := range word.origins {
		if at := span.Start + i; overlaps(t.placeholders, Span{at, at + 1}) {
			word.origins[i].kind = unknown
		}
	}
	return word
}

// expand fills in the variables that the file has set, and marks the others as unknown.
func (r *nginxReader) expand(word excerpt) (out excerpt) {
	source := word.String()
	for at := 0; at < len(source); {
		end := at + 1
		if source[at] != '$' {
			out.append(word.slice(at, end))
			at = end
			continue
		}
		braced := strings.HasPrefix(source[end:], "{")
		for end < len(source) && (isWordByte(source[end]) || braced && end == at+1) {
			end++
		}
		if braced && strings.HasPrefix(source[end:], "}") {
			end++
		}
		if value, ok := r.variables[strings.Trim(source[at:end], "${}")]; ok && len(value.bytes) <= r.budget {
			r.budget -= len(value.bytes)
			out.append(value)
		} else {
			out.addFor(source[at:end], word.outer(Span{at, end}), unknown)
		}
		at = end
	}
	return out
}
