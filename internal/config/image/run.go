package image

import (
	"cmp"
	"path"
	"slices"

	"github.com/apctune/apctune/internal/config/dockerfile"
	"github.com/apctune/apctune/internal/config/shell"
	"github.com/apctune/apctune/internal/config/source"
)

// shellWords gives the command that runs a line of shell.
func (s *stage) shellWords() []source.Text {
	if len(s.shell) == 0 {
		return []source.Text{source.Literal("/bin/sh"), source.Literal("-c")}
	}
	return slices.Clip(s.shell)
}

func (s *stage) commandOf(in dockerfile.Instruction) []source.Text {
	if words, isList := in.List(); isList {
		return words
	}
	return append(s.shellWords(), in.Arguments)
}

func (b *build) run(s *stage, in dockerfile.Instruction, vars map[string]source.Text) {
	defer b.mount(s, in, vars)()
	process := shell.Process{Env: vars, Dir: s.dir, Args: s.shellWords()[:1], MustSucceed: true}
	if words, isList := in.List(); isList {
		s.Exec(words, process)
		return
	}
	script := in.Arguments
	for _, document := range in.Documents {
		script = source.Join(script, source.Literal("\n"), document.Body, document.Closer)
	}
	if len(in.Documents) == 1 && in.Arguments.String() == in.Documents[0].Opener {
		script = bodyOf(in.Documents[0])
	}
	program := path.Base(s.shellWords()[0].String())
	if program == "env" && len(s.shell) > 1 {
		program = s.shell[1].String()
	}
	if program := cmp.Or(shell.Interpreter(script.String()), program); shell.IsShell(program) && !s.base.Windows {
		s.Run(script, s.Named(program), process)
	}
}

func bodyOf(document dockerfile.Document) source.Text {
	if document.StripsTabs {
		return shell.WithoutTabs(document.Body)
	}
	return document.Body
}
