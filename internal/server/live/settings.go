package live

import (
	"fmt"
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
}

// Origin is the layer that a value comes from.
type Origin string

// A PHP_VALUE that a web server once sent stays in the worker, and cannot be told from the pool's own setting.
const (
	FromDefault Origin = "default"
	FromINI     Origin = "php.ini"
	FromPool    Origin = "pool"
)

// readSettings writes what the server reports as a php.ini and a pool, so that it can be resolved like any others.
func (s *Status) readSettings(r *report) {
	if r.Settings == nil {
		s.denied("settings", r.disabled("ini_get_all", "get_cfg_var"))
	}
	s.sources = []*directives.Source{source(directives.LayerMainFile, ini.PHP, r.startupFile(s.Target))}
	s.started = s.config(directives.Target{}).Values()
	if overrides := r.poolLines(s.started); overrides != "" {
		s.sources = append(s.sources, source(directives.LayerPool, ini.Pool, "[pool]\n"+overrides))
	}
	config := s.config(directives.Target{})
	view := append(config.Pools(), config.Global)[0]
	s.inPool, s.Settings = view.Values, []Setting{}
	for _, reported := range r.Settings {
		if !s.started.Has(reported.Name) {
			continue
		}
		setting := Setting{Name: reported.Name, Effective: view.Values.Text(reported.Name), Origin: FromDefault}
		for _, a := range config.Named(reported.Name) {
			switch {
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
	return given
}

func (s *Status) config(given directives.Target) *directives.Config {
	return directives.Resolve(directives.Input{Target: s.Complete(given), Sources: s.sources})
}

func source(layer directives.Layer, dialect ini.Dialect, text string) *directives.Source {
	return &directives.Source{Path: string(layer), Layer: layer, File: ini.Parse(text, dialect, ini.Options{})}
}

// entry spells one setting on one line.
func entry(name, stored string) string {
	return name + "=" + ini.Quote(strings.NewReplacer("\n", " ", "\r", " ").Replace(stored)) + "\n"
}

func (r *report) startupFile(target directives.Target) string {
	var text strings.Builder
	if r.OPcacheLoaded && !target.PHP.AtLeast("8.5") {
		text.WriteString("zend_extension=opcache\n")
	}
	if r.APCuVersion != "" {
		text.WriteString("extension=apcu\n")
	}
	for _, setting := range r.Settings {
		if _, known := directives.Lookup(setting.Name, target); setting.Started != nil && (known || setting.Name == openBasedir) {
			text.WriteString(entry(setting.Name, *setting.Started))
		}
	}
	return text.String()
}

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
			before, now := started.Reading(d.Name), d.Read(*setting.Pool, started.Target())
			isText := slices.Contains([]directives.Parser{directives.ParseString, directives.ParseNonEmpty, directives.ParseFloat}, d.Parser)
			differs = before.Int != now.Int || isText && before.Text != now.Text
		}
		if differs {
			text.WriteString(entry(fmt.Sprintf("php_admin_value[%s]", setting.Name), *setting.Pool))
		}
	}
	return text.String()
}
