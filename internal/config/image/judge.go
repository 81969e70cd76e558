package image

import (
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/baseimage"
	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
)

// subject names a system that is judged.
type subject struct {
	name  string
	file  *source.File
	image string
	// clues beat all other evidence, and guesses give way to it.
	clues, guesses source.Clues
}

// judgeContainer starts a container, and adds a setup for each PHP in it that has settings.
func (r *reader) judgeContainer(s *system, who subject) {
	main := s.boot()
	if main != nil {
		who.clues = slices.Concat(who.clues, main.clues())
	}
	who.clues = slices.Concat(who.clues, s.environmentClues())
	who.clues.Infer("deploy", string(directives.Container), filepath.Base(who.file.Path))
	if s.worker != "" && s.fpmPackage == "" {
		who.clues.Infer("sapi", string(directives.Worker), s.worker)
	}
	who.clues = slices.Concat(who.clues, s.clues, s.base.Clues("the image "+who.image))
	if r.judge(s, who, main) || source.MentionsCache([]byte(who.file.Content)) {
		r.report(s.Log, who.file.Place(0, 0))
	}
	if who.clues.Best("php").Value != "" || s.base.Layout != nil {
		r.hint(who)
	}
}

// hint tells the version to the ini files nearby that no image copies, as they are probably mounted into this one.
func (r *reader) hint(who subject) {
	clues := slices.DeleteFunc(slices.Clone(who.clues), func(c directives.Assumption) bool { return c.Field != "php" && c.Field != "app" })
	clues.Guess("sapi", who.clues.Best("sapi").Value, who.clues.Best("sapi").Evidence)
	r.found.Hint(who.file.Dir(), clues)
}

// environmentClues reads the variables by which frameworks and images name their purpose and their application.
func (s *system) environmentClues() (clues source.Clues) {
	for _, name := range []string{"APP_ENV", "SYMFONY_ENV", "WP_ENV"} {
		switch value := s.env[name].String(); value {
		case "prod", "production":
			clues.Infer("env", string(directives.Production), name+"="+value)
		case "dev", "development", "local":
			clues.Guess("env", string(directives.Development), name+"="+value)
		}
	}
	for _, v := range slices.Backward(s.declared) {
		if v.Name.String() == "PHP_VERSION" {
			clues.Guess("php", source.PHPVersion(v.Value.String()), "PHP_VERSION")
		}
		app, _, _ := strings.Cut(strings.ToLower(v.Name.String()), "_")
		isRelease := strings.HasSuffix(v.Name.String(), "_VERSION") || strings.HasSuffix(v.Name.String(), "_RELEASE")
		if isRelease && slices.Contains([]string{"nextcloud", "wordpress", "drupal", "mediawiki", "moodle", "magento", "yourls"}, app) {
			clues.Infer("app", app, v.Name.String())
		}
	}
	return clues
}

// systemFiles lists the files below the folders in which configuration is installed.
func (s *system) systemFiles() (names []string) {
	for _, top := range s.FS.List("/") {
		if top != "etc" && top != "usr" && top != "opt" && top[0] != '$' {
			continue
		}
		for _, inner := range s.FS.Below("/" + top) {
			if name := path.Join("/", top, inner); s.FS.Stat(name).Kind == vfs.Regular {
				names = append(names, name)
			}
		}
	}
	return names
}

// knowsEveryPHP reports whether a file outside the known layouts is sure not to be read.
func (s *system) knowsEveryPHP() bool {
	return s.base.Bare && len(s.layouts) > 0 && !s.openEnded && len(s.Log.Problems) == 0 &&
		(s.base.Layout != nil || slices.ContainsFunc(s.layouts, func(l *baseimage.Layout) bool { return l.SAPI != directives.CLI }))
}

