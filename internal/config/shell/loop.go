package shell

import (
	"fmt"

	"mvdan.cc/sh/v3/syntax"

	"github.com/apctune/apctune/internal/config/source"
)

// forLoop takes a turn for each item. An item that is not known stands
// for any number of items: its one turn is in doubt.
func (sh *shell) forLoop(c *syntax.ForClause) Status {
	defer sh.endFlow(leaveLoop)
	over, ok := c.Loop.(*syntax.WordIter)
	if !ok || over.Name == nil {
		return sh.turn(Undecided, c.Do)
	}
	items := sh.positional()
	if over.InPos.IsValid() {
		items = sh.fields(over.Items)
	}
	if len(items) > MaxTurns {
		sh.problem(sh.place(c), fmt.Sprintf("only the first %d turns of this loop were followed", MaxTurns))
		items = items[:MaxTurns]
	}
	for _, item := range items {
		if sh.flow != goOn {
			break
		}
		sh.set(over.Name.Value, item)
		sh.turn(answer(true, item.Certain()), c.Do)
	}
	return Presumed
}

// whileLoop goes on while its condition is known to hold. Where it is open, one turn in doubt stands for the rest.
func (sh *shell) whileLoop(c *syntax.WhileClause) Status {
	defer sh.endFlow(leaveLoop)
	for range MaxTurns {
		condition := sh.list(c.Cond, false)
		if c.Until {
			condition = not(condition)
		}
		sh.turn(condition, c.Do)
		if condition != Success || sh.flow != goOn || sh.mayFlow != goOn {
			break
		}
	}
	return Presumed
}

func (sh *shell) turn(condition Status, body []*syntax.Stmt) Status {
	defer sh.endFlow(leaveTurn)
	return sh.choose(condition, func() Status { return sh.list(body, false) }, succeed)
}

// positional gives $1 and the arguments after it.
func (sh *shell) positional() []source.Text {
	if sh.args == nil {
		return []source.Text{unknown("@", source.Place{})}
	}
	return sh.args[1:]
}
