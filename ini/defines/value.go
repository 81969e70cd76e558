package defines

import (
	"math"
	"strconv"
	"strings"
)

// Kind is the PHP type of a Value.
type Kind uint8

// Unknown stands for anything that only running the file could tell, such as getenv('X').
const (
	Unknown Kind = iota
	Null
	Bool
	Number
	String
)

// Value is a scalar.
type Value struct {
	Kind Kind
	Text string // as PHP casts it to a string: "1" for true, "" for false and null
}

// Float gives the value in arithmetic. It fails for an unknown value and for text that is not a number.
func (v Value) Float() (float64, bool) {
	if v.Text == "" {
		return 0, v.Kind == Null || v.Kind == Bool
	}
	text := strings.TrimSpace(v.Text)
	n, err := strconv.ParseFloat(text, 64)
	return n, err == nil && strings.Trim(text, "0123456789+-.eE") == ""
}

// Literal reads text from a command line: true, false, a number, or else a string with no quotes.
func Literal(text string) Value {
	if v := keyword(text); v.Kind != Unknown {
		return v
	}
	v := Value{String, text}
	if n, ok := v.Float(); ok {
		return numberValue(n)
	}
	return v
}

func keyword(text string) Value {
	switch strings.ToLower(text) {
	case "true":
		return Value{Bool, "1"}
	case "false":
		return Value{Kind: Bool}
	case "null":
		return Value{Kind: Null}
	}
	return Value{}
}

func numberValue(n float64) Value {
	if math.IsInf(n, 0) || math.IsNaN(n) {
		return Value{}
	}
	return Value{Number, strconv.FormatFloat(n+0, 'f', -1, 64)} // adding 0 turns -0 into 0
}

func numberLiteral(text string) Value {
	if n, err := strconv.ParseInt(text, 0, 64); err == nil {
		return numberValue(float64(n))
	}
	if n, err := strconv.ParseFloat(text, 64); err == nil {
		return numberValue(n)
	}
	return Value{}
}

// stringLiteral leaves unknown a string with a variable in it, or with an escape that no setting needs.
func stringLiteral(text string) Value {
	quote := text[0]
	var out strings.Builder
	for i := 1; i < len(text); i++ {
		c := text[i]
		switch {
		case c == quote:
			return Value{String, out.String()}
		case c == '\\' && i+1 < len(text) && (text[i+1] == quote || text[i+1] == '\\' || quote == '"' && text[i+1] == '$'):
			i++
			c = text[i]
		case quote == '"' && (c == '$' || c == '\\'):
			return Value{}
		}
		out.WriteByte(c)
	}
	return Value{}
}

func apply(operator string, a, b Value) Value {
	if operator == "." {
		if a.Kind == Unknown || b.Kind == Unknown || len(a.Text)+len(b.Text) > maxJoinedBytes {
			return Value{}
		}
		return Value{String, a.Text + b.Text}
	}
	x, xOK := a.Float()
	y, yOK := b.Float()
	if !xOK || !yOK {
		return Value{}
	}
	switch operator {
	case "+":
		return numberValue(x + y)
	case "-":
		return numberValue(x - y)
	case "*":
		return numberValue(x * y)
	case "/":
		return numberValue(x / y)
	}
	return numberValue(math.Mod(math.Trunc(x), math.Trunc(y)))
}
