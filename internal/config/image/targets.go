package image

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/baseimage"
	"github.com/apctune/apctune/internal/config/compose"
	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
)

func (r *reader) readDockerfile(file *source.File) {
	b := r.newBuild(file, textOf(file), "", nil)
	r.found.Take(file)
	for i, s := range b.stages {
		switch {
		case r.builtByCompose[stageKey{file, i}]:
		case s.isTarget() || s == b.last():
			name := file.Path
			if s.name != "" {
				name += " (" + s.name + ")"
			}
			r.judgeContainer(s.fork(), subject{name: name, file: file, clues: s.stageClues(), guesses: s.childClues(), image: s.image})
		case len(s.children) == 0: // a stage that is built on passes what it wrote to its children
			r.keepLeftovers(s.system, subject{name: file.Path, file: file, image: s.image, clues: slices.Concat(s.clues, s.base.Clues("the image "+s.image))})
		}
	}
}

func (s *stage) purpose() string { return source.VariantOf(s.name).Stage }

// isTarget reports whether a stage is run as it is: nothing else uses it, its name says what it is for, or only
// stages for development and tests are built on it.
func (s *stage) isTarget() bool {
	isForProduction := func(child *stage) bool {
		return child.purpose() == "" || child.purpose() == string(directives.Production) || child.purpose() == "staging"
	}
	switch {
	case s.purpose() != "" && !strings.Contains(s.name, "build"):
		return true
	case len(s.children) == 0:
		return !s.copiedFrom
	}
	return !slices.ContainsFunc(s.children, isForProduction) && !strings.Contains(s.name, "base")
}

// stageClues takes the purpose from the stage's name, or else from that of a development stage that it is built on.
func (s *stage) stageClues() source.Clues {
	for from := s; from != nil; from = from.parent {
		if from.purpose() != "" {
			return source.Variant{Stage: from.purpose()}.Clues("stage " + from.name)
		}
	}
	return nil
}

// childClues takes a stage for production if the stage for development is built on it.
func (s *stage) childClues() (clues source.Clues) {
	for _, child := range s.children {
		if child.purpose() == string(directives.Development) && strings.Contains(child.name, "dev") {
			clues.Infer("env", string(directives.Production), "stage "+child.name+" is built on it")
		}
	}
	return clues
}

func (r *reader) readCompose(services *compose.Reader, file *source.File) {
	for _, service := range services.Services(file) {
		who := subject{name: file.Path + " (" + service.Name + ")", file: file, image: service.Image.String()}
		who.clues = source.Variant{Stage: source.VariantOf(file.Name()).Stage}.Clues(filepath.Base(file.Path))
		s, key := r.imageOf(service, &who)
		if s == nil {
			continue
		}
		isForProduction := who.clues.Best("env").Value == string(directives.Production)
		r.configure(s, service)
		if compose.IsOverride(file) {
			who.guesses.Guess("env", string(directives.Development), filepath.Base(file.Path))
		}
		for _, mount := range service.Mounts {
			if mount.Source != "" && r.tree.IsDir(mount.Source) && slices.Contains(codeFolders, mount.Target) {
				who.guesses.Guess("env", string(directives.Development), "the code is mounted")
			}
		}
		r.judgeContainer(s, who)
		// An image that Compose runs for development may be run without it in production.
		if isForProduction || slices.Concat(who.clues, s.environmentClues(), who.guesses).Best("env").Value != string(directives.Development) {
			r.builtByCompose[key] = true
		}
	}
}

var codeFolders = []string{"/app", "/var/www", "/var/www/html", "/var/www/app", "/srv/app", "/application"}

