package ini

import (
	"regexp"
	"slices"
	"sort"
	"strings"
	"sync"
)

// text is a source together with what is known about the template syntax in it.
type text struct {
	source string
	// masked is the source with each placeholder overwritten by harmless bytes.
	masked   string
	template bool
	// placeholders and conditionals are in order and do not overlap. Only a template has them.
	placeholders, conditionals []Span
}

func newText(source string, template bool) *text {
	t := &text{source: source, masked: source, template: template}
	if template {
		t.maskTags()
	}
	return t
}

// tagPattern matches the tags of Jinja, Twig, Go templates, ERB and EPP, and the ${...} that envsubst replaces.
var tagPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?s)\{\{.*?\}\}+|\{%.*?%\}|\{#.*?#\}|<%.*?%>|\$\{[^}\n]*[:|-][^}\n]*\}+`)
})

func (t *text) maskTags() {
	masked := []byte(t.source)
	depth, blockStart := 0, 0
	for _, match := range tagPattern().FindAllStringIndex(t.source, -1) {
		tag := Span{match[0], match[1]}
		control, nesting := classifyTag(t.source[tag.Start:tag.End])
		// Tabs are the one blank that may stand before anything.
		filler := byte('x')
		if control && (tag.Start == 0 || isNewline(masked[tag.Start-1]) || isBlank(masked[tag.Start-1])) {
			filler = '\t'
		}
		for at := tag.Start; at < tag.End; at++ {
			masked[at] = filler
		}
		t.placeholders = append(t.placeholders, tag)
		if depth == 0 {
			blockStart = tag.End
		} else if depth+nesting == 0 {
			t.conditionals = append(t.conditionals, Span{blockStart, tag.Start})
		}
		depth = max(depth+nesting, 0)
	}
	if depth > 0 {
		t.conditionals = append(t.conditionals, Span{blockStart, len(t.source)})
	}
	t.masked = string(masked)
}

// classifyTag tells a tag that prints nothing from one that does, and whether it opens (1) or closes (-1) a block.
func classifyTag(tag string) (control bool, nesting int) {
	body := strings.Trim(tag[2:max(len(tag)-2, 2)], "-+~ \t\r\n")
	first, _, _ := strings.Cut(body, " ")
	switch {
	case tag[0] == '$', strings.HasPrefix(tag, "<%="):
		return false, 0
	case tag[1] == '#':
		return true, 0
	case slices.Contains([]string{"end", "endif", "endfor", "endblock", "endwith", "/if", "/each", "/unless"}, first), body == "}":
		return true, -1
	case slices.Contains([]string{"if", "for", "unless", "case", "range", "with", "block", "#if", "#each", "#unless"}, first):
		return true, 1
	case tag[0] == '<' && first != "}" && (strings.HasSuffix(body, "|") || strings.HasSuffix(body, " do")):
		return true, 1
	}
	return tag[1] == '%' || first == "else" || strings.Contains(body, ":=") || strings.HasPrefix(body, "/*"), 0
}

// markerPattern matches what sed and installers replace, and the start of a template engine's tag.
var markerPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\{[{%#]|<%|@[A-Za-z_][\w.-]*@|%[A-Za-z_][\w.-]+%|__[A-Z]\w*__|<[A-Za-z_][\w.-]+>|` +
		`(^|[^$])\{[A-Za-z_][\w.-]+\}|^"?@[A-Z_]{3,}|##\w+##|\[\[[\w. -]+\]\]|#\{\w`)
})

// shellPattern matches a $NAME. PHP does not replace one, so it is a placeholder only in a template.
var shellPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\$[A-Za-z_(]|^[A-Z]+(_[A-Z]+)+$|@[A-Z_]{3,}`)
})

// hasPlaceholder reports whether any part of a span is yet to be filled in.
func (t *text) hasPlaceholder(span Span) bool {
	part := t.source[span.Start:span.End]
	return overlaps(t.placeholders, span) ||
		(strings.ContainsAny(part, "{<@%#[") || strings.Contains(part, "__")) && markerPattern().MatchString(part) ||
		t.template && shellPattern().MatchString(part)
}

func overlaps(sorted []Span, span Span) bool {
	i := sort.Search(len(sorted), func(i int) bool { return sorted[i].End > span.Start })
	return i < len(sorted) && sorted[i].Start < span.End
}

// annotate marks what template syntax leaves open about a node.
func (t *text) annotate(node *Node) {
	node.Conditional = node.Conditional || overlaps(t.conditionals, node.NameSpan)
	if node.Kind == Entry {
		span := node.Value.Span
		if t.template { // a tag masked as blanks lies just outside the value
			span = Span{node.NameSpan.End, afterBlanks(t.masked, span.End)}
			node.Value.Placeholder = overlaps(t.placeholders, span)
		}
		node.Value.Placeholder = node.Value.Placeholder || t.hasPlaceholder(node.Value.Span)
	}
	if node.Kind != Section && overlaps(t.placeholders, node.NameSpan) ||
		node.Index != nil && overlaps(t.placeholders, node.Index.Span) {
		*node = Node{Kind: Unread, Span: node.Span}
	}
}
