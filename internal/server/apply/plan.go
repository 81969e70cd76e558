// Package apply puts new settings in force on a running PHP-FPM, and takes them back.
//
// A change is rehearsed on a private master, entered in a journal, written, reloaded and confirmed. Wherever a kill
// stops that, PHP finds the old settings or the new ones, and the journal lets the next run go on.
package apply

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/config/edit"
	"github.com/apctune/apctune/internal/server/host"
)

const dropInHeader = "; Written by apctune check --apply. The other files here are links, which other PHP programs share.\n"

// File is one file before and after a change.
type File struct {
	Path          string
	Before, After string
	Created       bool // it did not exist before
	// Bridge, if set, is written first. It holds all new values in the file that PHP reads last, so that one rename
	// puts them in force together, however many files follow.
	Bridge string
}

// Plan is the edits for one master. Nothing is written yet.
type Plan struct {
	Server   Server
	Settings []edit.Setting
	Previous []edit.Setting // what the files give now, where that is certain
	Files    []File         // in the order in which PHP reads them; none if they only wait for a reload
	After    *directives.Config
}

// NewPlan plans the edits that give a master new settings. It changes the lines that win. Where one of those is in a
// link, as in Debian's conf.d, it leaves the shared file alone and uses a file of its own.
func NewPlan(master *host.Master, startup host.Startup, target directives.Target, settings []edit.Setting) (*Plan, error) {
	config, problems := master.Load(startup, target)
	if len(problems) > 0 {
		return nil, problems[0]
	}
	plan := &Plan{Server: Server{Identity: master.Identity(), Startup: startup}, Settings: settings}
	for _, setting := range settings {
		if config.Global.Known(setting.Name) && config.Values().Has(setting.Name) {
			plan.Previous = append(plan.Previous, edit.Setting{Name: setting.Name, Value: config.Values().Text(setting.Name)})
		}
	}
	var err error
	if plan.Files, err = edits(config, startup, settings); err != nil {
		return nil, err
	}
	plan.After = withContents(config, plan.Files, false)
	if err := plan.addBridge(config); err != nil {
		return nil, err
	}
	return plan, nil
}

func edits(config *directives.Config, startup host.Startup, settings []edit.Setting) ([]File, error) {
	if len(startupSources(config)) == 0 {
		return nil, errors.New("this PHP reads no ini file: put the changes in its -d options, or give it a php.ini with -c")
	}
	staged, err := edit.Stage(config, settings)
	if err != nil {
		return nil, err
	}
	var files []File
	for _, change := range staged.Changes {
		if isSharedLink(change.Path, startup) {
			return dropIn(config, settings)
		}
		files = append(files, File{Path: change.Path, Before: change.Before, After: change.After})
	}
	return files, nil
}

func isSharedLink(path string, startup host.Startup) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode()&fs.ModeSymlink != 0 && slices.Contains(startup.ScanDirs, filepath.Dir(path))
}

// dropIn puts all settings in a file of our own, which PHP reads after every other.
func dropIn(config *directives.Config, settings []edit.Setting) ([]File, error) {
	sources := startupSources(config)
	last := sources[len(sources)-1]
	file := File{Path: last.Path, Before: last.File.Source}
	text := file.Before
	if !strings.HasSuffix(last.Path, "apctune.ini") {
		file = File{Path: nameAfter(last.Path), Created: true}
		text = dropInHeader
	}
	var err error
	file.After, err = withSettings(text, config.Target, settings)
	return []File{file}, err
}

// nameAfter gives a path in the same folder that sorts after another.
func nameAfter(path string) string {
	for _, name := range []string{"99-apctune.ini", "zz-apctune.ini"} {
		if name > filepath.Base(path) {
			return filepath.Join(filepath.Dir(path), name)
		}
	}
	return strings.TrimSuffix(path, ".ini") + "_apctune.ini"
}

// withSettings edits one ini text as if it were the only file.
func withSettings(text string, target directives.Target, settings []edit.Setting) (string, error) {
	source := &directives.Source{Path: "the last ini file", Layer: directives.LayerScanDir, File: ini.Parse(text, ini.PHP, target.Syntax())}
	staged, err := edit.Stage(directives.Resolve(directives.Input{Target: target, Sources: []*directives.Source{source}}), settings)
	if err != nil || len(staged.Changes) == 0 {
		return text, err
	}
	return staged.Changes[0].After, nil
}

func (p *Plan) addBridge(config *directives.Config) error {
	var atStartup []*File
	for _, source := range startupSources(config) {
		if at := slices.IndexFunc(p.Files, func(f File) bool { return f.Path == source.Path }); at >= 0 {
			atStartup = append(atStartup, &p.Files[at])
		}
	}
	if len(atStartup) < 2 {
		return nil
	}
	last := atStartup[len(atStartup)-1]
	var err error
	last.Bridge, err = withSettings(last.After, config.Target, p.Settings)
	return err
}

func startupSources(config *directives.Config) []*directives.Source {
	return slices.DeleteFunc(slices.Clone(config.Sources), func(s *directives.Source) bool { return !s.Layer.AtStartup() })
}

// withContents resolves a configuration as it is after the change, or before it. Edits to pool files are not shown.
func withContents(config *directives.Config, files []File, before bool) *directives.Config {
	input := config.Input
	input.Sources = slices.Clone(input.Sources)
	for _, file := range files {
		at := slices.IndexFunc(input.Sources, func(s *directives.Source) bool { return s.Path == file.Path && s.Layer.AtStartup() })
		text := file.After
		if before {
			text = file.Before
		}
		source := &directives.Source{Path: file.Path, Layer: directives.LayerScanDir, File: ini.Parse(text, ini.PHP, input.Target.Syntax())}
		switch {
		case at >= 0:
			source.Layer = input.Sources[at].Layer
			input.Sources[at] = source
		case file.Created:
			input.Sources = append(input.Sources, source)
		}
	}
	return directives.Resolve(input)
}

// Diff gives the change in unified format.
func Diff(files []File) string {
	var out strings.Builder
	for _, file := range files {
		out.WriteString(edit.Diff(file.Path, file.Before, file.After))
	}
	return out.String()
}

// Allowed says why a master cannot be changed from here, or gives nil.
func Allowed(master *host.Master, startup host.Startup) error {
	owner := master.Files.Account
	switch {
	case master.Contained():
		return errors.New("it runs in a container, where a change would be lost with the container: make it in the image or the mounted file")
	case os.Geteuid() != 0 && os.Geteuid() != owner.UID || master.Program == "":
		return fmt.Errorf("it belongs to %s: run apctune as root", owner.Name())
	case startup.Guessed:
		return errors.New("PHP did not tell which ini files it reads: allow php_ini_loaded_file and php_ini_scanned_files in one pool")
	}
	for _, path := range append([]string{master.ConfigPath, startup.MainFile}, startup.ScanDirs...) {
		if path != "" && master.Files.Local(path) != path {
			return fmt.Errorf("it sees another %s than apctune does: make the change where that file comes from", path)
		}
	}
	return nil
}
