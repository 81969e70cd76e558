package shell

import (
	"maps"
	"path"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/syntax"

	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
)

// Call is one command with its expanded arguments.
type Call struct {
	// Name is the last element of Word, the command as it was given.
	Name string
	Word source.Text
	Args []source.Text

	sh *shell
}

// Path makes a word an absolute path.
func (c *Call) Path(word source.Text) string { return c.sh.path(word) }

// Stat gives what is known of a path.
func (c *Call) Stat(name string) vfs.Entry { return c.sh.Stat(name) }

// Input gives the standard input.
func (c *Call) Input() source.Text { return c.sh.in }

// Read gives a file's content, with an unknown line in place of what is not known of it.
func (c *Call) Read(file source.Text) source.Text { return c.sh.read(file) }

// Write replaces a file's content.
func (c *Call) Write(file, text source.Text) { c.sh.write(file, text, false) }

// Append adds to a file.
func (c *Call) Append(file, text source.Text) { c.sh.write(file, text, true) }

// Print adds to the standard output.
func (c *Call) Print(text source.Text) { c.sh.print(text) }

// Run acts out another command, as a process of its own.
func (c *Call) Run(words []source.Text) {
	c.sh.subshell(func() Status { return c.sh.program(words) })
}

// Env gives the exported variables.
func (c *Call) Env() map[string]source.Text { return c.sh.environment() }

// InDoubt reports whether the command runs only under a condition that is not known to hold.
func (c *Call) InDoubt() bool { return c.sh.doubts > 0 }

// Skipped reports whether the command stands in a branch that is known not to be taken.
func (c *Call) Skipped() bool { return c.sh.skipped > 0 }

// Options are a command's flags, each with its value if it takes one. Short flags are held without their dash.
type Options map[string][]source.Text

// Has reports whether any of the flags was given.
func (o Options) Has(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return o[name] != nil })
}

// Values gives the values of all of the flags.
func (o Options) Values(names ...string) (values []source.Text) {
	for _, name := range names {
		values = append(values, o[name]...)
	}
	return values
}

// Parse sorts the arguments as getopt does. withValue names the flags that take a value, such as "e" or "--file".
func (c *Call) Parse(withValue ...string) (options Options, operands []source.Text) {
	options = Options{}
	for i := 0; i < len(c.Args); i++ {
		switch arg := c.Args[i]; {
		case arg.String() == "--":
			return options, append(operands, c.Args[i+1:]...)
		case arg.Len() < 2 || !arg.HasPrefix("-"):
			operands = append(operands, arg)
		default:
			name, value := options.addUpToValue(arg, withValue)
			if name != "" && value.Len() == 0 && i+1 < len(c.Args) {
				i++
				value = c.Args[i]
			}
			options[name] = append(options[name], value)
		}
	}
	return options, operands
}

// addUpToValue records the flags in an argument. It stops at one that takes a value, and gives that instead.
func (o Options) addUpToValue(arg source.Text, withValue []string) (name string, value source.Text) {
	if arg.HasPrefix("--") {
		long, value, _ := arg.Cut("=")
		if slices.Contains(withValue, long.String()) {
			return long.String(), value
		}
		o[long.String()] = append(o[long.String()], value)
		return "", source.Text{}
	}
	for at := 1; at < arg.Len(); at++ {
		letter := arg.String()[at : at+1]
		if slices.Contains(withValue, letter) {
			return letter, arg.From(at + 1)
		}
		o[letter] = []source.Text{{}}
	}
	return "", source.Text{}
}

func (sh *shell) call(c *syntax.CallExpr) Status {
	if len(c.Args) == 0 {
		for _, a := range c.Assigns {
			sh.assign(a)
		}
		return Presumed
	}
	words := sh.fields(c.Args)
	if len(words) == 0 {
		return Success
	}
	if len(c.Assigns) > 0 {
		before := maps.Clone(sh.vars)
		sh.Spend(len(before)/32, sh.place(c))
		for _, a := range c.Assigns {
			name := sh.assign(a)
			sh.export(name)
			defer func() { sh.restore(name, before) }()
		}
	}
	if sh.functions[words[0].String()] != nil {
		return sh.callFunction(words[0].String(), words)
	}
	return sh.program(words)
}

func (sh *shell) restore(name string, before map[string]variable) {
	delete(sh.vars, name)
	if v, ok := before[name]; ok {
		sh.vars[name] = v
	}
}

// program runs a command that is not a function.
func (sh *shell) program(words []source.Text) Status {
	if len(words) == 0 || !sh.descend(words[0].Place()) {
		return Presumed
	}
	defer func() { sh.depth-- }()
	c := &Call{Name: path.Base(words[0].String()), Word: words[0], Args: words[1:], sh: sh}
	if sh.Program != nil {
		if status, ok := sh.Program(c); ok {
			return status
		}
	}
	if command := commandNamed(c.Name); command != nil {
		return command(c)
	}
	if sh.startScript(words) {
		return Presumed
	}
	return unmodelled(c)
}

// unmodelled stands for a program of which nothing is known, or for a use of a known one that is not followed.
func unmodelled(c *Call) Status {
	c.Print(source.Join(unknown("_", c.Word.Place()), source.Literal("\n")))
	isQuestion := func(prefix string) bool { return strings.HasPrefix(c.Name, prefix) }
	if !c.Word.Known() || slices.ContainsFunc([]string{"is_", "has_", "is-", "which", "type", "hash", "dpkg", "grep"}, isQuestion) {
		return Undecided
	}
	return Presumed
}

// commandNamed gives the model of a built-in command or a common tool, or nil.
func commandNamed(name string) func(*Call) Status {
	if IsShell(name) {
		return startShell
	}
	if _, ok := wrappers[name]; ok {
		return wrapper
	}
	if command := builtin(name); command != nil {
		return command
	}
	return tool(name)
}
