package image

import (
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/shell"
	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
)

// leftover is text with settings that a system wrote or passed to PHP on its way.
type leftover struct {
	who  subject
	part source.Part
	env  map[string]source.Text
}

// keepLeftovers remembers the settings that may be in no setup: those in a branch that is not taken, in a file that
// is replaced later or lies at an unknown place, and those for a single command.
func (r *reader) keepLeftovers(s *system, who subject) {
	keep := func(who subject, part source.Part) {
		if len(settingsIn(part.Text)) > 0 && part.Text.WholeFile() == nil {
			r.leftovers = append(r.leftovers, leftover{who, part, s.env})
		}
	}
	var paths []string
	written := map[string][]source.Text{}
	add := func(name string, text source.Text) {
		if len(settingsIn(text)) > 0 {
			paths, written[name] = append(paths, name), append(written[name], text.Terminated())
		}
	}
	for _, write := range s.Log.Writes {
		add(write.Path, write.Text)
	}
	for _, edit := range s.Log.Edits {
		add(edit.Path, edit.Text)
		if len(edit.Lines) > 0 {
			r.found.Understand(edit.Command)
		}
	}
	slices.Sort(paths)
	for _, name := range slices.Compact(paths) {
		all := source.Join(written[name]...)
		layer := layerOf(name)
		if layer == "" && isINI(all) && (!shell.IsKnownPath(name) || path.Ext(name) == "" || strings.HasPrefix(name, "/tmp/")) {
			layer = directives.LayerScanDir
			if strings.Contains(all.String(), "php_") {
				layer = directives.LayerPool
			}
		}
		if layer == "" {
			continue
		}
		// On a system that is not known, a file that is still there at the end may well be one that PHP reads.
		if s.FS.Stat(name).Kind == vfs.Regular && !s.knowsEveryPHP() && s.elsewhere != nil || name == "/dev/stdout.ini" {
			keep(who, s.finalPart(layer, name, all))
		}
		part := source.NewPart(layer, all.Conditional())
		part.Source.Conditional = true
		keep(who, part)
	}
	for _, started := range s.starts {
		command := who
		command.clues = slices.Concat(started.clues(), who.clues)
		keep(command, started.part())
	}
}

func (s *system) finalPart(layer directives.Layer, name string, otherwise source.Text) source.Part {
	if s.FS.Stat(name).Kind != vfs.Regular {
		return source.NewPart(layer, otherwise)
	}
	return s.partOf(layer, name)
}

// addLeftovers judges the leftovers that hold a setting which no setup has, each as a fragment of its own.
func (r *reader) addLeftovers() {
	for _, left := range r.leftovers {
		if !slices.ContainsFunc(settingsIn(left.part.Text), func(key lineKey) bool { return !r.judged[key] }) {
			continue
		}
		if left.part.Source.Conditional {
			left.part.Text = r.withoutJudged(left.part.Text)
		}
		setup := &source.Setup{
			Name: left.who.name, Home: left.who.file.Dir(), Loose: left.who.image == "", Input: directives.Input{Fragment: true},
			Clues: slices.Concat(left.who.clues, r.tree.PathClues(left.who.file.Path), left.who.guesses), Vars: knownValues(left.env),
		}
		setup.Parts, _ = split(left.part, left.who.image)
		r.add(setup)
	}
}

// withoutJudged keeps each setting once, and only if it is in no setup yet.
func (r *reader) withoutJudged(text source.Text) source.Text {
	var out source.Builder
	for line := range text.Lines() {
		if keys := settingsIn(line); len(keys) > 0 && !r.judged[keys[0]] {
			out.Add(line)
			r.judged[keys[0]] = true
		}
	}
	return out.Text()
}

func knownValues(env map[string]source.Text) map[string]string {
	values := map[string]string{}
	for name, value := range env {
		if value.Certain() {
			values[name] = value.String()
		}
	}
	return values
}
