package shell

import (
	"slices"
	"strconv"
	"strings"

	"mvdan.cc/sh/v3/syntax"

	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
)

func builtin(name string) func(*Call) Status {
	switch name {
	case ":", "true":
		return func(*Call) Status { return Success }
	case "false":
		return func(*Call) Status { return Failure }
	case "test", "[":
		return test
	case "echo":
		return echo
	case "printf":
		return printf
	case "cd", "pushd", "popd", "pwd":
		return changeFolder
	case "exit", "return", "break", "continue":
		return leave
	case "set":
		return set
	case "shift":
		return shift
	case "unset":
		return unset
	case "read":
		return read
	case ".", "source":
		return include
	case "eval":
		return func(c *Call) Status { return c.sh.runScript(source.JoinWith(c.Args, " "), false) }
	}
	return nil
}

func (sh *shell) assign(a *syntax.Assign) (name string) {
	if a.Name == nil {
		return ""
	}
	name = a.Name.Value
	var old []source.Text
	if a.Append {
		old = sh.vars[name].items
	}
	switch {
	case a.Naked:
	case a.Index != nil:
		sh.set(name, unknown(name, sh.place(a)))
	case a.Array != nil:
		for _, element := range a.Array.Elems {
			if element.Value != nil {
				old = append(slices.Clip(old), sh.fields([]*syntax.Word{element.Value})...)
				sh.Spend(len(old)/32, sh.place(a))
			}
		}
		sh.set(name, old...)
	default:
		sh.set(name, sh.bounded(source.Join(variable{items: old}.text(), sh.text(a.Value)), sh.place(a)))
	}
	return name
}

func (sh *shell) export(name string) {
	if v, ok := sh.vars[name]; ok {
		sh.vars[name] = variable{v.items, true}
	}
}

// declare is export, local, declare and readonly.
func (sh *shell) declare(c *syntax.DeclClause) Status {
	for _, a := range c.Args {
		if a.Name == nil {
			if name, value, ok := sh.text(a.Value).Cut("="); ok {
				sh.set(name.String(), value)
				sh.export(name.String())
			}
			continue
		}
		_, isHidden := sh.hidden[a.Name.Value]
		if c.Variant.Value == "local" && sh.hidden != nil && !isHidden {
			sh.hidden[a.Name.Value] = nil
			if outer, ok := sh.vars[a.Name.Value]; ok {
				sh.hidden[a.Name.Value] = &outer
			}
		}
		sh.assign(a)
		if c.Variant.Value == "export" {
			sh.export(a.Name.Value)
		}
	}
	return Success
}

func changeFolder(c *Call) Status {
	sh := c.sh
	_, operands := c.Parse()
	switch last := len(sh.pushed) - 1; {
	case c.Name == "pwd":
		here, _ := sh.lookup("PWD", c.Word.Place())
		c.Print(source.JoinWith(here, " ").Terminated())
	case c.Name == "popd" && last >= 0:
		sh.dir, sh.pushed = sh.pushed[last], sh.pushed[:last]
	case len(operands) == 0:
		sh.dir = "/$HOME"
	case operands[0].String() == "-":
		sh.dir = c.Path(sh.vars["OLDPWD"].text())
	default:
		if c.Name == "pushd" {
			sh.pushed = append(slices.Clip(sh.pushed), sh.dir)
		}
		sh.set("OLDPWD", source.Literal(sh.dir))
		sh.dir = c.Path(operands[0])
	}
	return Presumed
}

func leave(c *Call) Status {
	c.sh.flow = map[string]flow{"exit": leaveScript, "return": leaveFunction, "break": leaveLoop, "continue": leaveTurn}[c.Name]
	if len(c.Args) == 0 || !c.Args[0].Certain() {
		return Presumed
	}
	if c.Args[0].String() == "0" {
		return Success
	}
	if c.Name == "exit" {
		c.sh.flow = abort
	}
	return Failure
}

func set(c *Call) Status {
	for i, arg := range source.Strings(c.Args) {
		switch arg {
		case "--":
			c.sh.args = append([]source.Text{c.Word}, c.Args[i+1:]...)
			return Success
		case "-a", "+a":
			c.sh.exportsAll = arg == "-a"
		}
	}
	return Success
}

func shift(c *Call) Status {
	count := 1
	if len(c.Args) > 0 {
		count, _ = strconv.Atoi(c.Args[0].String()) // an unknown count shifts nothing
	}
	args := c.sh.args
	if 0 < count && count < len(args) {
		c.sh.args = append(args[:1:1], args[1+count:]...)
	}
	return Presumed
}

func unset(c *Call) Status {
	for _, name := range c.Args {
		delete(c.sh.vars, name.String())
	}
	return Success
}

// read takes a line from known input. At a terminal, or from unknown input, its variables become unknown.
func read(c *Call) Status {
	_, names := c.Parse("p", "t", "n", "d", "u")
	line, rest, found := c.Input().Cut("\n")
	separators := " \t"
	if v, ok := c.sh.vars["IFS"]; ok {
		separators = v.text().String()
	}
	known := found && line.Certain()
	if c.sh.readAll && !found {
		c.sh.readAll = false
		return Failure
	}
	c.sh.in, c.sh.readAll = rest, known && rest.Len() == 0
	for i, name := range names {
		end := strings.IndexAny(line.String(), separators)
		switch {
		case !known:
			c.sh.set(name.String(), unknown(name.String(), name.Place()))
		case end < 0 || i == len(names)-1:
			c.sh.set(name.String(), line)
			line = source.Text{}
		default:
			c.sh.set(name.String(), line.Slice(0, end))
			line = line.From(end).TrimLeft(separators)
		}
	}
	return answer(true, known)
}

// include is the command source, or the dot.
func include(c *Call) Status {
	if len(c.Args) > 0 && c.Stat(c.Path(c.Args[0])).Kind == vfs.Regular {
		c.sh.runFile(c.Path(c.Args[0]))
	}
	return Presumed
}
