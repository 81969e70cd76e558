package ini

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/syntax"
)

// body drops a here-document's closing line.
func body(document excerpt) excerpt {
	return document.slice(0, lineStart(document.String(), max(len(document.bytes)-1, 0)))
}

func (sh *shell) copy(arguments excerpt, documents []excerpt) {
	if len(documents) > 0 {
		opener, rest := cutWord(arguments)
		words, text := sh.words(rest), body(documents[0])
		sh.script = text
		if !strings.ContainsAny(opener, `"'`) && !sh.tooNested(text.String()) {
			if word, err := syntax.NewParser().Document(strings.NewReader(text.String())); err == nil && word != nil {
				text = sh.expand(word.Parts, `\\$$`)
			}
		}
		if len(words) == 1 {
			sh.stage.put(write{path: words[0].String(), text: text}, false)
		}
		return
	}
	var paths []string
	for _, word := range sh.words(arguments) {
		if text := strings.Trim(word.String(), "[],"); text != "" {
			paths = append(paths, text)
		}
	}
	for _, from := range paths[:max(len(paths)-1, 0)] {
		sh.stage.put(write{path: paths[len(paths)-1], copiedFrom: from}, false)
	}
}

func (sh *shell) runInstruction(command excerpt, documents []excerpt) {
	sh.script = command
	if command.hasPrefix("<<") && len(documents) == 1 && !strings.Contains(command.String(), ">") {
		sh.script = body(documents[0])
	} else {
		sh.script.addAfter("\n")
		for _, document := range documents {
			sh.script.append(document)
		}
	}
	script := sh.script.String()
	if sh.tooNested(script) {
		return
	}
	if file, err := syntax.NewParser().Parse(strings.NewReader(script), ""); err == nil {
		sh.runAll(file.Stmts)
	}
}

func (sh *shell) runAll(statements []*syntax.Stmt) (out excerpt) {
	for _, statement := range statements {
		out.append(sh.run(statement, excerpt{}))
	}
	return out
}

// run follows a statement, and gives what it prints.
func (sh *shell) run(statement *syntax.Stmt, input excerpt) (out excerpt) {
	for _, redirect := range statement.Redirs {
		if redirect.Hdoc != nil {
			input = sh.expand(redirect.Hdoc.Parts, hereDocumentEscapes(redirect))
		}
	}
	switch command := statement.Cmd.(type) {
	case *syntax.CallExpr:
		out = sh.call(command, input)
	case *syntax.Block:
		out = sh.runAll(command.Stmts)
	case *syntax.Subshell:
		out = sh.runAll(command.Stmts)
	case *syntax.BinaryCmd:
		out = sh.run(command.X, input)
		if command.Op == syntax.Pipe {
			out = sh.run(command.Y, out)
		} else {
			out.append(sh.run(command.Y, excerpt{}))
		}
	case *syntax.IfClause:
		branch := *sh
		branch.conditional = true
		for ; command != nil; command = command.Else {
			branch.runAll(command.Then)
		}
	}
	for _, redirect := range statement.Redirs {
		if (redirect.Op == syntax.RdrOut || redirect.Op == syntax.AppOut) && (redirect.N == nil || redirect.N.Value == "1") {
			sh.save(sh.expand(redirect.Word.Parts, unquotedEscapes).String(), out, redirect.Op == syntax.AppOut)
			out = excerpt{}
		}
	}
	return out
}

func hereDocumentEscapes(redirect *syntax.Redirect) string {
	if redirect.Word.Lit() == "" { // a quoted delimiter
		return ""
	}
	return `\\$$`
}

func (sh *shell) save(file string, text excerpt, appends bool) {
	sh.budget -= len(text.bytes)
	if sh.budget >= 0 {
		sh.stage.put(write{path: path.Clean(file), text: text, conditional: sh.conditional}, appends)
	} else {
		sh.overrun = fmt.Sprintf("more than %d MB of written text", expansionBudget>>20)
	}
}

func (sh *shell) call(command *syntax.CallExpr, input excerpt) (out excerpt) {
	if len(command.Args) == 0 {
		return out
	}
	var flags string
	var arguments []excerpt
	for _, word := range command.Args[1:] {
		argument := sh.expand(word.Parts, unquotedEscapes)
		if len(arguments) == 0 && argument.hasPrefix("-") {
			flags += argument.String()
		} else {
			arguments = append(arguments, argument)
		}
	}
	switch path.Base(command.Args[0].Lit()) {
	case "echo":
		out = joinWords(arguments).unescaped(printedEscapes)
		if !strings.Contains(flags, "n") {
			out.addAfter("\n")
		}
	case "printf":
		out = sh.printf(arguments)
	case "tee":
		for _, file := range arguments {
			sh.save(file.String(), input, strings.Contains(flags, "a"))
		}
		return input
	case "cat":
		return input
	case "docker-php-ext-install", "docker-php-ext-enable", "install-php-extensions":
		for _, argument := range arguments {
			sh.enable(argument)
		}
		fallthrough
	case "pecl":
		for _, argument := range arguments {
			sh.stage.Packages = append(sh.stage.Packages, argument.String())
		}
	}
	return out
}

// printf uses its format again for as long as there are arguments.
func (sh *shell) printf(arguments []excerpt) (out excerpt) {
	if len(arguments) == 0 {
		return out
	}
	format, rest := arguments[0].unescaped(printedEscapes), arguments[1:]
	for waiting := -1; (waiting < 0 || 0 < len(rest) && len(rest) < waiting) && len(out.bytes) < sh.budget; {
		waiting = len(rest)
		for at := 0; at < len(format.bytes); at++ {
			if format.bytes[at] != '%' || at+1 == len(format.bytes) {
				out.append(format.slice(at, at+1))
				continue
			}
			at++
			if format.bytes[at] == '%' {
				out.append(format.slice(at, at+1))
			} else if len(rest) > 0 {
				out.append(rest[0])
				rest = rest[1:]
			}
		}
	}
	return out
}

// enable writes the line that loads an extension, as the official images' scripts do unless it is loaded already.
func (sh *shell) enable(argument excerpt) {
	module, _, _ := strings.Cut(strings.TrimSuffix(argument.String(), ".so"), "-")
	line := "extension=" + module
	switch {
	case module == "xdebug", module == "opcache" && sh.options.version() < 805:
		line = "zend_" + line
	case module != "apcu" && module != "apc":
		return
	}
	if slices.ContainsFunc(sh.stage.writes, func(w write) bool { return strings.Contains(w.text.String(), line) }) {
		return
	}
	var text excerpt
	text.addFor(line+"\n", argument.outer(Span{0, len(argument.bytes)}), substituted)
	sh.save(sh.stage.Env["PHP_INI_DIR"]+"/conf.d/docker-php-ext-"+module+".ini", text, true)
}