// allLayouts gives the installed layouts, and those that the paths of files suggest. The one that the main command
// uses comes first, and those for the command line and for shared modules last.
func (s *system) allLayouts(files []string, sapi directives.SAPI) []*baseimage.Layout {
	layouts := slices.Clone(s.layouts)
	if _, isSet := s.env["PHP_INI_SCAN_DIR"]; isSet && len(layouts) == 0 {
		files = append(slices.Clip(files), baseimage.OfficialINIDir+"/php.ini")
	}
	for _, name := range files {
		layout := baseimage.LayoutOf(name)
		isNew := layout != nil && !slices.ContainsFunc(layouts, func(l *baseimage.Layout) bool { return l.MainFile == layout.MainFile })
		if isNew && !s.knowsEveryPHP() && len(layouts) < maxStages {
			layouts = append(layouts, layout)
		}
	}
	rank := func(l *baseimage.Layout) int {
		switch {
		case strings.HasSuffix(l.ScanDir, "mods-available"):
			return 3
		case l.SAPI == sapi, l.SAPI == directives.CLI && sapi.CommandLine():
			return 0
		case l.SAPI == directives.CLI:
			return 2
		}
		return 1
	}
	slices.SortStableFunc(layouts, func(a, b *baseimage.Layout) int { return rank(a) - rank(b) })
	return layouts
}

// judge adds the setups of a system, and reports whether it has PHP.
func (r *reader) judge(s *system, who subject, main *start) (hasPHP bool) {
	for _, script := range s.Log.Scripts {
		r.ran[script] = true
	}
	files := s.systemFiles()
	layouts := s.allLayouts(files, who.clues.Variant().SAPI)
	if len(layouts) == 0 && main != nil && len(main.defines) > 0 {
		layouts = append(layouts, baseimage.LayoutOf(baseimage.OfficialINIDir+"/php.ini"))
	}
	var setups []*source.Setup
	var read []string
	seen := map[lineKey]bool{}
	for i, layout := range layouts {
		// The SAPIs of one version often share their files. Another version may read the same lines differently.
		isNew := layout.SAPI != "" && layout.SAPI != directives.CLI && !slices.ContainsFunc(layouts[:i], func(l *baseimage.Layout) bool { return l.PHP == layout.PHP })
		if i > 0 {
			main = nil
		}
		setup, in := r.setupOf(s, who, layout, main, i == 0)
		read = append(read, in.read...)
		for _, part := range setup.Parts {
			for _, key := range settingsIn(part.Text) {
				isNew, seen[key] = isNew || !seen[key], true
			}
		}
		if i == 0 || isNew {
			setups = append(setups, setup)
		}
	}
	if len(setups) > 0 {
		setups[0].Parts = append(setups[0].Parts, s.misplaced(files, read, seen)...)
		setups[0].Parts = append(setups[0].Parts, s.siteParts()...)
		setups[0].Input.FailedEdits = r.failedEdits(s, setups, read)
	}
	for _, setup := range setups {
		if isWorthJudging(setup, s.php()) {
			r.add(setup)
			r.understandVariables(s, setup)
		}
	}
	r.keepLeftovers(s, who)
	return len(layouts) > 0
}

func (r *reader) setupOf(s *system, who subject, layout *baseimage.Layout, main *start, isFirst bool) (*source.Setup, *installation) {
	setup := &source.Setup{Name: who.name, Home: who.file.Dir()}
	if !isFirst {
		setup.Name += " " + path.Dir(layout.MainFile)
	}
	evidence := path.Dir(layout.MainFile)
	setup.Clues.Infer("php", layout.PHP, evidence)
	stated := who.clues.Variant().SAPI
	if layout.SAPI != directives.CLI || !stated.CommandLine() {
		setup.Clues.Infer("sapi", string(layout.SAPI), evidence)
	}
	setup.Clues = slices.Concat(setup.Clues, who.clues)
	if s.fpmPackage != "" {
		setup.Clues.Infer("sapi", string(directives.FPM), s.fpmPackage)
	}
	setup.Clues = slices.Concat(setup.Clues, r.tree.PathClues(who.file.Path), who.guesses)
	setup.Loose = s.base.Layout == nil && setup.Clues.Best("php").Value == ""
	in := s.readLayout(layout, setup.Clues.Variant().SAPI, main, who.image)
	env := s.env
	setup.Parts = in.parts
	if main != nil {
		env = main.env
	}
	if main != nil && len(main.defines) > 0 {
		setup.Parts = append(setup.Parts, main.part())
	}
	setup.Vars = knownValues(env)
	user, _, _ := strings.Cut(s.user, ":")
	setup.Input = directives.Input{
		Fragment:   in.partial || !s.knowsEveryPHP(),
		Extensions: append(s.extensionsOf(in), r.absentExtensions(s, in)...), User: user, ReadOnly: s.readOnly, MemoryLimit: s.memoryLimit,
	}
	return setup, in
}
