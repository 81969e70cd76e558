package templates

import (
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/source"
)

type tagKind int

const (
	prints tagKind = iota
	opens
	narrows // opens a block in which "." is the expression
	continues
	closes
	silent
)

// classify tells what a tag does, and gives the expression that it prints or tests. A loop has none.
func classify(tag source.Text) (tagKind, source.Text) {
	if strings.HasPrefix(tag.String(), "$") {
		return prints, tag.Slice(3, tag.Len()-2) // an expression of GitHub Actions
	}
	opener := tag.String()[:2]
	body := tag.Slice(2, max(tag.Len()-2, 2)).Trim("-+~ \t\r\n")
	if strings.HasPrefix(tag.String(), "<%=") {
		return prints, body.From(1)
	}
	text := body.String()
	first := text[:strings.IndexAny(text+" ", " \t\r\n(")]
	rest := body.From(len(first)).TrimSpace()
	switch {
	case opener == "{#", strings.HasPrefix(text, "/*"), opener == "<%" && strings.HasPrefix(text, "#"):
		return silent, source.Text{}
	case slices.Contains([]string{"end", "endif", "endfor", "endblock", "endwith", "endmacro", "/if", "/each", "/unless"}, first), text == "}":
		return closes, source.Text{}
	case first == "if":
		return opens, rest
	case opener == "{{" && (first == "with" || first == "range"):
		return narrows, rest
	case text == "else", text == "} else {":
		return continues, source.Literal("true")
	case first == "elif", first == "elsif":
		return continues, rest
	case first == "else", first == "when", first == "}":
		return continues, source.Text{}
	case slices.Contains([]string{"for", "unless", "case", "with", "block", "define", "macro", "#if", "#each", "#unless"}, first),
		opener == "<%" && (strings.HasSuffix(text, "| {") || strings.HasSuffix(text, "|") && text[0] != '|' || strings.HasSuffix(text, " do")):
		return opens, source.Text{}
	case opener != "{{", strings.Contains(text, ":="):
		return silent, source.Text{}
	}
	return prints, body
}
