package image

import (
	"maps"
	"path"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/baseimage"
	"github.com/apctune/apctune/internal/config/compose"
	"github.com/apctune/apctune/internal/config/shell"
	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
)

// system is an image in the making, a container, or a server that a script runs on.
type system struct {
	shell.Machine
	base baseimage.Image
	// from is the place that names the base image.
	from source.Place
	env  map[string]source.Text
	// declared holds every ENV and ARG, also those that a later one replaced.
	declared  []compose.Variable
	dir, user string
	// entrypoint and command are what a container starts with.
	entrypoint, command []source.Text
	// clues is what the build has shown. It beats what the base image's name says.
	clues source.Clues
	// layouts holds each PHP that is known to be installed.
	layouts    []*baseimage.Layout
	extensions []directives.Extension
	// disabled holds the modules that phpdismod turned off, and hidden the folders that a mount covers.
	disabled, hidden []string
	// worker and fpmPackage are evidence that a server for workers, or FPM, is installed.
	worker, fpmPackage string
	// openEnded is set if packages or extensions whose names are not known were installed.
	openEnded bool
	// searched holds what grep looked for. It may look like a setting, but is none.
	searched []source.Text
	// starts holds the commands that started PHP or its server.
	starts []start
	// lastCommand is the number of starts before the latest command of any kind.
	lastCommand int
	readOnly    *directives.ReadOnlyRoot
	memoryLimit *directives.MemoryLimit
	// elsewhere, if set, is asked about paths that the file system lacks.
	elsewhere func(path string) vfs.Entry
}

func newSystem(base baseimage.Image, from source.Place) *system {
	s := &system{base: base, from: from, env: map[string]source.Text{}, dir: "/", user: base.User}
	s.FS, s.SH, s.Program, s.Unseen = &vfs.FS{}, base.SH, s.program, s.unseen
	for name, value := range base.Env {
		s.env[name] = source.Literal(value)
	}
	for name, content := range base.Files {
		s.addStock(name, content, from, slices.Contains(base.Doubtful, name))
	}
	if base.Layout != nil {
		s.layouts = append(s.layouts, base.Layout)
		for link, target := range base.Layout.Links {
			s.FS.Put(link, vfs.Entry{Kind: vfs.Link, Target: target})
		}
	}
	return s
}

// fork gives a system that goes on from this one, which stays as it is.
func (s *system) fork() *system {
	next := *s
	next.FS, next.Program, next.Unseen, next.env = s.FS.Fork(), next.program, next.unseen, maps.Clone(s.env)
	next.declared, next.clues, next.layouts = slices.Clip(s.declared), slices.Clip(s.clues), slices.Clip(s.layouts)
	next.extensions, next.starts = slices.Clip(s.extensions), slices.Clip(s.starts)
	next.Log = shell.Log{
		Writes: slices.Clip(s.Log.Writes), Edits: slices.Clip(s.Log.Edits),
		Problems: slices.Clip(s.Log.Problems), Scripts: slices.Clip(s.Log.Scripts),
	}
	return &next
}

// addStock adds a file that a base image or a package brings, unless there is one.
func (s *system) addStock(name, content string, by source.Place, inDoubt bool) {
	if s.FS.Stat(name).Exists() {
		return
	}
	e := vfs.File(source.Literal(content))
	e.Maybe = inDoubt
	e.Partial = content == baseimage.StockINI(s.php()) && !baseimage.StockIsExact(s.php())
	s.FS.Put(name, e)
	if extension := loadedBy(content); extension != "" {
		s.noteExtension(extension, directives.ExtensionLoaded, by, name, inDoubt)
	}
}

func (s *system) noteExtension(name string, state directives.ExtensionState, at source.Place, file string, inDoubt bool) {
	if at.File != nil {
		s.extensions = append(s.extensions, directives.Extension{Name: name, State: state, Place: at.ForRules(), File: file, Conditional: inDoubt})
	}
}

