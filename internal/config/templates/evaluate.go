package templates

import (
	"slices"
	"strconv"
	"strings"

	"github.com/apctune/apctune/internal/config/source"
)

// value is the result of an expression. The zero value is unknown.
type value struct {
	text  source.Text
	known bool
	// missing is set for a variable that nothing defines. A default takes its place.
	missing bool
}

func known(text source.Text) value { return value{text: text, known: true} }

func truth(holds bool) value { return known(source.Literal(strconv.FormatBool(holds))) }

func (v value) orUnknown(tag source.Text) source.Text {
	switch {
	case !v.known, !v.text.Known() && v.text.Place().File == nil:
		return source.Unknown(tag)
	case v.text.Place().File == nil:
		return source.StandIn(v.text.String(), tag.Place())
	}
	return v.text
}

func (v value) isFalse() bool {
	return v.known && slices.Contains([]string{"", "0", "false", "no", "off", "none"}, strings.ToLower(v.text.String()))
}

func (v value) isTrue() bool { return v.known && v.text.Known() && !v.isFalse() }

func (v value) or(fallback value) value {
	if v.missing || v.known && v.text.Len() == 0 {
		return fallback
	}
	return v
}

func (v value) choose(yes, no value) value {
	switch {
	case v.isTrue():
		return yes
	case v.isFalse():
		return no
	}
	return value{}
}

func (r *renderer) evaluate(expression source.Text, depth int) value {
	const longest = 2000
	if expression.Len() > longest {
		return value{}
	}
	tokens, ok := tokenize(expression)
	if !ok {
		return value{}
	}
	return r.expression(tokens, depth)
}

// expression tries the operators from the one that binds least.
func (r *renderer) expression(tokens []token, depth int) value {
	r.steps++
	if len(tokens) == 0 || r.steps > maxSteps {
		return value{}
	}
	if rest, no, found := cut(tokens, "else"); found {
		yes, condition, _ := cut(rest, "if")
		return r.expression(condition, depth).choose(r.expression(yes, depth), r.expression(no, depth))
	}
	if left, right, found := cut(tokens, "or", "||"); found {
		return r.expression(left, depth).or(r.expression(right, depth))
	}
	if tokens[0].is("not", "!") {
		return r.expression(tokens[1:], depth).choose(truth(false), truth(true))
	}
	if left, right, found := cut(tokens, "=="); found {
		return equal(r.expression(left, depth), r.expression(right, depth))
	}
	if left, filter, found := cut(tokens, "|"); found && len(filter) > 0 {
		return r.call(filter, []value{r.expression(left, depth)}, depth)
	}
	if len(tokens) == 1 && (tokens[0].quoted || tokens[0].bracket != 0 || isLiteral(tokens[0].text.String())) {
		return r.atom(tokens[0], depth)
	}
	word := tokens[0].text.String()
	if len(tokens) == 1 && r.dot != "" && strings.HasPrefix(word, ".") {
		return r.variable(r.qualified(word), depth)
	}
	if name, ok := variableName(tokens); ok {
		return r.variable(name, depth)
	}
	return r.call(tokens, nil, depth)
}

// qualified gives the whole name of a field of Go's templates, such as ".size".
func (r *renderer) qualified(field string) string {
	if strings.HasPrefix(field, ".") {
		field = r.dot + field
	}
	return strings.Trim(field, "$.")
}

func isLiteral(word string) bool {
	_, err := strconv.ParseFloat(word, 64)
	return err == nil || slices.Contains([]string{"true", "false", "True", "False"}, word)
}

func (r *renderer) atom(t token, depth int) value {
	switch {
	case t.bracket == '(':
		return r.expression(t.inner, depth)
	case t.bracket != 0:
		return value{}
	case t.quoted:
		return known(t.text)
	}
	return known(t.text.ReadOnly()) // with a unit it would no longer be a literal
}

func equal(a, b value) value {
	if !a.known || !b.known || !a.text.Known() || !b.text.Known() {
		return value{}
	}
	return truth(a.text.String() == b.text.String())
}

func (r *renderer) variable(name string, depth int) value {
	text, found := r.lookup.find(name)
	r.added += text.Len()
	switch {
	case !found:
		return value{missing: true}
	case depth >= maxDepth || r.added > maxAdded || slices.Contains(r.open, name):
		return value{}
	}
	r.open = append(r.open, name)
	defer func() { r.open = r.open[:len(r.open)-1] }()
	return known(r.render(text, depth+1))
}

// call applies a function or a filter. What is piped in comes last, as in Go's templates.
func (r *renderer) call(tokens []token, piped []value, depth int) value {
	var args []value
	for _, argument := range argumentsOf(tokens[1:]) {
		args = append(args, r.expression(argument, depth))
	}
	args = append(args, piped...)
	if len(args) == 0 {
		return value{}
	}
	switch name, last := tokens[0], args[len(args)-1]; {
	case name.is("getenv", "env", "envOrDefault", "env.Getenv", "ENV.fetch") && args[0].known && len(args) <= 2:
		return r.environment(args, depth)
	case name.is("getv") && len(args) == 2: // confd's key and its default
		return args[1]
	case name.is("lookup") && args[0].text.String() == "env":
		return value{missing: true}
	case name.is("default", "d") && len(args) > 1:
		return last.or(args[0])
	case name.is("ternary") && len(args) == 3:
		return last.choose(args[0], args[1])
	case name.is("eq") && len(args) == 2:
		return equal(args[0], args[1])
	case name.is("string", "toString", "trim", "mandatory", "required", "safe"):
		return last
	case name.is("bool"):
		return last.choose(truth(true), truth(false))
	case name.is("int", "int64") && isLiteral(last.text.String()), name.is("int", "int64") && last.missing:
		return last
	case name.is("quote", "squote") && last.known:
		return known(source.Join(source.Literal(`"`), last.text, source.Literal(`"`)))
	case name.is("indent", "nindent") && len(args) == 2 && last.known:
		return indented(last.text, args[0].text.String(), name.is("nindent"))
	}
	return value{}
}

func (r *renderer) environment(args []value, depth int) value {
	found := r.variable(args[0].text.String(), depth)
	if len(args) == 2 {
		return found.or(args[1])
	}
	return found
}

func indented(text source.Text, width string, onNewLine bool) value {
	const widest = 64
	spaces, err := strconv.Atoi(width)
	if err != nil || spaces < 0 || spaces > widest {
		return value{}
	}
	var pieces []source.Text
	if onNewLine {
		pieces = append(pieces, source.Literal("\n"))
	}
	for line := range text.Lines() {
		pieces = append(pieces, source.Literal(strings.Repeat(" ", spaces)), line)
	}
	return known(source.Join(pieces...))
}
