// Package templates fills in the tags of Jinja, Go, ERB and envsubst templates as far as their values are plain. It
// runs nothing: what it cannot work out stays in the text, marked as unknown.
package templates

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/source"
)

// The limits of one rendering. What lies beyond them is unknown.
const (
	maxDepth  = 16      // of variables within variables, and of parentheses
	maxBlocks = 100     // of blocks within blocks
	maxSteps  = 100_000 // expressions evaluated
	maxAdded  = 4 << 20 // bytes that variables add
)

// Lookup gives the value of a variable, by a name such as "SIZE" or "php.opcache.size". It may be nil.
type Lookup func(name string) (source.Text, bool)

// RenderedName gives a file's name in lower case, without the ending that marks a template.
func RenderedName(path string) (name string, isTemplate bool) {
	name = strings.ToLower(filepath.Base(path))
	switch ending := filepath.Ext(name); ending {
	case ".j2", ".jinja", ".jinja2", ".erb", ".epp", ".tpl", ".tmpl", ".gotmpl", ".template", ".twig", ".mustache", ".hbs", ".in", ".tftpl":
		return strings.TrimSuffix(name, ending), true
	}
	return name, false
}

// IsTemplate reports whether a file's name marks it as a template.
func IsTemplate(path string) bool {
	_, is := RenderedName(path)
	return is
}

// HasTags reports whether a text holds the start of a tag that Render knows.
func HasTags(text string) bool {
	return strings.Contains(text, "{{") || strings.Contains(text, "{%") || strings.Contains(text, "<%")
}

var tagPattern = source.Pattern(`(?s)\{\{-?\s*/\*.*?\*/\s*-?\}\}|\$?\{\{.*?\}\}+|\{%.*?%\}|\{#.*?#\}|<%.*?%>`)

// Render fills in the tags. Where a condition cannot be decided, or fails with these variables, the lines that it
// guards are kept and marked as conditional.
func Render(text source.Text, lookup Lookup) source.Text {
	r := &renderer{lookup: lookup}
	return r.render(text, 0)
}

type renderer struct {
	lookup       Lookup
	steps, added int
	// open holds the variables whose values are being rendered, so that none can refer to itself.
	open []string
	// dot is the variable that a leading "." stands for, within {{ with }}.
	dot string
}

// branch is one way through an if block, or the body of a loop.
type branch struct {
	condition value
	pieces    []source.Text
}

// block is an open if or loop.
type block struct {
	opener   source.Text
	inline   bool // it starts within a line
	branches []branch
	outerDot string
}

func (b *block) add(text source.Text) {
	last := &b.branches[len(b.branches)-1]
	last.pieces = append(last.pieces, text)
}

func (r *renderer) render(text source.Text, depth int) source.Text {
	content := text.String()
	if !HasTags(content) && !strings.Contains(content, "{#") {
		return text
	}
	open := []*block{{branches: []branch{{}}}}
	closeBlock := func() {
		closed := open[len(open)-1]
		open, r.dot = open[:len(open)-1], closed.outerDot
		open[len(open)-1].add(closed.text())
	}
	done := 0
	for _, match := range tagPattern().FindAllStringIndex(content, -1) {
		whole := text.Slice(match[0], match[1])
		kind, expression := classify(whole)
		start, end, alone := match[0], match[1], false
		if kind != prints {
			start, end, alone = wholeLine(content, done, start, end)
		}
		current := open[len(open)-1]
		current.add(text.Slice(done, start))
		done = end
		switch {
		case kind == prints:
			current.add(r.evaluate(expression, depth).orUnknown(whole))
		case (kind == opens || kind == narrows) && len(open) <= maxBlocks:
			open = append(open, &block{opener: whole, inline: !alone, outerDot: r.dot, branches: []branch{{condition: r.evaluate(expression, depth)}}})
			if kind == narrows {
				r.dot = r.qualified(expression.String())
			}
		case kind == continues && len(open) > 1:
			current.branches = append(current.branches, branch{condition: r.evaluate(expression, depth)})
		case kind == closes && len(open) > 1:
			closeBlock()
		}
	}
	open[len(open)-1].add(text.From(done))
	for len(open) > 1 {
		closeBlock()
	}
	return source.Join(open[0].branches[0].pieces...)
}

// wholeLine widens a tag that has a line to itself to that line.
func wholeLine(content string, from, start, end int) (int, int, bool) {
	before := strings.TrimRight(content[from:start], " \t")
	after := strings.TrimLeft(content[end:], " \t\r")
	first := from + len(before)
	if first > 0 && content[first-1] != '\n' || after != "" && after[0] != '\n' {
		return start, end, false
	}
	return first, min(len(content)-len(after)+1, len(content)), true
}

// text gives the branch that is taken. Of whole lines it keeps the other branches too, before it and as conditional.
func (b *block) text() source.Text {
	taken := slices.IndexFunc(b.branches, func(br branch) bool { return !br.condition.isFalse() })
	decided := taken < 0 || b.branches[taken].condition.isTrue()
	var others []source.Text
	var chosen source.Text
	for i, br := range b.branches {
		text := source.Join(br.pieces...)
		if decided && i == taken {
			chosen = text
		} else if decided {
			others = append(others, withoutUnsetValues(text).Conditional())
		} else {
			others = append(others, text.Conditional())
		}
	}
	kept := source.Join(others...)
	switch {
	case !b.inline || strings.Contains(kept.String(), "\n"):
		return source.Join(kept, chosen)
	case decided:
		return chosen
	case len(b.branches) == 1 && strings.Contains(kept.String(), "="):
		return kept
	}
	return source.Unknown(b.opener)
}

// withoutUnsetValues comments out the lines of a branch that is not taken where a variable left the value empty or
// false. That variable is probably the very reason why the branch is not taken.
func withoutUnsetValues(branch source.Text) source.Text {
	var lines []source.Text
	for line := range branch.Lines() {
		_, after, isSetting := line.Cut("=")
		value := after.Trim(" \t\r\n\"'")
		if isSetting && known(value).isFalse() && len(slices.Collect(line.Places())) > 1 {
			indent := line.Len() - len(strings.TrimLeft(line.String(), " \t"))
			line = source.Join(line.Slice(0, indent), source.Literal(";"), line.From(indent))
		}
		lines = append(lines, line)
	}
	return source.Join(lines...)
}
