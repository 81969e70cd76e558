package host

import (
	"errors"
	"io/fs"
	"path"
	"slices"
	"time"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/server/process"
)

// Startup says where a master's PHP takes its settings from. Paths are as the master sees them.
type Startup struct {
	MainFile string   `json:"main_file"` // empty if there is no php.ini
	ScanDirs []string `json:"scan_dirs"`
	Guessed  bool     `json:"guessed"` // from the usual layouts, since no pool has told
}

// layouts gives php.ini and its scan folder, relative to the folder of php-fpm.conf.
var layouts = []struct{ mainFile, scanDir string }{
	{"php.ini", "conf.d"},                   // Debian, Ubuntu and Alpine
	{"php.ini", "php.d"},                    // RHEL, Remi, Plesk and cPanel
	{"php/php.ini", "php/conf.d"},           // the official image
	{"../lib/php.ini", "../lib/php.conf.d"}, // DirectAdmin, and a build from source
}

// GuessStartup looks for php.ini and its scan folder in the usual places near php-fpm.conf.
func (m *Master) GuessStartup() Startup {
	near := func(relative string) string {
		full := path.Join(path.Dir(m.ConfigPath), relative)
		if _, err := m.Files.Stat(full); err != nil {
			return ""
		}
		return full
	}
	guess := Startup{Guessed: true}
	for _, layout := range layouts {
		if dir := near(layout.scanDir); dir != "" {
			return Startup{MainFile: near(layout.mainFile), ScanDirs: []string{dir}, Guessed: true}
		}
		if guess.MainFile == "" {
			guess.MainFile = near(layout.mainFile)
		}
	}
	return guess
}

// StartupOf turns the files that a running PHP says it has read into places to read again.
func (m *Master) StartupOf(files live.IniFiles) Startup {
	full := func(file string) string {
		if file == "" || path.IsAbs(file) {
			return file
		}
		return path.Join(m.WorkingDir(), file)
	}
	startup := Startup{MainFile: full(files.Main)}
	for _, file := range files.Scanned {
		if dir := path.Dir(full(file)); !slices.Contains(startup.ScanDirs, dir) {
			startup.ScanDirs = append(startup.ScanDirs, dir)
		}
	}
	return startup
}

// Load reads the files as the next reload would, so with those that were added since the start.
func (m *Master) Load(startup Startup, target directives.Target) (*directives.Config, []Problem) {
	var sources []*directives.Source
	var problems []Problem
	add := func(file string, layer directives.Layer) {
		if info, err := m.Files.Stat(file); layer == directives.LayerScanDir && err == nil && !info.Mode().IsRegular() {
			return // PHP skips it too
		}
		source, err := m.source(file, layer, target)
		switch {
		case err == nil:
			sources = append(sources, source)
		case layer == directives.LayerMainFile || !isMissing(err): // PHP skips a link that leads nowhere
			problems = append(problems, cannotRead(file, err))
		}
	}
	if startup.MainFile != "" {
		add(startup.MainFile, directives.LayerMainFile)
	}
	for _, dir := range startup.ScanDirs {
		files, err := m.Files.List(dir)
		if err != nil {
			problems = append(problems, cannotRead(dir, err))
		}
		for _, file := range files {
			if path.Ext(file) == ".ini" {
				add(file, directives.LayerScanDir)
			}
		}
	}
	input := m.input(sources, target)
	input.Fragment = startup.Guessed || len(problems) > 0
	return directives.Resolve(input), problems
}

// Resolve gives what PHP makes of start-up files together with the master's pools.
func (m *Master) Resolve(startup []*directives.Source, target directives.Target) *directives.Config {
	return directives.Resolve(m.input(startup, target))
}

func (m *Master) input(startup []*directives.Source, target directives.Target) directives.Input {
	target.SAPI = directives.FPM
	input := directives.Input{Target: target, Sources: slices.Clone(startup)}
	if m.poolFiles != nil {
		input.Sources = append(input.Sources, m.poolFiles)
	}
	return input
}

// Unchanged reports whether no start-up file was written, added or removed since the master started. A running value
// that differs from the files then comes from a -d option, and no reload will change it.
func (m *Master) Unchanged(startup Startup) bool {
	paths := slices.Clone(startup.ScanDirs)
	for _, dir := range startup.ScanDirs {
		files, _ := m.Files.List(dir)
		paths = append(paths, files...)
	}
	if startup.MainFile != "" {
		paths = append(paths, startup.MainFile)
	}
	// The start is known to about 20 ms. A change in that margin counts as a change.
	started := m.Started().Add(-30 * time.Millisecond)
	return !slices.ContainsFunc(paths, func(file string) bool {
		info, err := m.Files.Stat(file)
		return err != nil || !process.Changed(info).Before(started)
	})
}

func isMissing(err error) bool { return errors.Is(err, fs.ErrNotExist) }
