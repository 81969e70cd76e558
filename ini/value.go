package ini

import (
	"slices"
	"strconv"
	"strings"
)

// Value is what stands after "=", before variables and constants are filled in.
type Value struct {
	Span Span
	// Placeholder is set if a template engine or a shell has yet to fill in part of the value.
	Placeholder bool
	// Indirect is set if the text at Span cannot be edited to change the value, as when a variable supplies it.
	Indirect bool

	steps []step // in postfix order
	php   int
}

// operation is one of the constants below, or one of the operators | & ^ ~ ! standing for itself.
type operation int

const (
	pushText operation = iota
	pushConstant
	pushVariable
	pushVariableOr // takes its fallback from the stack
	join
)

type step struct {
	op    operation
	text  string
	count int // of the pieces to join
}

func literal(text string, span Span) Value {
	return Value{Span: span, steps: []step{{op: pushText, text: text}}}
}

// IsLiteral reports whether the value is spelt out in place: no variable, constant, operator or placeholder.
func (v Value) IsLiteral() bool {
	return !v.Placeholder && !v.Indirect && !slices.ContainsFunc(v.steps, func(s step) bool { return s.op != pushText && s.op != join })
}

// Variables lists the names in the value's ${...}, as the PHP release that it was parsed for reads them.
func (v Value) Variables() []string {
	var names []string
	for _, s := range v.steps {
		if s.op == pushVariable || s.op == pushVariableOr {
			names = append(names, s.text)
		}
	}
	return names
}

// Eval gives the string that PHP stores. lookup, which may be nil, supplies variables and the constants that depend
// on the build. A name that it lacks counts as empty, or as its fallback, and is listed in unresolved.
func (v Value) Eval(lookup func(name string) (string, bool)) (stored string, unresolved []string) {
	find := func(name, fallback string) string {
		if lookup != nil {
			if text, ok := lookup(name); ok {
				return text
			}
		}
		unresolved = append(unresolved, name)
		return fallback
	}
	stack := make([]string, 0, 4)
	for _, s := range v.steps {
		top := len(stack) - 1
		switch s.op {
		case pushText:
			stack = append(stack, s.text)
		case pushConstant:
			text, fixed := constant(s.text, v.php)
			if !fixed {
				text = find(s.text, text)
			}
			stack = append(stack, text)
		case pushVariable:
			stack = append(stack, find(s.text, ""))
		case pushVariableOr:
			stack[top] = find(s.text, stack[top])
		case join:
			first := len(stack) - s.count
			stack = append(stack[:first], strings.Join(stack[first:], ""))
		case '~', '!':
			stack[top] = calculate(s.op, stack[top], "")
		default:
			stack = append(stack[:top-1], calculate(s.op, stack[top-1], stack[top]))
		}
	}
	slices.Sort(unresolved)
	return strings.Join(stack, ""), slices.Compact(unresolved)
}

func calculate(op operation, left, right string) string {
	var result int32
	switch a, b := operand(left), operand(right); {
	case op == '|':
		result = a | b
	case op == '&':
		result = a & b
	case op == '^':
		result = a ^ b
	case op == '~':
		result = ^a
	case a == 0:
		result = 1
	}
	return strconv.Itoa(int(result))
}

// operand is C's atoi: the leading decimal integer, cut to 32 bits.
func operand(text string) int32 {
	text = strings.TrimLeft(text, " \t\n\r\v\f")
	end := 0
	for end < len(text) && ('0' <= text[end] && text[end] <= '9' || end == 0 && (text[0] == '-' || text[0] == '+')) {
		end++
	}
	n, _ := strconv.ParseInt(text[:end], 10, 64) // 0 without digits, and saturated like strtol
	return int32(n)
}
