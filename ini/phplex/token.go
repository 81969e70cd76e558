// Package phplex splits PHP source into tokens. It takes any bytes, and never fails.
package phplex

// Kind is one of the constants below, or else the punctuation character itself, such as '{'. A closing tag is a ';'.
type Kind byte

// The kinds that are not a single character. The zero Kind is that of no token.
const (
	Name        Kind = iota + 1 // a keyword or a name, perhaps with a namespace
	Variable                    // with its $
	String                      // in single or double quotes, with no variable in it
	Template                    // in double quotes, with a variable in it
	Opaque                      // a here-document, a shell command, or a string that is never closed
	Number                      // an integer or a decimal
	Arrow                       // -> and ?->
	DoubleColon                 // ::
	DoubleArrow                 // =>
	Logical                     // &&, || and ??
	Comparison                  // == and the like, so that '=' always assigns
)

// Token is source[Start:End].
type Token struct {
	Kind       Kind
	Start, End uint32
}

// Skipped is the length of the text that makes no token, but that PHP keeps in a compiled script.
type Skipped struct {
	MarkupBytes     int // outside PHP's tags
	DocCommentBytes int
}

// Append adds the tokens of source, without white space and comments. It reads at most the first 2 GiB.
func Append(tokens []Token, source []byte) ([]Token, Skipped) {
	const longest = 1<<31 - 1
	l := lexer{source: source[:min(len(source), longest)], tokens: tokens}
	l.run()
	return l.tokens, l.skipped
}
