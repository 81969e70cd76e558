package check

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/config/edit"
	"github.com/apctune/apctune/internal/server/apply"
	"github.com/apctune/apctune/internal/server/host"
)

const dropInHeader = "; Written by apctune check --apply. The other files here are links, which other PHP programs share.\n"

// newPlan plans the edits that give a master new settings. It changes the lines that win. Where one of those is in a
// link, as in Debian's conf.d, it leaves the shared file alone and uses a file of its own.
func newPlan(master *host.Master, startup host.Startup, target directives.Target, settings []edit.Setting) (*apply.Plan, error) {
	config, problems := master.Load(startup, target)
	if len(problems) > 0 {
		return nil, problems[0]
	}
	plan := &apply.Plan{Server: apply.Server{Identity: master.Identity(), Startup: startup}}
	for _, setting := range settings {
		plan.Settings = append(plan.Settings, apply.Setting(setting))
		if config.Global.Known(setting.Name) && config.Values().Has(setting.Name) {
			plan.Previous = append(plan.Previous, apply.Setting{Name: setting.Name, Value: config.Values().Text(setting.Name)})
		}
	}
	var err error
	if plan.Files, err = edits(config, startup, settings); err != nil {
		return nil, err
	}
	return plan, addBridge(plan.Files, config, settings)
}

func edits(config *directives.Config, startup host.Startup, settings []edit.Setting) ([]apply.File, error) {
	if len(apply.StartupSources(config)) == 0 {
		return nil, errors.New("this PHP reads no ini file: put the changes in its -d options, or give it a php.ini with -c")
	}
	staged, err := edit.Stage(config, settings)
	if err != nil {
		return nil, err
	}
	var files []apply.File
	for _, change := range staged.Changes {
		if isSharedLink(change.Path, startup) {
			return dropIn(config, settings)
		}
		files = append(files, apply.File{Path: change.Path, Before: change.Before, After: change.After})
	}
	return files, nil
}

func isSharedLink(path string, startup host.Startup) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode()&fs.ModeSymlink != 0 && slices.Contains(startup.ScanDirs, filepath.Dir(path))
}

// dropIn puts all settings in a file of our own, which PHP reads after every other.
func dropIn(config *directives.Config, settings []edit.Setting) ([]apply.File, error) {
	sources := apply.StartupSources(config)
	last := sources[len(sources)-1]
	file := apply.File{Path: last.Path, Before: last.File.Source}
	text := file.Before
	if !strings.HasSuffix(last.Path, "apctune.ini") {
		file = apply.File{Path: verdict.FileAfter(last.Path), Created: true}
		text = dropInHeader
	}
	var err error
	file.After, err = withSettings(text, config.Target, settings)
	return []apply.File{file}, err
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

// addBridge lets a change to several start-up files come into force at one write.
func addBridge(files []apply.File, config *directives.Config, settings []edit.Setting) error {
	var atStartup []*apply.File
	for _, source := range apply.StartupSources(config) {
		if at := slices.IndexFunc(files, func(f apply.File) bool { return f.Path == source.Path }); at >= 0 {
			atStartup = append(atStartup, &files[at])
		}
	}
	if len(atStartup) < 2 {
		return nil
	}
	last := atStartup[len(atStartup)-1]
	var err error
	last.Bridge, err = withSettings(last.After, config.Target, settings)
	return err
}
