package filters

import (
	"errors"
	"fmt"
	"strings"

	"github.com/dlclark/regexp2/v2"
	"github.com/dlclark/regexp2/v2/syntax"
)

// A dialect rewrites the start of an expression in regexp2's syntax, and says how many bytes it took.
type dialect func(rest string, inClass bool) (out string, taken int, err error)

// unsupportedError names a construct that PCRE has and regexp2 lacks.
type unsupportedError string

func (e unsupportedError) Error() string { return "apctune cannot evaluate " + string(e) }

func isUnsupported(err error) bool {
	_, ok := errors.AsType[unsupportedError](err)
	return ok
}

func compile(expr string, translate dialect) (*regexp2.Regexp, error) {
	var out strings.Builder
	classStart := -1 // where the members of an open [...] begin
	for at := 0; at < len(expr); {
		rest := expr[at:]
		piece, taken, err := translate(rest, classStart >= 0)
		switch {
		case err != nil:
			return nil, err
		case taken > 0:
		case rest[0] == '[' && classStart < 0:
			taken = len(rest) - len(strings.TrimPrefix(rest[1:], "^"))
			piece, classStart = rest[:taken], at+taken
		case strings.HasPrefix(rest, "[:") && strings.Contains(rest, ":]"):
			taken = strings.Index(rest, ":]") + 2
			piece = rest[:taken]
		case rest[0] == '[' || rest[0] == ']' && at == classStart:
			piece, taken = `\`+rest[:1], 1
		case rest[0] == ']':
			piece, taken, classStart = "]", 1, -1
		default:
			piece, taken = rest[:1], 1
		}
		out.WriteString(piece)
		at += taken
	}
	compiled, err := regexp2.Compile(string(bytesAsRunes(out.String())), regexp2.RE2)
	if bad, ok := errors.AsType[*syntax.Error](err); ok {
		reason, _, _ := strings.Cut(strings.TrimPrefix(bad.Error(), "error parsing regexp: "), " in `")
		return nil, errors.New(reason)
	} else if err != nil {
		return nil, err
	}
	compiled.MatchTimeout = matchTimeout
	return compiled, nil
}

func fromPCRE(rest string, inClass bool) (string, int, error) {
	switch {
	case rest[0] == '\\' && len(rest) > 1:
		return pcreEscape(rest, inClass)
	case !inClass && (strings.HasPrefix(rest, "(?") || strings.HasPrefix(rest, "(*") && len(rest) > 2 && isUpper(rest[2])):
		return pcreGroup(rest)
	}
	return "", 0, nil
}

func pcreEscape(rest string, inClass bool) (string, int, error) {
	switch letter := rest[1]; {
	case letter == '/':
		return "", 0, errors.New(`APC escapes every / itself, so \/ ends the expression early`)
	case letter == 'Q':
		quoted, _, _ := strings.Cut(rest[2:], `\E`)
		return `\Q` + quoted + `\E`, min(len(quoted)+4, len(rest)), nil
	case strings.IndexByte("lLuU", letter) >= 0:
		return "", 0, fmt.Errorf(`PCRE has no \%c`, letter)
	case letter == 'h' && inClass:
		return ` \t`, 2, nil
	case inClass:
	case letter == 'g':
		return numberedReference(rest)
	default:
		spelled := map[byte]string{'h': `[ \t]`, 'H': `[^ \t]`, 'N': `[^\n]`, 'R': `(?>\r\n|[\n-\r])`, 'V': `[^\n-\r]`, 'K': ""}
		if out, ok := spelled[letter]; ok {
			return out, 2, nil
		}
	}
	return rest[:2], 2, nil
}

func numberedReference(rest string) (string, int, error) {
	var group int
	for _, form := range []string{`\g{%d}`, `\g%d`} {
		if _, err := fmt.Sscanf(rest, form, &group); err == nil && group > 0 {
			return fmt.Sprintf(`(?:\%d)`, group), len(fmt.Sprintf(form, group)), nil
		}
	}
	return "", 0, unsupportedError(`this use of \g`)
}

func pcreGroup(rest string) (string, int, error) {
	head, _, _ := strings.Cut(rest[2:], ")")
	options := head[:len(head)-len(strings.TrimLeft(head, "imsxUXJ-"))]
	switch {
	case rest[1] == '*':
		return "", 0, unsupportedError("a (*VERB)")
	case strings.HasPrefix(head, "|"):
		return "(?:", 3, nil
	case strings.HasPrefix(head, "P="):
		return `\k<` + head[2:] + ">", len(head) + 3, nil
	case head == "R" || strings.HasPrefix(head, "&") || strings.HasPrefix(head, "P>") || head != "" && strings.Trim(head, "+-0123456789") == "":
		return "", 0, unsupportedError("recursion")
	case (strings.HasPrefix(head, "<=") || strings.HasPrefix(head, "<!")) && repeats(head[2:]):
		return "", 0, errors.New("a look-behind must have a fixed length")
	case strings.ContainsAny(options, "UXJ"):
		// These three never change whether a path matches. A path has no line end, so s can stand in for them.
		return "(?" + strings.NewReplacer("U", "s", "X", "s", "J", "s").Replace(options), len(options) + 2, nil
	}
	return "", 0, nil
}

// repeats reports whether an expression without groups has a *, + or ? outside escapes and classes.
func repeats(expr string) bool {
	inClass := false
	for at := 0; at < len(expr) && expr[at] != '('; at++ {
		switch c := expr[at]; {
		case c == '\\':
			at++
		case c == '[' || c == ']':
			inClass = c == '['
		case !inClass && strings.IndexByte("*+?", c) >= 0:
			return true
		}
	}
	return false
}

func fromPOSIX(rest string, inClass bool) (string, int, error) {
	switch {
	case !inClass && strings.HasPrefix(rest, "(?"):
		return "", 0, errors.New("POSIX expressions have no (? groups")
	case rest[0] != '\\':
		return "", 0, nil
	case inClass:
		return `\\`, 1, nil
	case len(rest) == 1:
		return "", 0, nil
	case isLetter(rest[1]):
		return rest[1:2], 2, nil
	}
	return rest[:2], 2, nil
}

func isUpper(c byte) bool  { return 'A' <= c && c <= 'Z' }
func isLetter(c byte) bool { return isUpper(c &^ 0x20) }