// imageOf builds or looks up a service's image. It gives nil for a service that has neither.
func (r *reader) imageOf(service compose.Service, who *subject) (*system, stageKey) {
	if how := service.Build; how != nil {
		file, text := service.File, how.Inline
		if text.Len() == 0 {
			name, _ := r.files.searched(filepath.Join(how.Context, how.Dockerfile))
			file = r.tree.File(name)
		}
		if file != nil && text.Len() == 0 {
			text = textOf(file)
		}
		if file != nil && len(r.newBuildOnce(file, text, how).stages) > 0 {
			b := r.newBuildOnce(file, text, how)
			s := b.stageNamed(how.Target)
			if s == nil {
				s = b.last()
			}
			who.image, who.clues = s.image, slices.Concat(who.clues, s.stageClues())
			who.guesses = r.tree.PathClues(file.Path)
			return s.fork(), stageKey{file, slices.Index(b.stages, s)}
		}
	}
	return newSystem(baseimage.Lookup(service.Image.String()), service.Image.Place()), stageKey{}
}

// newBuildOnce shares a build between the services that ask for the same one.
func (r *reader) newBuildOnce(file *source.File, text source.Text, how *compose.Build) *build {
	key := file.Path + "\x00" + how.Context + "\x00" + how.Inline.String()
	for _, arg := range how.Args {
		key += "\x00" + arg.Name.String() + "=" + arg.Value.String()
	}
	if r.builds[key] == nil {
		r.builds[key] = r.newBuild(file, text, how.Context, how.Args)
	}
	return r.builds[key]
}

// configure lays a service's settings over its image.
func (r *reader) configure(s *system, service compose.Service) {
	for _, v := range service.Env {
		s.declare(v, s.env)
	}
	if service.Entrypoint != nil {
		s.entrypoint, s.command = service.Entrypoint, nil
	}
	if service.Command != nil {
		s.command = service.Command
	}
	if service.User != "" {
		s.user = service.User
	}
	if service.WorkingDir != "" {
		s.dir = s.absolute(service.WorkingDir)
	}
	s.clues.Infer("platform", platformOf(service.Platform.String()), "the service's platform")
	var writable []string
	mounts := slices.SortedStableFunc(slices.Values(service.Mounts), func(a, b compose.Mount) int { return len(a.Target) - len(b.Target) })
	for _, mount := range mounts {
		r.mount(s, mount)
		if mount.Writable {
			writable = append(writable, mount.Target)
		}
	}
	if limit, at := compose.Bytes(service.MemoryLimit.String()), service.MemoryLimit.Place(); limit > 0 && at.File != nil {
		s.memoryLimit = &directives.MemoryLimit{Place: at.ForRules(), Bytes: limit}
	}
	if service.ReadOnly.File != nil {
		s.readOnly = &directives.ReadOnlyRoot{Place: service.ReadOnly.ForRules(), Writable: writable}
	}
}

// mount covers a path. A folder hides all that the image has there; a new volume starts as a copy of it.
func (r *reader) mount(s *system, mount compose.Mount) {
	from := &vfs.FS{}
	switch {
	case mount.Source != "":
		r.files.add(from, mount.Source, "/mounted", func(string) bool { return true })
	case mount.Content.Len() > 0:
		from.Put("/mounted", vfs.File(mount.Content))
	default:
		return
	}
	if from.Stat("/mounted").Kind == vfs.Folder {
		for _, name := range s.FS.List(mount.Target) {
			s.FS.Remove(mount.Target + "/" + name)
			s.FS.Put(mount.Target+"/"+name, vfs.Entry{Kind: vfs.Removed, By: mount.Place})
		}
		s.hidden = append(slices.Clip(s.hidden), mount.Target)
	}
	target := s.FS.Resolve(mount.Target)
	if !from.Stat("/mounted").Exists() && baseimage.LayoutOf(target+"/x.ini") != nil {
		target += "/$_.ini" // a folder of ini files that is not known
	}
	s.Copy(from, "/mounted", target, mount.Place)
}

func platformOf(name string) string {
	switch {
	case strings.HasPrefix(name, "windows"):
		return string(directives.Windows)
	case strings.Contains(name, "arm64"), strings.Contains(name, "aarch64"):
		return string(directives.ARM64)
	case strings.Contains(name, "amd64"), strings.Contains(name, "x86_64"):
		return string(directives.AMD64)
	}
	return ""
}
