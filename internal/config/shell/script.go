package shell

import (
	"errors"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/syntax"

	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
)

// shell is one running shell.
type shell struct {
	*Machine
	scope
	dialect   Dialect
	functions map[string]*function
	// script is the text that the current statement was parsed from.
	script source.Text
	in     source.Text
	out    *source.Builder
	// flow is set while statements are being left; mayFlow is set if they may have been left.
	flow, mayFlow flow
	// hidden holds the variables that the current function's locals hide.
	hidden     map[string]*variable
	exportsAll bool
	// readAll is set once read has taken the last line of a known input.
	readAll bool
}

type function struct {
	body   *syntax.Stmt
	script source.Text
	calls  int
	// aboutPHP is set if its body names PHP, an ini file or a cache.
	aboutPHP bool
}

// maxOtherCalls bounds the calls of a function that has nothing to do with PHP.
const maxOtherCalls = 20

func isAboutPHP(text source.Text) bool {
	lower := strings.ToLower(text.String())
	return strings.Contains(lower, "php") || strings.Contains(lower, ".ini") || source.MentionsCache([]byte(lower))
}

var doubleParenthesis = regexp.MustCompile(`(^|[^$(])\(\(`)

// parse gives the statements before the first syntax error.
func (sh *shell) parse(script source.Text) ([]*syntax.Stmt, source.Text) {
	statements, err := parseStatements(script.String())
	if err == nil {
		return statements, script
	}
	// Shells take (( for two subshells if it is not arithmetic. The parser cannot, so they are set apart for it.
	var apart source.Builder
	done := 0
	for _, match := range doubleParenthesis.FindAllStringIndex(script.String(), -1) {
		apart.Add(script.Slice(done, match[1]-1))
		apart.AddLiteral(" ")
		done = match[1] - 1
	}
	apart.Add(script.From(done))
	if again, err := parseStatements(apart.Text().String()); err == nil {
		return again, apart.Text()
	}
	at, message := 0, err.Error()
	if failure, ok := errors.AsType[syntax.ParseError](err); ok {
		at, message = int(failure.Pos.Offset()), failure.Text
	} else if failure, ok := errors.AsType[syntax.LangError](err); ok {
		at, message = int(failure.Pos.Offset()), failure.Feature+" is not supported"
	}
	at = max(min(at, script.Len()-1), 0)
	sh.problem(script.From(at).Place(), "this could not be read as shell, so the commands from here on were not followed: "+message)
	return statements, script
}

func parseStatements(script string) (statements []*syntax.Stmt, err error) {
	file, err := syntax.NewParser().Parse(strings.NewReader(script), "")
	if err == nil {
		return file.Stmts, nil
	}
	for statement, err := range syntax.NewParser().StmtsSeq(strings.NewReader(script)) {
		if err != nil {
			break
		}
		statements = append(statements, statement)
	}
	return statements, err
}

func (sh *shell) runScript(script source.Text, mustSucceed bool) Status {
	if !sh.Spend(script.Len()/64, script.Place()) {
		return Undecided
	}
	outer := sh.script
	defer func() { sh.script = outer }()
	var statements []*syntax.Stmt
	statements, sh.script = sh.parse(script)
	return sh.list(statements, mustSucceed)
}

// runUncalled follows the functions about caches that the script itself never called, as another script may.
func (sh *shell) runUncalled() {
	for _, name := range slices.Sorted(maps.Keys(sh.functions)) {
		f := sh.functions[name]
		sh.script = f.script
		if f.calls == 0 && source.MentionsCache([]byte(sh.spelling(f.body).String())) {
			sh.flow, sh.mayFlow = goOn, goOn
			sh.aside(func() Status { return sh.callFunction(name, nil) })
		}
	}
}

// enter refuses a function or script that is running already: how often it would recur cannot be known.
func (m *Machine) enter(name string) (leave func(), ok bool) {
	if slices.Contains(m.running, name) {
		return nil, false
	}
	m.running = append(m.running, name)
	return func() { m.running = m.running[:len(m.running)-1] }, true
}

