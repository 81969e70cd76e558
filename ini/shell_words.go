package ini

import (
	"fmt"
	"strings"

	"mvdan.cc/sh/v3/syntax"
)

// shell follows one instruction of a Dockerfile.
type shell struct {
	*build
	stage *stage
	// script is the text that positions in the syntax tree refer to.
	script      excerpt
	conditional bool
}

// The backslash sequences of each context, in the form that excerpt.unescaped takes.
const (
	unquotedEscapes = `\\""''$$  ;;(())&&||##`
	quotedEscapes   = `\\""$$`
	printedEscapes  = "n\nt\tr\r\\\\"
)

// tooNested keeps the recursive shell parser away from scripts that no person wrote.
func (sh *shell) tooNested(script string) bool {
	const maxBrackets = 20 * maxNesting
	if strings.Count(script, "(")+strings.Count(script, "{") <= maxBrackets {
		return false
	}
	sh.overrun = fmt.Sprintf("more than %d brackets in one instruction", maxBrackets)
	return true
}

// words splits and expands the arguments of an instruction other than RUN.
func (sh *shell) words(arguments excerpt) (words []excerpt) {
	sh.script = arguments
	if sh.tooNested(arguments.String()) {
		return nil
	}
	for word, err := range syntax.NewParser().WordsSeq(strings.NewReader(arguments.String())) {
		if err != nil {
			break
		}
		words = append(words, sh.expand(word.Parts, unquotedEscapes))
	}
	return words
}

// part gives the piece of the script between two offsets.
func (sh *shell) part(start, end uint) excerpt {
	end = min(end, uint(len(sh.script.bytes)))
	return sh.script.slice(int(min(start, end)), int(end))
}

func (sh *shell) expand(parts []syntax.WordPart, escapes string) (out excerpt) {
	for _, part := range parts {
		start, end := part.Pos().Offset(), part.End().Offset()
		switch part := part.(type) {
		case *syntax.Lit:
			out.append(sh.part(start, start+uint(len(part.Value))).unescaped(escapes))
		case *syntax.SglQuoted:
			if part.Dollar {
				out.append(sh.part(start+2, end-1).unescaped(printedEscapes))
			} else {
				out.append(sh.part(start+1, end-1))
			}
		case *syntax.DblQuoted:
			out.append(sh.expand(part.Parts, quotedEscapes))
		default:
			written := sh.part(start, end)
			span := written.outer(Span{0, len(written.bytes)})
			if value, ok := sh.substitute(part); ok && len(value) <= sh.budget {
				sh.budget -= len(value)
				out.addFor(value, span, substituted)
			} else {
				out.addFor(written.String(), span, unknown)
			}
		}
	}
	return out
}

// substitute knows $NAME, ${NAME} and ${NAME:-default}.
func (sh *shell) substitute(part syntax.WordPart) (string, bool) {
	p, ok := part.(*syntax.ParamExp)
	if !ok || p.Param == nil || p.Length || p.Excl || p.Repl != nil || p.Slice != nil || p.Index != nil {
		return "", false
	}
	value, ok := sh.stage.Env[p.Param.Value]
	if !ok {
		value, ok = sh.stage.args[p.Param.Value]
	}
	switch {
	case p.Exp == nil:
		return value, ok
	case p.Exp.Op != syntax.DefaultUnsetOrNull && p.Exp.Op != syntax.DefaultUnset, p.Exp.Word == nil:
		return "", false
	case value != "":
		return value, true
	}
	fallback := sh.expand(p.Exp.Word.Parts, unquotedEscapes)
	return fallback.String(), !fallback.has(unknown)
}

// declare follows ENV, or ARG with the values that it can inherit.
func (sh *shell) declare(arguments excerpt, variables, inherited map[string]string) {
	words := sh.words(arguments)
	if inherited == nil && len(words) > 1 && !strings.Contains(words[0].String(), "=") { // ENV NAME VALUE
		words[0].addFor("=", Span{}, substituted)
		words[0].append(joinWords(words[1:]))
		words = words[:1]
	}
	for _, word := range words {
		name, value, known := strings.Cut(word.String(), "=")
		if !known {
			value, known = inherited[name]
		}
		if known && !word.has(unknown) {
			variables[name] = value
		} else {
			delete(variables, name)
		}
	}
}

func joinWords(words []excerpt) (out excerpt) {
	for i, word := range words {
		if i > 0 {
			out.addAfter(" ")
		}
		out.append(word)
	}
	return out
}
