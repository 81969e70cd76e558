package filters

import (
	"slices"
	"strings"
)

// Kind is a way in which a value fails to say what its author meant.
type Kind int

// The kinds of problem.
const (
	Invalid     Kind = iota + 1 // does not compile, which switches all filters off
	MatchesAll                  // an empty item or an empty alternative matches every file
	CutAtComma                  // a comma inside {}, [] or () split one pattern in two
	Padded                      // blanks around an item are part of the pattern
	Delimited                   // preg-style delimiters are matched as text
	SignAsText                  // APC 2 has no signs
	PerlEscape                  // \d and the like mean a plain letter in a POSIX expression
	Ineffective                 // a negative pattern that a positive one always overrules
)

// Problem is one fault of a value.
type Problem struct {
	Kind   Kind
	Item   string // the pattern at fault, as written
	Reason string // for Invalid, the engine's complaint; for Ineffective, the item that overrules
}

// findMistakes looks for patterns that compile and yet cannot be meant. A cut pattern explains why its halves do not compile.
func (s *Set) findMistakes(pcre, signs bool) {
	for i, p := range s.Patterns {
		if i+1 < len(s.Patterns) && isCut(p.Expr, s.Patterns[i+1:]) {
			s.Problems = []Problem{{Kind: CutAtComma, Item: p.Item + "," + s.Patterns[i+1].Item}}
			return
		}
	}
	for i, p := range s.Patterns {
		problem := Problem{Item: p.Item}
		switch {
		case !signs && hasSign(p.Item):
			s.Problems = slices.DeleteFunc(s.Problems, func(other Problem) bool { return other.Item == p.Item })
			problem.Kind = SignAsText
		case slices.ContainsFunc(s.Problems, func(other Problem) bool { return other.Item == p.Item }):
			continue
		case p.Expr == "" || strings.HasPrefix(p.Expr, "|") || strings.HasSuffix(p.Expr, "|") && !strings.HasSuffix(p.Expr, `\|`):
			problem.Kind = MatchesAll
		case strings.TrimSpace(p.Expr) != p.Expr:
			problem.Kind = Padded
		case isDelimited(p.Expr):
			problem.Kind = Delimited
		case !pcre && hasPerlClass(p.Expr):
			problem.Kind = PerlEscape
		default:
			problem.Reason = s.overruledBy(i, pcre)
			if problem.Reason == "" {
				continue
			}
			problem.Kind = Ineffective
		}
		s.Problems = append(s.Problems, problem)
	}
}

// isCut reports whether expr leaves a bracket open that a later item closes.
func isCut(expr string, later []Pattern) bool {
	for _, pair := range []string{"{}", "[]", "()"} {
		if balance(expr, pair) > 0 && slices.ContainsFunc(later, func(p Pattern) bool { return balance(p.Expr, pair) < 0 }) {
			return true
		}
	}
	return false
}

func balance(expr, pair string) (open int) {
	for at := 0; at < len(expr); at++ {
		switch expr[at] {
		case '\\':
			at++
		case pair[0]:
			open++
		case pair[1]:
			open--
		}
	}
	return open
}

// isDelimited tells /\.php$/ from the folder /cache/: between slashes, only what no folder name explains counts.
func isDelimited(expr string) bool {
	delimiter := expr[0]
	end := strings.LastIndexByte(expr, delimiter)
	body, modifiers := expr[1:max(end, 1)], expr[end+1:]
	if end < 2 || strings.Trim(modifiers, "imsxuU") != "" {
		return false
	}
	if delimiter != '/' {
		return strings.IndexByte("#~@!%", delimiter) >= 0
	}
	return body[0] == '^' || modifiers == "i" || slices.ContainsFunc([]string{"$", ".php", ".inc", ".phtml", "[.]php"},
		func(ending string) bool { return strings.HasSuffix(body, ending) })
}

func hasPerlClass(expr string) bool {
	return slices.ContainsFunc([]string{`\d`, `\D`, `\w`, `\W`, `\s`, `\S`, `\b`}, func(class string) bool {
		return strings.Contains(strings.ReplaceAll(expr, `\\`, ""), class)
	})
}

// overruledBy finds a positive pattern that matches whatever this negative one does. It judges plain text only.
func (s *Set) overruledBy(index int, pcre bool) string {
	negative := s.Patterns[index]
	if negative.Positive || strings.ContainsAny(negative.Expr, "|?*{[(") {
		return ""
	}
	rivals := s.Patterns
	if !pcre {
		rivals = rivals[:index] // the first match decides
	}
	for _, p := range rivals {
		if p.Positive && p.Expr != "" && (p.Expr == ".*" || strings.Contains(negative.Expr, p.Expr)) {
			return p.Item
		}
	}
	return ""
}
