package shell

import (
	"fmt"
	"slices"

	"mvdan.cc/sh/v3/syntax"

	"github.com/apctune/apctune/internal/config/source"
)

// spelling gives the part of the script that a node was parsed from.
func (sh *shell) spelling(node syntax.Node) source.Text {
	end := min(int(node.End().Offset()), sh.script.Len())
	return sh.script.Slice(min(int(node.Pos().Offset()), end), end)
}

// place gives where a node starts.
func (sh *shell) place(node syntax.Node) source.Place {
	start := max(min(int(node.Pos().Offset()), sh.script.Len()-1), 0)
	return sh.script.Slice(start, min(start+1, sh.script.Len())).Place()
}

func (sh *shell) list(statements []*syntax.Stmt, mustSucceed bool) (status Status) {
	for i, statement := range statements {
		if sh.flow != goOn {
			break
		}
		if sh.mayFlow != goOn {
			return sh.choose(Undecided, func() Status { return sh.listInDoubt(statements[i:]) }, succeed)
		}
		status = sh.statement(statement, mustSucceed && i == len(statements)-1)
	}
	return status
}

// listInDoubt runs what follows a return or exit that may have happened. Further such exits add no doubt.
func (sh *shell) listInDoubt(statements []*syntax.Stmt) (status Status) {
	widest := goOn
	for _, statement := range statements {
		if sh.flow == goOn {
			status = sh.statement(statement, false)
			widest, sh.mayFlow = max(widest, sh.mayFlow), goOn
		}
	}
	sh.mayFlow = widest
	return status
}

// descend counts one more level of nesting. If it gives true, the caller takes that back when it is done.
func (sh *shell) descend(at source.Place) bool {
	if sh.depth >= MaxDepth {
		sh.stop(at, fmt.Sprintf("they are nested more than %d deep", MaxDepth))
	}
	if !sh.Spend(1, at) {
		return false
	}
	sh.depth++
	return true
}

func (sh *shell) statement(statement *syntax.Stmt, mustSucceed bool) Status {
	if !sh.descend(sh.place(statement)) {
		return Undecided
	}
	defer func() { sh.depth-- }()
	status := sh.redirected(statement, func() Status { return sh.command(statement.Cmd, mustSucceed) })
	if statement.Negated {
		return not(status)
	}
	return status
}

func not(status Status) Status {
	switch status {
	case Success:
		return Failure
	case Failure:
		return Success
	}
	return Undecided
}

func (sh *shell) command(command syntax.Command, mustSucceed bool) Status {
	switch c := command.(type) {
	case nil:
		return Success
	case *syntax.CallExpr:
		return sh.call(c)
	case *syntax.Block:
		return sh.list(c.Stmts, mustSucceed)
	case *syntax.Subshell:
		return sh.subshell(func() Status { return sh.list(c.Stmts, mustSucceed) }).status
	case *syntax.BinaryCmd:
		return sh.chain(c, mustSucceed)
	case *syntax.IfClause:
		return sh.ifClause(c)
	case *syntax.CaseClause:
		return sh.caseItems(sh.text(c.Word), c.Items)
	case *syntax.ForClause:
		return sh.forLoop(c)
	case *syntax.WhileClause:
		return sh.whileLoop(c)
	case *syntax.TestClause:
		return sh.testExpression(c.X)
	case *syntax.DeclClause:
		return sh.declare(c)
	case *syntax.FuncDecl:
		if c.Name != nil {
			sh.functions[c.Name.Value] = &function{body: c.Body, script: sh.script, aboutPHP: isAboutPHP(sh.spelling(c.Body))}
		}
		return Success
	case *syntax.TimeClause:
		if c.Stmt != nil {
			return sh.statement(c.Stmt, mustSucceed)
		}
	case *syntax.ArithmCmd:
		n, known := sh.arithmetic(c.X)
		return answer(n != 0, known)
	}
	return Undecided
}

// chain runs commands joined by &&, || and |. They are taken in a row, as a RUN can join hundreds.
func (sh *shell) chain(last *syntax.BinaryCmd, mustSucceed bool) Status {
	links := []*syntax.BinaryCmd{last}
	for first := last.X; !first.Negated && len(first.Redirs) == 0; first = links[len(links)-1].X {
		inner, ok := first.Cmd.(*syntax.BinaryCmd)
		if !ok || isPipe(inner) != isPipe(last) {
			break
		}
		links = append(links, inner)
	}
	slices.Reverse(links)
	if isPipe(last) {
		return sh.pipeline(links)
	}
	status := sh.statement(links[0].X, false)
	for i, link := range links {
		next := func() Status { return sh.statement(link.Y, false) }
		isOr := func(link *syntax.BinaryCmd) bool { return link.Op == syntax.OrStmt }
		switch {
		case sh.flow != goOn, sh.Stopped():
			return status
		case isOr(link) && status == Presumed:
			sh.aside(next)
		case isOr(link):
			status = sh.choose(status, succeed, next)
		case status == Success:
			status = next()
		case status == Presumed, mustSucceed && !slices.ContainsFunc(links[i:], isOr):
			status = next()
			if status == Success {
				status = Presumed
			}
		default:
			status = sh.choose(status, next, fail)
		}
	}
	return status
}

func isPipe(c *syntax.BinaryCmd) bool { return c.Op == syntax.Pipe || c.Op == syntax.PipeAll }

func (sh *shell) pipeline(links []*syntax.BinaryCmd) (status Status) {
	outer := sh.in
	defer func() { sh.in = outer }()
	part := func(statement *syntax.Stmt) {
		status = sh.subshell(func() Status { return sh.statement(statement, false) }).status
	}
	for i, link := range links {
		writer := link.X
		if i > 0 {
			writer = links[i-1].Y
		}
		sh.in = sh.capture(func() { part(writer) })
	}
	part(links[len(links)-1].Y)
	return status
}

func (sh *shell) ifClause(c *syntax.IfClause) Status {
	if c == nil {
		return Success
	}
	if len(c.Cond) == 0 {
		return sh.list(c.Then, false)
	}
	return sh.choose(sh.list(c.Cond, false),
		func() Status { return sh.list(c.Then, false) },
		func() Status { return sh.ifClause(c.Else) })
}

func (sh *shell) caseItems(subject source.Text, items []*syntax.CaseItem) Status {
	if len(items) == 0 || !sh.Spend(1, sh.place(items[0])) {
		return Success
	}
	matched := Failure
	for _, pattern := range items[0].Patterns {
		matched = or(matched, sh.matches(subject, pattern))
	}
	return sh.choose(matched,
		func() Status { return sh.list(items[0].Stmts, false) },
		func() Status { return sh.caseItems(subject, items[1:]) })
}