// php gives the version of PHP, or "" if that is not known.
func (s *system) php() string {
	if version := s.clues.Best("php").Value; version != "" {
		return version
	}
	return s.base.PHP
}

// unseen knows that a bare image has no other ini files. Anywhere else a php.ini probably started as PHP's own.
func (s *system) unseen(name string) vfs.Entry {
	if s.elsewhere != nil {
		if e := s.elsewhere(name); e.Exists() {
			return e
		}
	}
	layout := baseimage.LayoutOf(name)
	switch base := path.Base(name); {
	case layout != nil && s.base.Bare && s.base.Layout != nil && layout.MainFile == s.base.Layout.MainFile && path.Ext(name) == ".ini":
		return vfs.Entry{Kind: vfs.Removed}
	case base == "php.ini", base == "php.ini-production", base == "php.ini-development":
		e := vfs.File(source.Literal(baseimage.StockINI(s.php())))
		e.Partial = true
		return e
	}
	return vfs.Entry{}
}

func (s *system) declare(v compose.Variable, into map[string]source.Text) {
	if s.Spend(1+v.Value.Len()/64+v.Value.Pieces()/2, v.Name.Place()) {
		into[v.Name.String()] = v.Value
		s.declared = append(s.declared, v)
	}
}

// startupFolders hold scripts that common init systems and base images run before the container's command.
var startupFolders = []string{
	"/etc/cont-init.d", "/docker-entrypoint.d", "/etc/entrypoint.d", "/entrypoint.d", "/opt/docker/provision/entrypoint.d",
	"/docker-entrypoint-init.d", "/docker-entrypoint-hooks.d/before-starting", "/custom-cont-init.d", "/etc/my_init.d",
}

// boot acts out the start of a container. It gives the command that runs PHP in the end, or nil if none was seen.
func (s *system) boot() *start {
	if variables := s.base.Variables; variables != nil {
		lines, _ := variables.Render(s.env)
		if own := s.FS.Stat(variables.File).Content(); own.Place().File == nil || path.Base(variables.File) == "php.ini" {
			s.FS.Put(variables.File, vfs.File(source.Join(own.Terminated(), lines)))
		}
	}
	process, built := shell.Process{Env: s.env, Dir: s.dir}, len(s.starts)
	for _, dir := range startupFolders {
		for _, name := range s.FS.List(dir) {
			if script := s.FS.Stat(dir + "/" + name).Content(); shell.IsShell(shell.Interpreter(script.String())) || path.Ext(name) == ".sh" {
				s.Log.Scripts = append(s.Log.Scripts, script.Files()...)
				s.Run(script, s.SH, process)
			}
		}
	}
	s.Exec(slices.Concat(s.entrypoint, s.command), process)
	if s.mainStart(built) == nil && len(s.entrypoint) > 0 && !s.ranScript(s.entrypoint[0]) {
		s.Exec(s.command, process) // an entrypoint that is not known most likely ends by running the command
	}
	return s.mainStart(built)
}

func (s *system) ranScript(command source.Text) bool {
	return shell.IsShell(path.Base(command.String())) || len(s.Log.Scripts) > 0
}

// mainStart picks from the starts after the first ones. A web server beats a worker, which beats a last command.
func (s *system) mainStart(first int) (main *start) {
	rank := func(candidate *start) int {
		switch {
		case candidate == nil || candidate.skipped:
			return 0
		case !candidate.sapi.CommandLine():
			return 3
		case candidate.inDoubt:
			return 0
		case candidate.sapi == directives.Worker:
			return 2
		case s.lastCommand < len(s.starts) && candidate == &s.starts[len(s.starts)-1]:
			return 1
		}
		return 0
	}
	for i := first; i < len(s.starts); i++ {
		if rank(&s.starts[i]) >= max(rank(main), 1) {
			main = &s.starts[i]
		}
	}
	return main
}
