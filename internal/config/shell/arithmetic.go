package shell

import (
	"cmp"
	"strconv"
	"strings"

	"mvdan.cc/sh/v3/syntax"

	"github.com/apctune/apctune/internal/config/source"
)

// sum gives the text of $((...)).
func (sh *shell) sum(expression syntax.ArithmExpr, at source.Place) source.Text {
	if n, known := sh.arithmetic(expression); known {
		return source.StandIn(strconv.Itoa(n), at)
	}
	return unknown("_", at)
}

// arithmetic works out an expression. A variable that the expression changes becomes unknown.
func (sh *shell) arithmetic(expression syntax.ArithmExpr) (n int, known bool) {
	switch e := expression.(type) {
	case *syntax.Word:
		text := sh.text(e)
		if v, ok := sh.vars[text.String()]; ok {
			text = v.text()
		}
		n, err := strconv.ParseInt(strings.TrimSpace(text.String()), 0, 0)
		return int(n), err == nil && text.Certain()
	case *syntax.ParenArithm:
		return sh.arithmetic(e.X)
	case *syntax.UnaryArithm:
		if e.Op == syntax.Inc || e.Op == syntax.Dec {
			sh.forget(e.X)
		}
		n, known = sh.arithmetic(e.X)
		return -n, known && e.Op == syntax.Minus
	case *syntax.BinaryArithm:
		a, knownA := sh.arithmetic(e.X)
		b, knownB := sh.arithmetic(e.Y)
		n, known = calculate(a, e.Op.String(), b)
		if !known && strings.HasSuffix(e.Op.String(), "=") {
			sh.forget(e.X)
		}
		return n, known && knownA && knownB
	}
	return 0, false
}

func (sh *shell) forget(operand syntax.ArithmExpr) {
	if word, ok := operand.(*syntax.Word); ok {
		sh.set(word.Lit(), unknown(word.Lit(), sh.place(word)))
	}
}

func calculate(a int, operator string, b int) (n int, known bool) {
	switch {
	case operator == "+":
		return a + b, true
	case operator == "-":
		return a - b, true
	case operator == "*":
		return a * b, true
	case operator == "/" && b != 0:
		return a / b, true
	case operator == "%" && b != 0:
		return a % b, true
	case operator == "<<" && b >= 0:
		return a << b, true
	case operator == ">>" && b >= 0:
		return a >> b, true
	case operator == "=":
		return 0, false
	}
	holds, isComparison := ordered(cmp.Compare(a, b), operator)
	if holds {
		return 1, true
	}
	return 0, isComparison
}
