package image

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/baseimage"
	"github.com/apctune/apctune/internal/config/dockerfile"
	"github.com/apctune/apctune/internal/config/interpolate"
	"github.com/apctune/apctune/internal/config/shell"
	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
)

// copy follows COPY and ADD.
func (b *build) copy(s *stage, in dockerfile.Instruction, vars map[string]source.Text) {
	arguments := in.Arguments
	for _, document := range in.Documents {
		before, after, _ := arguments.Cut(document.Opener)
		arguments = source.Join(before, after)
	}
	words := b.words(arguments, vars)
	if list, isList := in.List(); isList {
		words = nil
		for _, word := range list {
			words = append(words, b.syntax.Expand(word, vars))
		}
	}
	if len(words) == 0 {
		return
	}
	sources, destination := source.Strings(words[:len(words)-1]), words[len(words)-1].String()
	target := s.absolute(destination)
	known := s.FS.Stat(target)
	intoFolder := len(sources)+len(in.Documents) > 1 || strings.HasSuffix(destination, "/") || strings.HasSuffix(destination, ".") ||
		known.Kind == vfs.Folder || !known.Exists() && (shell.LooksLikeFolder(target) || target == s.dir || target == baseimage.OfficialINIDir)
	pathFor := func(name string) string {
		if intoFolder {
			return path.Join(target, path.Base(name))
		}
		return target
	}
	for _, document := range in.Documents {
		s.writeDocument(pathFor(document.Name), document, vars, in.Place)
	}
	from := ""
	for _, flag := range in.FlagValues("from") {
		from = b.syntax.Expand(flag, b.global).String()
	}
	excluded := dockerfile.ParseIgnore(strings.Join(source.Strings(in.FlagValues("exclude")), "\n"))
	for _, pattern := range sources {
		fs, names := b.origin(s, from, pattern, excluded)
		for _, name := range names {
			switch kind := fs.Stat(name).Kind; {
			case len(in.FlagValues("parents")) > 0:
				s.Copy(fs, name, path.Join(target, name), in.Place)
			case kind == vfs.Folder:
				s.Copy(fs, name, target, in.Place)
			case kind == vfs.Regular || path.Ext(name) != "" || !intoFolder || baseimage.LayoutOf(target+"/x.ini") == nil:
				s.Copy(fs, name, s.FS.Resolve(pathFor(name)), in.Place)
			default: // a folder of ini files that is not known
				s.Copy(fs, name, path.Join(target, "$_.ini"), in.Place)
			}
		}
	}
}

func (s *stage) writeDocument(name string, document dockerfile.Document, vars map[string]source.Text, by source.Place) {
	text := bodyOf(document)
	if !document.Quoted {
		text = interpolate.Syntax{Escape: '\\'}.Expand(text, vars)
	}
	e := vfs.File(text)
	e.By = by
	s.Spend(text.Len()/256, by)
	s.FS.Put(s.FS.Resolve(name), e)
	s.Log.Writes = append(s.Log.Writes, shell.Write{Path: name, Text: text})
}

// origin gives the files that a COPY or a mount names: in the context, in another stage, or in another image.
func (b *build) origin(s *stage, from, pattern string, excluded dockerfile.Ignore) (fs *vfs.FS, names []string) {
	pattern = path.Join("/", pattern)
	switch other := b.stageNamed(from); {
	case from == "":
		fs = b.context.collect(pattern, excluded)
	case other != nil && other != s:
		fs, other.copiedFrom = other.FS, true
		s.takePHP(other.system, pattern, "COPY --from="+from)
		s.Log.Edits = append(s.Log.Edits, other.Log.Edits[:min(len(other.Log.Edits), shell.MaxTurns)]...)
		s.declared = append(s.declared, other.declared[:min(len(other.declared), shell.MaxTurns)]...)
	default:
		image := newSystem(baseimage.Lookup(from), source.Place{})
		fs = image.FS
		s.takePHP(image, pattern, "COPY --from="+from)
	}
	if strings.Contains(from, "roadrunner") || path.Base(pattern) == "rr" {
		s.noteWorker("the image has RoadRunner")
	}
	if strings.ContainsAny(pattern, "*?[") {
		return fs, fs.Glob(pattern)
	}
	return fs, []string{pattern}
}

// takePHP notes the version and SAPI if a COPY brings in another image's PHP.
func (s *stage) takePHP(other *system, pattern, evidence string) {
	if s.base.Layout == nil && other.base.Layout != nil && strings.HasPrefix("/usr/local/bin/php/", strings.TrimSuffix(pattern, "/")+"/") {
		s.clues = slices.Concat(s.clues, other.base.Clues(evidence))
		s.base.Bare = false
	}
}

// mount puts the bind mounts of a RUN in place, and gives the function that takes them away.
func (b *build) mount(s *stage, in dockerfile.Instruction, vars map[string]source.Text) (unmount func()) {
	var targets []string
	for _, flag := range in.FlagValues("mount") {
		options := map[string]string{}
		for option := range strings.SplitSeq(b.syntax.Expand(flag, vars).String(), ",") {
			key, value, _ := strings.Cut(option, "=")
			options[key] = value
		}
		target := s.absolute(cmp.Or(options["target"], options["dst"], options["destination"]))
		if cmp.Or(options["type"], "bind") != "bind" || s.FS.Stat(target).Exists() {
			continue
		}
		fs, names := b.origin(s, options["from"], cmp.Or(options["source"], options["src"]), nil)
		for _, name := range names {
			s.Copy(fs, name, target, in.Place)
		}
		targets = append(targets, target)
	}
	return func() {
		for _, target := range targets {
			s.FS.Remove(target)
		}
	}
}
