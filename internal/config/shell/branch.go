package shell

import (
	"maps"
	"slices"

	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
)

// flow says how far statements are being left.
type flow int

const (
	goOn flow = iota
	leaveTurn
	leaveLoop
	leaveFunction
	leaveScript
	abort // exit with an error: no working server comes of this
)

// endFlow is called at the end of a construct, and stops what was leaving no more than that.
func (sh *shell) endFlow(upTo flow) {
	if sh.flow <= upTo {
		sh.flow = goOn
	}
	if sh.mayFlow <= upTo {
		sh.mayFlow = goOn
	}
}

// scope is what a subshell cannot change for its parent.
type scope struct {
	vars map[string]variable
	dir  string
	args []source.Text
	// pushed is the stack of pushd.
	pushed []string
}

// variable is a list, of which a plain variable has one item.
type variable struct {
	items    []source.Text
	exported bool
}

func (v variable) text() source.Text {
	if len(v.items) == 0 {
		return source.Text{}
	}
	return v.items[0]
}

func (sh *shell) environment() map[string]source.Text {
	env := map[string]source.Text{}
	for name, v := range sh.vars {
		if v.exported {
			env[name] = v.text()
		}
	}
	return env
}

// outcome is the state at the end of a branch.
type outcome struct {
	scope
	fs            *vfs.FS
	status        Status
	printed       source.Text
	flow, mayFlow flow
}

// subshell runs commands whose variables and exit do not reach the current shell.
func (sh *shell) subshell(run func() Status) outcome {
	outer, outerFlow, outerMayFlow := sh.scope, sh.flow, sh.mayFlow
	sh.Spend(len(sh.vars)/32, sh.script.Slice(0, min(sh.script.Len(), 1)).Place())
	sh.vars, sh.mayFlow = maps.Clone(sh.vars), goOn
	status := run()
	end := outcome{scope: sh.scope, status: status, flow: sh.flow, mayFlow: sh.mayFlow}
	sh.scope, sh.flow, sh.mayFlow = outer, outerFlow, outerMayFlow
	return end
}

// capture gives what commands print.
func (sh *shell) capture(run func()) source.Text {
	outer := sh.out
	sh.out = &source.Builder{}
	run()
	printed := sh.out.Text()
	sh.out = outer
	return printed
}

// branch runs commands on a copy of everything.
func (sh *shell) branch(run func() Status) (end outcome) {
	outer, fork := sh.FS, sh.FS.Fork()
	sh.FS = fork
	sh.doubts++
	printed := sh.capture(func() { end = sh.subshell(run) })
	sh.doubts--
	sh.FS = outer
	end.fs, end.printed = fork, printed
	return end
}

// aside follows a branch that is not taken. It leaves only its entries in the log: other arguments or variables
// could lead there, so what it would write still deserves a look.
func (sh *shell) aside(run func() Status) {
	sh.skipped++
	sh.branch(run)
	sh.skipped--
}

// choose takes one of two branches, or both if the condition is open.
func (sh *shell) choose(condition Status, then, otherwise func() Status) Status {
	switch condition {
	case Success:
		sh.aside(otherwise)
		return then()
	case Failure:
		sh.aside(then)
		return otherwise()
	}
	a, b := sh.branch(then), sh.branch(otherwise)
	if a.flow == abort {
		a, b = b, a
	}
	if b.flow == abort {
		sh.FS.Adopt(a.fs)
		sh.print(a.printed)
		sh.scope, sh.flow, sh.mayFlow = a.scope, a.flow, max(sh.mayFlow, a.mayFlow)
		return a.status
	}
	sh.Spend(sh.FS.Merge(a.fs, b.fs)/256, sh.script.Slice(0, min(sh.script.Len(), 1)).Place())
	sh.print(source.Join(a.printed, b.printed).Conditional())
	sh.scope = mergeScopes(a.scope, b.scope)
	sh.flow, sh.mayFlow = min(a.flow, b.flow), max(sh.mayFlow, a.mayFlow, b.mayFlow)
	if a.flow != b.flow {
		sh.mayFlow = max(sh.mayFlow, a.flow, b.flow)
	}
	if a.status == b.status {
		return a.status
	}
	if a.status == Failure || b.status == Failure {
		return Undecided
	}
	return max(a.status, b.status)
}

func succeed() Status { return Success }

func fail() Status { return Failure }

// mergeScopes keeps one value of each variable, and marks it Conditional where the branches disagree.
func mergeScopes(a, b scope) scope {
	for name, other := range b.vars {
		if _, ok := a.vars[name]; !ok {
			a.vars[name] = other
			delete(b.vars, name)
		}
	}
	for name, v := range a.vars {
		other, ok := b.vars[name]
		if ok && slices.EqualFunc(v.items, other.items, sameText) {
			continue
		}
		if ok && (!v.text().Known() || v.text().Len() == 0) {
			v = other
		}
		a.vars[name] = variable{conditional(v.items), v.exported}
	}
	if !slices.EqualFunc(a.args, b.args, sameText) {
		a.args = conditional(b.args)
	}
	if a.dir != b.dir {
		a.dir = "/$PWD"
	}
	return a
}

func sameText(a, b source.Text) bool { return a.String() == b.String() && a.InDoubt() == b.InDoubt() }

// conditional marks texts as being in doubt. An empty text cannot carry the mark, so it becomes unknown.
func conditional(texts []source.Text) (marked []source.Text) {
	for _, text := range texts {
		if text.Len() == 0 {
			text = unknown("_", source.Place{})
		}
		marked = append(marked, text.Conditional())
	}
	return marked
}
