package shell

import (
	"regexp"
	"strconv"
	"strings"

	"mvdan.cc/sh/v3/pattern"
	"mvdan.cc/sh/v3/syntax"

	"github.com/apctune/apctune/internal/config/source"
)

func (sh *shell) set(name string, items ...source.Text) {
	sh.vars[name] = variable{items, sh.vars[name].exported || sh.exportsAll}
}

// lookup gives a parameter's items. isSet is false also for a variable that the surroundings might set.
func (sh *shell) lookup(name string, at source.Place) (items []source.Text, isSet bool) {
	number, err := strconv.Atoi(name)
	switch isNumber := err == nil && number >= 0; {
	case name == "@" || name == "*":
		return sh.positional(), true
	case name == "#" && sh.args != nil:
		return []source.Text{source.StandIn(strconv.Itoa(len(sh.args)-1), at)}, true
	case isNumber && number < len(sh.args):
		return sh.args[number : number+1], true
	case isNumber && sh.args != nil:
		return []source.Text{{}}, false
	case name == "PWD" && IsKnownPath(sh.dir):
		return []source.Text{source.StandIn(sh.dir, at)}, true
	}
	if v, ok := sh.vars[name]; ok {
		return v.items, true
	}
	return []source.Text{unknown(name, at)}, false
}

// parameter expands $NAME and ${...}. A value may serve in other places too, so it is closed to --fix.
func (sh *shell) parameter(p *syntax.ParamExp, mode quoting) []source.Text {
	at := sh.spelling(p).Place()
	if p.Param == nil || p.Excl || p.Names != 0 {
		return []source.Text{unknown("_", at)}
	}
	name := p.Param.Value
	items, isSet := sh.lookup(name, at)
	if !sh.Spend(len(items), at) {
		return nil
	}
	index, _ := p.Index.(*syntax.Word)
	isList := name == "@" || name == "*" || index != nil && (index.Lit() == "@" || index.Lit() == "*")
	if !isList {
		n, known := 0, true
		if p.Index != nil {
			n, known = sh.arithmetic(p.Index)
		}
		if !known || n < 0 || n >= len(items) {
			return []source.Text{unknown(name, at)}
		}
		items = items[n : n+1]
	}
	value := sh.bounded(source.JoinWith(items, " "), at).ReadOnly()
	switch {
	case p.Exp != nil:
		value = sh.operate(name, value, isSet, p.Exp, mode, at)
	case p.Length && !value.Certain(), (p.Slice != nil || p.Repl != nil) && (isList || !value.Known()):
		value = unknown(name, at)
	case p.Length && isList:
		value = source.StandIn(strconv.Itoa(len(items)), at)
	case p.Length:
		value = source.StandIn(strconv.Itoa(value.Len()), at)
	case p.Slice != nil:
		value = sh.substring(value, p.Slice, at)
	case p.Repl != nil:
		value = sh.replace(value, p.Repl, at)
	case isList && name != "*":
		return items
	}
	return []source.Text{value}
}

// operate applies an operator such as :- or %. A variable that nothing sets takes its default.
func (sh *shell) operate(name string, value source.Text, isSet bool, e *syntax.Expansion, mode quoting, at source.Place) source.Text {
	operand := func() source.Text {
		if e.Word == nil {
			return source.Text{}
		}
		return sh.join(e.Word.Parts, mode)
	}
	operator, testsEmpty := strings.CutPrefix(e.Op.String(), ":")
	isUnset := !isSet || testsEmpty && value.Len() == 0
	switch {
	case operator == "-" && isUnset:
		if fallback := operand(); fallback.Len() > 0 || value.Known() {
			return fallback
		}
		return value // ${NAME:-} only keeps set -u quiet, and states no default
	case operator == "=" && isUnset:
		sh.set(name, operand())
		return sh.vars[name].text()
	case operator == "-", operator == "=", operator == "?":
		return value
	case !value.Known():
		return unknown(name, at)
	case operator == "+" && isUnset:
		return source.Text{}
	case operator == "+":
		return operand()
	case operator == ",,":
		return source.StandIn(strings.ToLower(value.String()), at)
	case operator == "^^":
		return source.StandIn(strings.ToUpper(value.String()), at)
	case operator[0] == '#' || operator[0] == '%':
		return sh.trim(value, operator, e.Word, at)
	}
	return unknown(name, at)
}

// trim removes the shortest or longest start or end that matches a pattern.
func (sh *shell) trim(value source.Text, operator string, word *syntax.Word, at source.Place) source.Text {
	matcher := sh.pattern(word, "^(?:", ")$")
	if matcher == nil || value.Len() > maxPath || !sh.Spend(value.Len()*value.Len()/4096, at) {
		return unknown("_", at)
	}
	for length := range value.Len() + 1 {
		if len(operator) == 2 {
			length = value.Len() - length
		}
		if operator[0] == '#' && matcher.MatchString(value.String()[:length]) {
			return value.From(length)
		}
		if operator[0] == '%' && matcher.MatchString(value.String()[value.Len()-length:]) {
			return value.Slice(0, value.Len()-length)
		}
	}
	return value
}

// pattern compiles a shell pattern, or gives nil if it is not known.
func (sh *shell) pattern(word *syntax.Word, before, after string) *regexp.Regexp {
	var spelt strings.Builder
	for i := 0; word != nil && i < len(word.Parts); i++ {
		text := sh.join(word.Parts[i:i+1], verbatim)
		if !text.Certain() {
			return nil
		}
		switch word.Parts[i].(type) {
		case *syntax.SglQuoted, *syntax.DblQuoted:
			spelt.WriteString(pattern.QuoteMeta(text.String(), 0))
		default:
			spelt.WriteString(text.String())
		}
	}
	expression, err := pattern.Regexp(spelt.String(), 0)
	if err != nil || spelt.Len() > maxPath {
		return nil
	}
	compiled, _ := regexp.Compile(before + expression + after) // nil, for an error, means "not known"
	return compiled
}

func (sh *shell) matches(subject source.Text, word *syntax.Word) Status {
	if word.Lit() == "*" {
		return Success
	}
	matcher := sh.pattern(word, "^(?:", ")$")
	return answer(matcher != nil && matcher.MatchString(subject.String()), matcher != nil && subject.Certain())
}

func (sh *shell) substring(value source.Text, slice *syntax.Slice, at source.Place) source.Text {
	start, known := sh.arithmetic(slice.Offset)
	length, lengthKnown := value.Len(), true
	if slice.Length != nil {
		length, lengthKnown = sh.arithmetic(slice.Length)
	}
	if !known || !lengthKnown || start < 0 || length < 0 {
		return unknown("_", at)
	}
	start = min(start, value.Len())
	return value.Slice(start, start+min(length, value.Len()-start))
}

func (sh *shell) replace(value source.Text, r *syntax.Replace, at source.Place) source.Text {
	matcher, with := sh.pattern(r.Orig, "", ""), sh.text(r.With)
	if matcher == nil || value.Len()*with.Len() > MaxText {
		return unknown("_", at)
	}
	var out source.Builder
	done := 0
	for i, match := range matcher.FindAllStringIndex(value.String(), -1) {
		if match[0] < match[1] && (r.All || i == 0) {
			out.Add(value.Slice(done, match[0]))
			out.Add(with)
			done = match[1]
		}
	}
	out.Add(value.From(done))
	return out.Text()
}
