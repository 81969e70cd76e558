package shell

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/apctune/apctune/internal/config/interpolate"
	"github.com/apctune/apctune/internal/config/shell/sed"
	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
)

// input gives the content of the files, or the standard input if there are none.
func (c *Call) input(files []source.Text) source.Text {
	if len(files) == 0 {
		return c.sh.bounded(c.Input(), c.Word.Place())
	}
	return c.sh.capture(func() {
		for _, file := range files {
			c.Print(c.Read(file))
		}
	})
}

func cat(c *Call) Status {
	_, files := c.Parse()
	c.Print(c.input(files))
	return Presumed
}

func tee(c *Call) Status {
	options, files := c.Parse()
	for _, file := range files {
		c.sh.write(file, c.Input(), options.Has("a", "--append"))
	}
	c.Print(c.Input())
	return Presumed
}

// envsubst replaces all variables, or only those that its argument names.
func envsubst(c *Call) Status {
	options, operands := c.Parse("i", "o")
	var syntax interpolate.Syntax
	if len(operands) > 0 && operands[0].Known() {
		names := strings.FieldsFunc(operands[0].String(), func(r rune) bool { return strings.ContainsRune("${} ,:\n", r) })
		syntax.Only = func(name string) bool { return slices.Contains(names, name) }
	}
	text := syntax.Expand(c.input(options.Values("i")), c.Env())
	if output := options.Values("o"); len(output) > 0 {
		c.Write(output[0], text)
	} else {
		c.Print(text)
	}
	return Presumed
}

func grep(c *Call) Status {
	options, files := c.Parse("e", "m", "A", "B", "C", "f")
	patterns := options.Values("e")
	if len(patterns) == 0 && len(files) > 0 {
		patterns, files = files[:1], files[1:]
	}
	if len(patterns) != 1 || !patterns[0].Certain() || options.Has("o", "c", "l", "r", "R", "P", "A", "B", "C", "f", "n", "w") {
		unmodelled(c)
		return Undecided
	}
	pattern, extended := patterns[0].String(), options.Has("E") || c.Name == "egrep"
	if options.Has("F") || c.Name == "fgrep" {
		pattern, extended = regexp.QuoteMeta(pattern), true
	}
	if options.Has("x") {
		pattern = "^" + pattern + "$"
	}
	matcher, err := sed.Regexp(pattern, extended, options.Has("i"))
	if err != nil {
		unmodelled(c)
		return Undecided
	}
	status := Failure
	for line := range c.input(files).Lines() {
		selected := matcher.MatchString(strings.TrimSuffix(line.String(), "\n")) != options.Has("v")
		if selected || !line.Known() {
			status = or(status, answer(true, line.Certain()))
			if !options.Has("q") {
				c.Print(line)
			}
		}
	}
	// A stock file is known only in the lines that concern caches, so it may hold what was not found.
	if status == Failure && !source.MentionsCache([]byte(pattern)) {
		return Undecided
	}
	return status
}

// cut knows -d with -f and fields that follow each other, as used to shorten a version.
func cut(c *Call) Status {
	options, files := c.Parse("d", "f")
	input := c.input(files).TrimRight("\n")
	if len(options["d"]) != 1 || len(options["f"]) != 1 || !input.Certain() || strings.Contains(input.String(), "\n") {
		return unmodelled(c)
	}
	numbers := strings.Split(strings.ReplaceAll(options["f"][0].String(), "-", ","), ",")
	first, _ := strconv.Atoi(numbers[0]) // 0, for an error, is refused below
	last, _ := strconv.Atoi(numbers[len(numbers)-1])
	delimiter := options["d"][0].String()
	fields := strings.Split(input.String(), delimiter)
	if first < 1 || last < first || last > len(fields) {
		return unmodelled(c)
	}
	c.Print(source.StandIn(strings.Join(fields[first-1:last], delimiter)+"\n", input.Place()))
	return Success
}

func runSed(c *Call) Status {
	call := *c
	call.Args = slices.Clone(c.Args)
	for i, arg := range call.Args {
		if arg.HasPrefix("-i") { // the rest is the ending of a backup file, and no flags
			call.Args[i] = arg.Slice(0, 2)
		}
	}
	options, files := call.Parse("e", "f", "--expression", "--file")
	files = slices.DeleteFunc(files, func(file source.Text) bool { return file.Len() == 0 })
	scripts := options.Values("e", "--expression")
	for _, file := range options.Values("f", "--file") {
		scripts = append(scripts, c.Read(file))
	}
	if len(scripts) == 0 && len(files) > 0 {
		scripts, files = files[:1], files[1:]
	}
	e := edit{Call: c, spelling: source.JoinWith(scripts, "\n"), quiet: options.Has("n", "--quiet", "--silent")}
	return e.run(files, options.Has("E", "r", "--regexp-extended"), options.Has("i", "--in-place"))
}

// perl knows the -pi -e 's/a/b/' that stands in for sed.
func perl(c *Call) Status {
	options, files := c.Parse("e")
	if !options.Has("p") || len(options["e"]) != 1 || strings.Contains(options["e"][0].String(), "$") {
		return unmodelled(c)
	}
	return edit{Call: c, spelling: options["e"][0]}.run(files, true, options.Has("i"))
}

// edit is one run of sed.
type edit struct {
	*Call
	spelling source.Text
	quiet    bool
	script   *sed.Script // nil if it cannot be followed
}

func (e edit) run(files []source.Text, extended, inPlace bool) Status {
	e.script, _ = sed.Parse(e.spelling, extended) // the lines of a script that is not followed are listed as not read
	if !inPlace {
		output, ok := e.apply("", e.input(files), false)
		if !ok {
			return unmodelled(e.Call)
		}
		e.Print(output)
		return Presumed
	}
	for _, file := range files {
		name := e.Path(file)
		old := e.Stat(name)
		partial := old.Partial || !old.Exists()
		output, ok := e.apply(name, old.Content(), partial)
		if !ok && source.MentionsCache([]byte(e.spelling.String())) {
			output, partial = output.Conditional(), true
		}
		e.sh.store(name, output, partial, file.Place())
	}
	return Presumed
}

var assignment = regexp.MustCompile(`^\s*[\w.\[\]]+\s*=\s*\S`)

// apply gives the input back if the script cannot be followed. Where a file is known only in part, its author is
// trusted that it has the line to replace.
func (e edit) apply(name string, input source.Text, partial bool) (output source.Text, ok bool) {
	if e.script == nil || !e.sh.Spend(input.Len()*(1+e.script.Len())/4096, e.Word.Place()) {
		return input, false
	}
	output, effects, err := e.script.Apply(input, e.quiet)
	for _, effect := range effects {
		if partial && len(effect.Lines) == 0 && assignment.MatchString(effect.Text.String()) {
			effect.Lines = []source.Text{effect.Text}
			output = source.Join(output.Terminated(), effect.Text.Terminated())
		}
		certain := !partial && !e.InDoubt() && input.Certain() && e.Stat(name).Kind == vfs.Regular
		e.sh.Log.Edits = append(e.sh.Log.Edits, Edit{Effect: effect, Path: name, Certain: certain, Skipped: e.Skipped()})
	}
	return output, err == nil
}
