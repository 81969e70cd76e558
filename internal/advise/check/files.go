package check

import (
	"cmp"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/advise/status"
	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/rules"
)

// commandLine stands in the place of a file's path for the -d options of a master.
const commandLine = "PHP-FPM's command line"

func (s *Server) loadMastersFiles() {
	if s.reading == nil || s.reading.IniFiles.Main == "" && len(s.reading.IniFiles.Scanned) == 0 {
		s.startup = s.master.GuessStartup()
		s.IniFilesGuessed = true
	} else {
		s.startup = s.master.StartupOf(s.reading.IniFiles)
	}
	var problems []host.Problem
	s.files, problems = s.master.Load(s.startup, s.target)
	s.Problems = append(s.Problems, problems...)
	if s.reading != nil && !s.files.Fragment && s.master.Unchanged(s.startup) {
		s.addDefines()
	}
}

// addDefines puts down to -d options each running value that unchanged files do not give. PHP-FPM hides its options,
// and without this the advice would be to wait for a reload that changes nothing.
func (s *Server) addDefines() {
	var text strings.Builder
	running, written := s.reading.Started(), s.files.Values()
	for _, setting := range s.reading.Settings {
		name := setting.Name
		if written.Has(name) && s.files.Global.Known(name) && !sameValue(running.Reading(name), written.Reading(name)) {
			text.WriteString(name + "=" + ini.Quote(running.Text(name)) + "\n")
		}
	}
	if text.Len() == 0 {
		return
	}
	input := s.files.Input
	defines := &directives.Source{Path: commandLine, Layer: directives.LayerDefine, File: ini.Parse(text.String(), ini.PHP, s.target.Syntax())}
	input.Sources = append(slices.Clone(input.Sources), defines)
	s.files = directives.Resolve(input)
}

// sameValue takes "1" and "On", or "64M" and "65536K", for the same.
func sameValue(a, b directives.Reading) bool { return a.Text == b.Text || a.Int == b.Int && a.Int != 0 }

// findings joins what the reading shows to what only the files can: their syntax, and the pools that were not asked.
func (s *Server) findings(options Options) []rules.Finding {
	var all []rules.Finding
	if s.reading != nil {
		all = status.Findings(s.reading, status.Options{Given: options.Target, Files: s.files, Levels: options.Levels, Verdict: &s.Result})
	}
	if s.files == nil {
		return all
	}
	inFiles, _ := rules.Check(rules.Input{Config: s.files})
	fromReading := all
	for _, f := range inFiles {
		f.Severity = cmp.Or(options.Levels[f.Rule], f.Severity)
		known := slices.ContainsFunc(fromReading, func(other rules.Finding) bool {
			return other.Rule == f.Rule && other.Directive == f.Directive && (other.File == "" || other.File == f.File && other.Line == f.Line)
		})
		// A finding without a line is about what the files lack, which the reading knows better.
		if !known && f.Line > 0 && f.Severity != rules.Off {
			all = append(all, f)
		}
	}
	all = status.WithoutGuesses(all)
	slices.SortStableFunc(all, status.WorstFirst)
	return all
}
