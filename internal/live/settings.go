package live

import "github.com/apctune/apctune/directives"

// Setting is one directive on the running server.
type Setting struct {
	Name      string `json:"name"`
	Effective string `json:"effective"` // what is in force
	Reported  string `json:"reported"`  // what ini_get shows in this pool
	Origin    Origin `json:"origin"`    // of the reported value

	started *string
}

// Origin is the layer that a reported value comes from.
type Origin string

// A PHP_VALUE that a web server once sent stays in the worker, and cannot be told from the pool's own setting.
const (
	FromDefault Origin = "default"
	FromINI     Origin = "php.ini"
	FromPool    Origin = "pool"
)

func (s *Status) readSettings(r *report) {
	s.Started, s.Settings = directives.Defaults(s.Target), []Setting{}
	if r.Settings == nil {
		s.denied("settings", r.disabled("ini_get_all", "get_cfg_var"))
	}
	for _, reported := range r.Settings {
		if reported.Started != nil && s.Started.Has(reported.Name) {
			s.Started, _ = s.Started.With(reported.Name, *reported.Started)
		}
	}
}

// inPool is a directive as the pool reports it.
func (s *Status) inPool(r *report, name string) directives.Reading {
	if r.Settings == nil {
		return s.Started.Reading(name)
	}
	values, _ := s.Started.With(name, r.setting(name))
	return values.Reading(name)
}
