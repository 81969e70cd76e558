package shell

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"mvdan.cc/sh/v3/syntax"

	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
)

func answer(holds, known bool) Status {
	switch {
	case !known:
		return Undecided
	case holds:
		return Success
	}
	return Failure
}

func or(a, b Status) Status {
	return answer(a == Success || b == Success, a == Success || b == Success || a == Failure && b == Failure)
}

func and(a, b Status) Status { return not(or(not(a), not(b))) }

// maxTestWords is far above any real test.
const maxTestWords = 50

// test is the command test, or [.
func test(c *Call) Status {
	args := c.Args
	if c.Name == "[" && len(args) > 0 {
		args = args[:len(args)-1]
	}
	if len(args) > maxTestWords {
		return Undecided
	}
	return c.sh.testWords(args)
}

func (sh *shell) testWords(args []source.Text) Status {
	words := source.Strings(args)
	if at := slices.Index(words, "-o"); at > 0 {
		return or(sh.testWords(args[:at]), sh.testWords(args[at+1:]))
	}
	if at := slices.Index(words, "-a"); at > 0 {
		return and(sh.testWords(args[:at]), sh.testWords(args[at+1:]))
	}
	switch {
	case len(args) == 0:
		return Failure
	case len(args) == 1:
		return sh.testOne("-n", args[0])
	case words[0] == "!":
		return not(sh.testWords(args[1:]))
	case len(args) == 2:
		return sh.testOne(words[0], args[1])
	case len(args) == 3:
		return compare(args[0], words[1], args[2])
	}
	return Undecided
}

func (sh *shell) testOne(operator string, operand source.Text) Status {
	switch operator {
	case "-n", "-z":
		return answer((operand.Len() > 0) == (operator == "-n"), operand.Certain())
	case "-e", "-f", "-d", "-r", "-s", "-x":
		e := sh.Stat(sh.path(operand))
		fits := operator != "-f" && operator != "-d" || (operator == "-d") == (e.Kind == vfs.Folder)
		return answer(e.Exists() && fits, e.Kind != vfs.Unseen && !e.Maybe && !e.Partial && operand.Certain())
	}
	return Undecided
}

func compare(left source.Text, operator string, right source.Text) Status {
	order, known := strings.Compare(left.String(), right.String()), left.Certain() && right.Certain()
	if strings.HasPrefix(operator, "-") {
		a, errA := strconv.Atoi(left.String())
		b, errB := strconv.Atoi(right.String())
		order, known = cmp.Compare(a, b), known && errA == nil && errB == nil
	}
	holds, isComparison := ordered(order, operator)
	return answer(holds, known && isComparison)
}

func ordered(order int, operator string) (holds, isComparison bool) {
	switch operator {
	case "=", "==", "-eq":
		return order == 0, true
	case "!=", "-ne":
		return order != 0, true
	case "<", "-lt":
		return order < 0, true
	case "<=", "-le":
		return order <= 0, true
	case ">", "-gt":
		return order > 0, true
	case ">=", "-ge":
		return order >= 0, true
	}
	return false, false
}

// testExpression is bash's [[ ]].
func (sh *shell) testExpression(expression syntax.TestExpr) Status {
	switch e := expression.(type) {
	case *syntax.Word:
		return sh.testOne("-n", sh.text(e))
	case *syntax.ParenTest:
		return sh.testExpression(e.X)
	case *syntax.UnaryTest:
		if e.Op == syntax.TsNot {
			return not(sh.testExpression(e.X))
		}
		if word, ok := e.X.(*syntax.Word); ok {
			return sh.testOne(e.Op.String(), sh.text(word))
		}
	case *syntax.BinaryTest:
		return sh.testTwo(e)
	}
	return Undecided
}

func (sh *shell) testTwo(e *syntax.BinaryTest) Status {
	left, _ := e.X.(*syntax.Word)
	right, _ := e.Y.(*syntax.Word)
	switch operator := e.Op.String(); {
	case operator == "&&":
		return and(sh.testExpression(e.X), sh.testExpression(e.Y))
	case operator == "||":
		return or(sh.testExpression(e.X), sh.testExpression(e.Y))
	case left == nil || right == nil:
		return Undecided
	case operator == "=" || operator == "==":
		return sh.matches(sh.text(left), right)
	case operator == "!=":
		return not(sh.matches(sh.text(left), right))
	case operator == "=~":
		subject, spelt := sh.text(left), sh.join(right.Parts, verbatim)
		matches, err := regexp.MatchString(spelt.String(), subject.String())
		return answer(matches, err == nil && subject.Certain() && spelt.Certain())
	default:
		return compare(sh.text(left), operator, sh.text(right))
	}
}
