package image

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/baseimage"
	"github.com/apctune/apctune/internal/config/shell"
	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/templates"
)

func isScript(file *source.File) bool {
	name, _ := templates.RenderedName(file.Path)
	interpreter := shell.Interpreter(strings.TrimPrefix(file.Content, "\ufeff"))
	return shell.IsShell(interpreter) || interpreter == "" && (path.Ext(name) == ".sh" || path.Ext(name) == ".bash")
}

// scriptFolder stands for the folder of a script that runs on a server of which nothing is known.
const scriptFolder = "/project/a/b/c/scripts"

// printedFile stands for the file in which a script's output is saved.
const printedFile = "/$_/printed.ini"

// readScripts acts out each script that no image runs, and that no other script runs or sources.
func (r *reader) readScripts(files []*source.File) {
	files = slices.DeleteFunc(files, func(file *source.File) bool { return r.ran[file] })
	systems, printed := map[*source.File]*system{}, map[*source.File]source.Text{}
	for _, file := range files {
		s := newSystem(baseimage.Image{}, file.Place(0, 0))
		s.elsewhere = func(name string) vfs.Entry { return r.files.near(file, name) }
		self := source.Literal(path.Join(scriptFolder, filepath.Base(file.Path)))
		env := map[string]source.Text{"0": self, "BASH_SOURCE": self}
		printed[file] = s.Run(textOf(file), shell.AnyShell, shell.Process{Env: env, Dir: scriptFolder})
		systems[file] = s
		for _, script := range s.Log.Scripts {
			r.ran[script] = r.ran[script] || script != file && !slices.Contains(systems[script].scripts(), file)
		}
	}
	for _, file := range files {
		r.found.Take(file)
		if r.ran[file] {
			continue
		}
		s := systems[file]
		if isINI(printed[file]) { // the script is a template, and another one saves what it prints
			s.FS.Put(printedFile, vfs.File(printed[file]))
			s.Log.Writes = append(s.Log.Writes, shell.Write{Path: printedFile, Text: printed[file]})
		}
		r.judge(s, subject{name: file.Path, file: file, clues: s.clues}, nil)
		r.report(s.Log, file.Place(0, 0))
	}
}

func (s *system) scripts() []*source.File {
	if s == nil {
		return nil
	}
	return s.Log.Scripts
}

// near looks for a file that a script uses. Where the script runs is not known, so its own folder and those above
// it are tried in turn, also as the root for an absolute path or for one that starts with an unknown folder.
func (p *projectFiles) near(script *source.File, name string) vfs.Entry {
	if relative, err := filepath.Rel(scriptFolder, name); err == nil && strings.HasPrefix(name, "/project/") {
		name = relative
	} else if strings.HasPrefix(name, "/$") {
		_, name, _ = strings.Cut(name[1:], "/")
	}
	top := p.tree.Absolute(p.tree.Top(script.Path))
	for _, dir := range p.ancestors(script) {
		candidate := filepath.Join(dir, name)
		if path.Ext(name) == ".sh" && !p.tree.IsFile(candidate) { // a library is often installed apart from its project
			candidate = filepath.Join(dir, path.Base(name))
		}
		if source.Contains(top, p.tree.Absolute(candidate)) && p.tree.IsFile(candidate) {
			return p.entry(candidate)
		}
	}
	return vfs.Entry{}
}

var iniLine = source.Pattern(`^\s*($|[;#\[]|[\w.\[\]-]+\s*=)`)

// isINI reports whether each known line of a text is one of an ini file.
func isINI(text source.Text) bool {
	for line := range text.Lines() {
		if name, _, _ := line.Cut("="); name.Known() && !iniLine().MatchString(line.String()) {
			return false
		}
	}
	return true
}
