package live

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
)

// Setting is one directive on the running server.
type Setting struct {
	Name      string  `json:"name"`
	Effective string  `json:"effective"`
	Origin    Origin  `json:"origin"`
	Ignored   *string `json:"ignored,omitempty"` // a pool's value that ini_get shows, but that has no effect
	Place             // of the start-up line that wins, if the server could tell
}

// Place is a line of a file on the server.
type Place struct {
	File string `json:"file,omitempty"`
	Line int    `json:"line,omitempty"`
}

// Origin is the layer that a value comes from.
type Origin string

// A PHP_VALUE that a web server once sent stays in the worker, and cannot be told from the pool's own setting.
const (
	FromDefault Origin = "default"
	FromINI     Origin = "php.ini" // or any other file that is read at start-up
	FromPool    Origin = "pool"
)

// readSettings writes what the server reports as a php.ini and a pool, so that it can be resolved like any others.
func (s *Status) readSettings(r *report) {
	if r.Settings == nil {
		s.denied("settings", r.disabled("ini_get_all", "get_cfg_var"))
	}
	s.sources = r.startupFiles(s.Target)
	s.started = s.Config(directives.Target{}).Values()
	if overrides := r.poolLines(s.started); overrides != "" {
		s.sources = append(s.sources, source(directives.LayerPool, ini.Pool, "[pool]\n"+overrides))
	}
	config := s.Config(directives.Target{})
	view := append(config.Pools(), config.Global)[0]
	s.inPool, s.Settings = view.Values, []Setting{}
	for _, reported := range r.Settings {
		if !s.started.Has(reported.Name) {
			continue
		}
		setting := Setting{Name: reported.Name, Effective: view.Values.Text(reported.Name), Origin: FromDefault}
		if reported.Started != nil {
			setting.Place = r.Places[reported.Name]
		}
		for _, a := range config.Named(reported.Name) {
			switch {
			case a.Fate != directives.Ignored && a.Layer.AtStartup():
				setting.Origin = FromINI
			case a.Fate != directives.Ignored:
				setting.Origin = Origin(a.Layer)
			case a.Layer == directives.LayerPool:
				setting.Ignored = &a.Raw
			}
		}
		s.Settings = append(s.Settings, setting)
	}
}

// Complete gives a target with the server's own versions and SAPI, and the rest as given.
func (s *Status) Complete(given directives.Target) directives.Target {
	given.PHP, given.APC, given.APCu, given.SAPI = s.Target.PHP, directives.Version{}, s.Target.APCu, s.Target.SAPI
	given.Platform = cmp.Or(s.Target.Platform, given.Platform)
	return given
}

// Setting gives a directive by name, and the zero Setting if the server has none.
func (s *Status) Setting(name string) Setting {
	for _, setting := range s.Settings {
		if setting.Name == name {
			return setting
		}
	}
	return Setting{}
}

// Started gives the values with which the shared memory was made.
func (s *Status) Started() directives.Values { return s.started }

// InPool gives the values that this pool's requests see.
func (s *Status) InPool() directives.Values { return s.inPool }

// Config gives the running settings as a configuration. A start-up line has its true file and line where the server
// could tell them. Its text is made up, and so are the files whose path is a layer's name.
func (s *Status) Config(given directives.Target) *directives.Config {
	return directives.Resolve(directives.Input{Target: s.Complete(given), Sources: s.sources})
}

func source(layer directives.Layer, dialect ini.Dialect, text string) *directives.Source {
	return &directives.Source{Path: string(layer), Layer: layer, File: ini.Parse(text, dialect, ini.Options{})}
}

// entry spells one setting on one line.
func entry(name, stored string) string {
	return name + "=" + ini.Quote(strings.NewReplacer("\n", " ", "\r", " ").Replace(stored)) + "\n"
}

// maxLine bounds the line numbers that a server can claim.
const maxLine = 100_000

func (r *report) startupFiles(target directives.Target) []*directives.Source {
	var unplaced strings.Builder
	if r.OPcacheLoaded && !target.PHP.AtLeast("8.5") {
		unplaced.WriteString("zend_extension=opcache\n")
	}
	if r.APCuVersion != "" {
		unplaced.WriteString("extension=apcu\n")
	}
	placed := map[string][]string{} // the lines of each file
	for _, setting := range r.Settings {
		if _, known := directives.Lookup(setting.Name, target); setting.Started == nil || !known && setting.Name != openBasedir {
			continue
		}
		place, line := r.Places[setting.Name], entry(setting.Name, *setting.Started)
		if place.File == "" || place.Line < 1 || place.Line > maxLine {
			unplaced.WriteString(line)
			continue
		}
		for len(placed[place.File]) < place.Line {
			placed[place.File] = append(placed[place.File], "\n")
		}
		placed[place.File][place.Line-1] = line
	}
	sources := []*directives.Source{source(directives.LayerMainFile, ini.PHP, unplaced.String())}
	for _, path := range slices.Sorted(maps.Keys(placed)) {
		file := source(directives.LayerScanDir, ini.PHP, strings.Join(placed[path], ""))
		file.Path = path
		sources = append(sources, file)
	}
	return sources
}

// IsMadeUp reports whether a path of Config stands for a layer, not for a file on the server.
func IsMadeUp(path string) bool { return path == string(FromINI) || path == string(FromPool) }

const openBasedir = "open_basedir"

// poolLines gives a line for each value that the pool reports and that start-up does not explain.
func (r *report) poolLines(started directives.Values) string {
	var text strings.Builder
	for _, setting := range r.Settings {
		if setting.Pool == nil || setting.Started != nil && *setting.Started == *setting.Pool {
			continue
		}
		differs := setting.Name == openBasedir && *setting.Pool != ""
		if d, known := directives.Lookup(setting.Name, started.Target()); known {
			differs = !sameValue(d, started.Reading(d.Name), d.Read(*setting.Pool, started.Target()))
		}
		if differs {
			text.WriteString(entry(fmt.Sprintf("php_admin_value[%s]", setting.Name), *setting.Pool))
		}
	}
	return text.String()
}

func sameValue(d directives.Directive, a, b directives.Reading) bool {
	isText := slices.Contains([]directives.Parser{directives.ParseString, directives.ParseNonEmpty, directives.ParseFloat}, d.Parser)
	return a.Int == b.Int && (!isText || a.Text == b.Text)
}