// callFunction takes the arguments with the function's name first, or nil if they are not known.
func (sh *shell) callFunction(name string, args []source.Text) Status {
	leave, ok := sh.enter(name)
	if !ok {
		return Undecided
	}
	defer leave()
	f := sh.functions[name]
	f.calls++
	// Large installers spend most of their time in helpers that log and check. Those are followed only at first.
	if f.calls > maxOtherCalls && !f.aboutPHP && !slices.ContainsFunc(args, isAboutPHP) {
		return unmodelled(&Call{Name: name, Word: source.Literal(name), sh: sh})
	}
	outerArgs, outerScript, outerHidden := sh.args, sh.script, sh.hidden
	sh.args, sh.script, sh.hidden = args, f.script, map[string]*variable{}
	status := sh.statement(f.body, false)
	for name, outer := range sh.hidden {
		delete(sh.vars, name)
		if outer != nil {
			sh.vars[name] = *outer
		}
	}
	sh.args, sh.script, sh.hidden = outerArgs, outerScript, outerHidden
	if sh.mayFlow == leaveFunction {
		status = Undecided
	}
	sh.endFlow(leaveFunction)
	return status
}

var usualPath = []string{"/usr/local/sbin", "/usr/local/bin", "/usr/sbin", "/usr/bin", "/sbin", "/bin"}

// findScript looks for a command among the known files.
func (sh *shell) findScript(command source.Text) (string, bool) {
	if strings.Contains(command.String(), "/") {
		name := sh.path(command)
		return name, sh.Stat(name).Kind == vfs.Regular
	}
	for _, dir := range append(strings.Split(sh.vars["PATH"].text().String(), ":"), usualPath...) {
		name := path.Join(dir, command.String())
		if path.IsAbs(dir) && sh.FS.Stat(name).Kind == vfs.Regular {
			return name, true
		}
	}
	return "", false
}

// runFile runs a known file in this shell.
func (sh *shell) runFile(name string) {
	script := sh.Stat(name).Content()
	leave, ok := sh.enter(name)
	if !ok {
		return
	}
	defer leave()
	sh.Log.Scripts = append(sh.Log.Scripts, script.Files()...)
	sh.runScript(script, false)
	sh.endFlow(leaveFunction)
}

// child gives a new shell that knows this one's exported variables.
func (sh *shell) child(args []source.Text, dialect Dialect) *shell {
	sh.Spend(len(sh.vars)/32, args[0].Place())
	child := sh.start(Process{Env: sh.environment(), Dir: sh.dir, Args: args})
	child.dialect, child.in, child.out = dialect, sh.in, sh.out
	return child
}

// startScript runs a command if it is a known shell script, and reports whether it is.
func (sh *shell) startScript(words []source.Text) bool {
	name, found := sh.findScript(words[0])
	if !found {
		return false
	}
	script := sh.Stat(name).Content().String()
	if interpreter := Interpreter(script); !IsShell(interpreter) && (interpreter != "" || path.Ext(name) != ".sh") {
		return false
	}
	sh.child(words, sh.dialectOf(script, sh.SH)).runFile(name)
	return true
}

// startShell is the command sh, or bash.
func startShell(c *Call) Status {
	args, hasCommand := c.Args, false
	for len(args) > 0 && args[0].HasPrefix("-") {
		flag := args[0].String()
		isShort := !strings.HasPrefix(flag, "--")
		hasCommand = hasCommand || isShort && strings.Contains(flag, "c")
		args = args[1:]
		if isShort && strings.Contains(flag, "o") && len(args) > 0 {
			args = args[1:]
		}
	}
	dialect := c.sh.Named(c.Name)
	switch {
	case len(args) == 0:
		c.sh.child([]source.Text{c.Word}, dialect).runScript(c.Input(), false)
	case hasCommand && len(args) == 1:
		return c.sh.child([]source.Text{c.Word}, dialect).runScript(args[0], false)
	case hasCommand:
		return c.sh.child(args[1:], dialect).runScript(args[0], false)
	case c.Stat(c.Path(args[0])).Kind == vfs.Regular:
		c.sh.child(args, dialect).runFile(c.Path(args[0]))
	default:
		c.sh.startScript(args)
	}
	return Presumed
}
