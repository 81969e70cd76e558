// Package neighbours runs the models of the caches next to OPcache and APCu. Each forecast is its command's JSON document.
package neighbours

import (
	"maps"
	"slices"

	"github.com/apctune/apctune/directives"
)

// Recommendation is advice in words, with the settings to change if there are any.
type Recommendation struct {
	Reason   string            `json:"reason"`
	Settings map[string]string `json:"settings"`
	Lines    []string          `json:"lines"` // the settings as they are written in their file
}

func recommendINI(reason string, settings map[string]string) Recommendation {
	r := Recommendation{Reason: reason, Settings: map[string]string{}, Lines: []string{}}
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		r.Settings[name] = settings[name]
		r.Lines = append(r.Lines, name+"="+settings[name])
	}
	return r
}

func settingsOf(values directives.Values, names ...string) map[string]string {
	settings := map[string]string{}
	for _, name := range names {
		if values.Has(name) {
			settings[name] = values.Text(name)
		}
	}
	return settings
}
