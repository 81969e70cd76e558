package templates

import (
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/source"
)

// token is a string, a name, an operator, or what a pair of brackets holds.
type token struct {
	text    source.Text // of a string without its quotes
	quoted  bool
	bracket byte // ( or [
	inner   []token
}

func (t token) is(words ...string) bool {
	return !t.quoted && t.bracket == 0 && slices.Contains(words, t.text.String())
}

var tokenPattern = source.Pattern("\"[^\"]*\"|'[^']*'|`[^`]*`|-?[\\w.$@]+(?:::\\w+)*|:\\w+|\\|\\||[=!]=|\\S")

// tokenize fails on brackets that do not match or are nested too deep.
func tokenize(expression source.Text) ([]token, bool) {
	open := []token{{}}
	for _, m := range tokenPattern().FindAllStringIndex(expression.String(), -1) {
		next := token{text: expression.Slice(m[0], m[1])}
		switch first := next.text.String()[0]; {
		case first == '(' || first == '[':
			if len(open) > maxDepth {
				return nil, false
			}
			open = append(open, token{bracket: first})
			continue
		case first == ')' || first == ']':
			if len(open) == 1 {
				return nil, false
			}
			next, open = open[len(open)-1], open[:len(open)-1]
		case strings.IndexByte("\"'`", first) >= 0 && next.text.Len() > 1:
			next.text, next.quoted = next.text.Slice(1, next.text.Len()-1), true
		case first == ':' && next.text.Len() > 1: // a Ruby symbol
			next.text, next.quoted = next.text.From(1), true
		}
		open[len(open)-1].inner = append(open[len(open)-1].inner, next)
	}
	return open[0].inner, len(open) == 1
}

// cut splits tokens at the last of the given words.
func cut(tokens []token, words ...string) (before, after []token, found bool) {
	for i, t := range slices.Backward(tokens) {
		if i > 0 && t.is(words...) {
			return tokens[:i], tokens[i+1:], true
		}
	}
	return tokens, nil, false
}

// argumentsOf gives the arguments after a function's name, be they in parentheses with commas or side by side.
func argumentsOf(tokens []token) [][]token {
	if len(tokens) != 1 || tokens[0].bracket != '(' {
		return slices.Collect(slices.Chunk(tokens, 1))
	}
	arguments := [][]token{nil}
	for _, t := range tokens[0].inner {
		if t.is(",") {
			arguments = append(arguments, nil)
		} else {
			arguments[len(arguments)-1] = append(arguments[len(arguments)-1], t)
		}
	}
	return arguments
}

// variableName joins a name and its subscripts with dots, and drops what only says where variables are kept.
func variableName(tokens []token) (string, bool) {
	if len(tokens) == 0 || tokens[0].quoted || tokens[0].bracket != 0 {
		return "", false
	}
	name := strings.TrimLeft(tokens[0].text.String(), "$@.")
	for _, t := range tokens[1:] {
		if t.bracket != '[' || len(t.inner) != 1 || !t.inner[0].quoted {
			return "", false
		}
		name += "." + t.inner[0].text.String()
	}
	for _, holder := range []string{"Env.", "ENV.", "env.", "node."} {
		name = strings.TrimPrefix(name, holder)
	}
	return name, name != ""
}
