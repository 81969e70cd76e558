package image

import (
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/baseimage"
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

// keepLeftovers remembers the settings that may be in no setup: those in a branch that is not taken, in a file at a
// place that PHP is not known to read, and those for a single command. What a later step surely replaced needs no judging.
func (r *reader) keepLeftovers(s *system, who subject) {
	keep := func(who subject, part source.Part) {
		if part.Source.Layer != "" && len(settingsIn(part.Text)) > 0 {
			r.leftovers = append(r.leftovers, leftover{who, part, s.env})
		}
	}
	writes := slices.Clone(s.Log.Writes)
	for _, edit := range s.Log.Edits {
		writes = append(writes, shell.Write{Path: edit.Path, Text: edit.Text, Skipped: edit.Skipped || len(edit.Lines) == 0 && !edit.Certain})
		if len(edit.Lines) > 0 && edit.Path != "" {
			r.found.Understand(edit.Command)
		}
	}
	seen, maySurvive := map[string]bool{}, replacedInDoubt(writes)
	for i, write := range writes {
		isGone, layer := s.FS.Stat(write.Path).Kind != vfs.Regular, layerOfText(write.Path, write.Text)
		switch {
		case layer == "" || !source.MentionsCache([]byte(write.Text.String())):
		case write.Copied && baseimage.LayoutOf(write.Path) == nil: // it is found as a file
		case write.Skipped, write.Copied, maySurvive[i], isGone && (!shell.IsKnownPath(write.Path) || s.gaveToPHP(write.Path)):
			keep(who, doubtfulPart(layer, write.Text))
		case seen[write.Path] || isGone:
			r.found.Understand(write.Text)
		default:
			r.found.Understand(write.Text)
			seen[write.Path] = true
			part := s.partOf(layer, write.Path)
			if s.elsewhere == nil { // in an image, unlike on an unknown server, such a file is probably not read
				part = doubtfulPart(layer, part.Text)
			}
			keep(who, part)
		}
	}
	for _, pattern := range s.searched {
		r.found.Understand(pattern)
	}
	for _, started := range s.starts {
		command := who
		command.clues = slices.Concat(started.clues(), who.clues)
		keep(command, started.part())
	}
}

// gaveToPHP reports whether a command that starts PHP names the file, which may be removed afterwards.
func (s *system) gaveToPHP(name string) bool {
	return slices.ContainsFunc(s.starts, func(started start) bool { return strings.Contains(started.line, path.Base(name)) })
}

// replacedInDoubt marks each write that a later one replaces only under a condition, as when the branches of an if
// write the same file.
func replacedInDoubt(writes []shell.Write) []bool {
	marks := make([]bool, len(writes))
	surelyReplaced := map[string]bool{} // by path, for the writes after this one that replace the file
	for i, write := range slices.Backward(writes) {
		isSure, isReplaced := surelyReplaced[write.Path]
		marks[i] = isReplaced && !isSure
		if write.Replaces && !write.Skipped {
			surelyReplaced[write.Path] = isSure || !write.InDoubt
		}
	}
	return marks
}

// layerOfText is layerOf, which goes by the text where the path says nothing.
func layerOfText(name string, text source.Text) directives.Layer {
	isNameless := !shell.IsKnownPath(name) || name != "" && path.Ext(name) == "" || strings.HasPrefix(name, "/tmp/")
	switch layer := layerOf(name); {
	case layer != "" || !isNameless || !isINI(text):
		return layer
	case strings.Contains(text.String(), "php_"):
		return directives.LayerPool
	}
	return directives.LayerScanDir
}

func doubtfulPart(layer directives.Layer, text source.Text) source.Part {
	part := source.NewPart(layer, text)
	part.Conditional, part.Source.Conditional, part.Template = true, true, slices.ContainsFunc(text.Files(), isTemplate)
	return part
}

// addLeftovers judges the leftovers that hold a setting which no setup has, each as a fragment of its own.
func (r *reader) addLeftovers() {
	for _, left := range r.leftovers {
		if !slices.ContainsFunc(settingsIn(left.part.Text), func(key lineKey) bool { return !r.judged[key] }) {
			continue
		}
		if file := left.part.Text.WholeFile(); file != nil && r.found.Taken(file.Path) {
			continue
		}
		setup := &source.Setup{
			Name: left.who.name, Home: left.who.file.Dir(), Loose: left.who.image == "", Input: directives.Input{Fragment: true},
			Clues: slices.Concat(left.who.clues, r.tree.PathClues(left.who.file.Path), left.who.guesses), Vars: knownValues(left.env),
		}
		setup.Parts, _ = split(left.part, left.who.image)
		r.add(setup)
	}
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
