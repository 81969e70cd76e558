package shell

import (
	"regexp"
	"strings"

	"github.com/apctune/apctune/internal/config/source"
)

func printedEscape(c byte) (string, bool) {
	text, ok := map[byte]string{'n': "\n", 't': "\t", 'r': "\r", '\\': `\`}[c]
	return text, ok
}

// echo is each shell's own. That of dash always replaces escapes, and prints a -e as if it were text.
func echo(c *Call) Status {
	args, ending := c.Args, "\n"
	dialect := c.sh.dialect
	if strings.Contains(c.Word.String(), "/") { // the program, and not the built-in command
		dialect = Bash
	}
	escapes := dialect == Dash || dialect == AnyShell
	for len(args) > 0 {
		flags, isFlag := strings.CutPrefix(args[0].String(), "-")
		if !isFlag || flags == "" || strings.Trim(flags, "neE") != "" || dialect == Dash && (flags != "n" || ending == "") {
			break
		}
		if strings.Contains(flags, "n") {
			ending = ""
		}
		escapes = strings.Contains(flags, "e") || escapes && !strings.Contains(flags, "E")
		args = args[1:]
	}
	text := source.JoinWith(args, " ")
	if escapes {
		text = text.Unescaped(printedEscape)
	}
	c.Print(source.Join(text, source.Literal(ending)))
	return Success
}

var conversion = regexp.MustCompile(`%[-+ #0-9.]*[a-zA-Z%]`)

// printf uses its format again for as long as there are arguments. It leaves out padding, which ini files ignore.
func printf(c *Call) Status {
	args := c.Args
	switch {
	case len(args) > 1 && args[0].String() == "-v":
		printed := c.sh.capture(func() { printf(&Call{Word: c.Word, Args: args[2:], sh: c.sh}) })
		c.sh.set(args[1].String(), printed)
		return Success
	case len(args) > 0 && args[0].String() == "--":
		args = args[1:]
	}
	if len(args) == 0 {
		return Failure
	}
	format, args := args[0].Unescaped(printedEscape), args[1:]
	conversions := conversion.FindAllStringIndex(format.String(), -1)
	for c.sh.Spend(1+len(conversions), c.Word.Place()) {
		waiting, done := len(args), 0
		for _, at := range conversions {
			c.Print(format.Slice(done, at[0]))
			done = at[1]
			switch verb := format.String()[done-1]; {
			case verb == '%':
				c.Print(format.Slice(done-1, done))
			case len(args) == 0:
			case verb == 'b':
				c.Print(args[0].Unescaped(printedEscape))
				args = args[1:]
			default:
				c.Print(args[0])
				args = args[1:]
			}
		}
		c.Print(format.From(done))
		if len(args) == 0 || len(args) == waiting {
			break
		}
	}
	return Success
}
