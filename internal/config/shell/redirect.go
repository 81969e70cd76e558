package shell

import (
	"path"
	"strings"

	"mvdan.cc/sh/v3/syntax"

	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
)

// redirected runs a statement's command with its input and output.
func (sh *shell) redirected(statement *syntax.Stmt, run func() Status) (status Status) {
	var output *syntax.Redirect
	outer, restoresInput := sh.in, false
	for _, r := range statement.Redirs {
		switch r.Op {
		case syntax.Hdoc, syntax.DashHdoc:
			sh.in, restoresInput = sh.hereDocument(r), true
		case syntax.WordHdoc:
			sh.in, restoresInput = source.Join(sh.text(r.Word), source.Literal("\n")), true
		case syntax.RdrIn:
			sh.in, restoresInput = sh.read(sh.text(r.Word)), true
		case syntax.RdrOut, syntax.AppOut, syntax.RdrClob, syntax.RdrAll, syntax.AppAll, syntax.DplOut:
			if r.N == nil || r.N.Value == "1" {
				output = r
			}
		}
	}
	if restoresInput {
		defer func() { sh.in = outer }()
	}
	if output == nil {
		return run()
	}
	target := sh.text(output.Word)
	printed := sh.capture(func() { status = run() })
	if output.Op != syntax.DplOut {
		sh.write(target, printed, output.Op == syntax.AppOut || output.Op == syntax.AppAll)
	}
	return status
}

func (sh *shell) hereDocument(r *syntax.Redirect) source.Text {
	if r.Hdoc == nil {
		return source.Text{}
	}
	mode := inDocument
	if delimiter := r.Word.Lit(); delimiter == "" || strings.Contains(delimiter, `\`) {
		mode = verbatim
	}
	text := sh.join(r.Hdoc.Parts, mode)
	if r.Op == syntax.DashHdoc {
		return WithoutTabs(text)
	}
	return text
}

// WithoutTabs takes the tabs off the start of each line, as <<- does.
func WithoutTabs(document source.Text) source.Text {
	var out source.Builder
	for line := range document.Lines() {
		out.Add(line.TrimLeft("\t"))
	}
	return out.Text()
}

func (sh *shell) print(text source.Text) {
	at := text.Place()
	if sh.out.Len() > MaxText {
		sh.bounded(sh.out.Text(), at)
	}
	sh.out.Add(sh.bounded(text, at))
}

// maxPath is Linux's limit.
const maxPath = 4096

// path makes a word an absolute path. One that starts with an unknown value does not depend on the current folder.
func (sh *shell) path(word source.Text) string {
	name := word.String()
	switch {
	case len(name)+len(sh.dir) > maxPath:
		return "/$_"
	case path.IsAbs(name), strings.HasPrefix(name, "$"):
		return path.Join("/", name)
	}
	return path.Join("/", sh.dir, name)
}

// Stat gives what is known of a path.
func (m *Machine) Stat(name string) vfs.Entry {
	e := m.FS.Stat(name)
	if e.Kind == vfs.Unseen && m.Unseen != nil {
		return m.Unseen(m.FS.Resolve(name))
	}
	return e
}

// read gives a file's content, with an unknown line in place of what is not known of it.
func (sh *shell) read(file source.Text) source.Text {
	name := sh.path(file)
	switch e := sh.Stat(name); {
	case name == "/dev/stdin", file.String() == "-":
		return sh.in
	case name == "/dev/null", e.Kind == vfs.Removed:
		return source.Text{}
	case e.Kind == vfs.Regular && !e.Partial:
		return sh.bounded(e.Content(), file.Place())
	default:
		return sh.bounded(source.Join(e.Content().Terminated(), unknown("_", file.Place()), source.Literal("\n")), file.Place())
	}
}

func (sh *shell) write(file, text source.Text, appends bool) {
	name := sh.path(file)
	switch {
	case name == "/dev/stdout":
		sh.print(text)
	case strings.HasPrefix(name, "/dev/"), strings.HasPrefix(name, "/proc/"):
	case appends:
		old := sh.Stat(name)
		sh.Log.Writes = append(sh.Log.Writes, Write{Path: name, Text: text, Skipped: sh.skipped > 0, InDoubt: sh.doubts > 0})
		sh.store(name, source.Join(old.Content(), text), old.Partial || old.Kind == vfs.Unseen, file.Place())
	default:
		sh.Log.Writes = append(sh.Log.Writes, Write{Path: name, Text: text, Skipped: sh.skipped > 0, InDoubt: sh.doubts > 0, Replaces: true})
		sh.store(name, text, false, file.Place())
	}
}

// store puts content where a path leads.
func (sh *shell) store(name string, content source.Text, partial bool, by source.Place) {
	e := vfs.File(sh.bounded(content, by))
	e.Partial, e.By = partial, by
	if sh.Spend(len(name)/64, by) && sh.FS.Stat(name).Kind != vfs.Folder {
		sh.FS.Put(sh.FS.Resolve(name), e)
	}
}
