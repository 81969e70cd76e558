package migrate

import (
	"cmp"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
)

// OldTarget is the target to read the old files for: the PHP 5 of the given APC release, or of the last one.
func OldTarget(given directives.Target) directives.Target {
	return directives.Target{APC: cmp.Or(given.APC, directives.MustParseVersion("3.1.13")), Vars: given.Vars}.Completed()
}

// oldSettings lists the lines of a configuration that no later one overrides.
func oldSettings(config *directives.Config) []Old {
	var settings []Old
	skipAPC := usesAPCu(config)
	for _, a := range config.Assignments {
		winner := config.Global.Winner(a.Name)
		if a.Fate == directives.Overridden || a.Reason == directives.NoSuchDirective && a.Layer.AtStartup() && a != winner ||
			skipAPC && strings.HasPrefix(a.Name, "apc.") {
			continue
		}
		old := Old{Name: a.Name, Value: a.Raw, File: a.Source.Path, Line: a.NamePlace().Line(), obstacle: obstacleOf(a, winner)}
		if a.Unknown {
			old.Value = a.ValuePlace().Text()
		}
		settings = append(settings, old)
	}
	return settings
}

func obstacleOf(a, winner *directives.Assignment) string {
	switch {
	case a.Fate == directives.Lost:
		return "PHP never read it, because of a syntax error. Fix that, as apctune lint shows, and migrate again."
	case !a.Layer.AtStartup():
		return "It holds only for one pool, site or folder, so it does not belong in a file for all."
	case a.Unknown:
		return "Its value is not known: fill in the placeholder, or give the variable with --var, and migrate again."
	case a != winner || a.Array:
		return "As it is written, it had no effect."
	}
	return ""
}

// usesAPCu reports whether the apc.* settings are already APCu's, and so have their new meanings.
func usesAPCu(config *directives.Config) bool {
	today := directives.Target{}.Completed()
	isNew := func(a *directives.Assignment) bool {
		return a.Name == "extension" && strings.Contains(a.Raw, "apcu") || a.Name == "apc.entries_hint" || strings.HasPrefix(a.Name, "opcache.")
	}
	isOld := func(a *directives.Assignment) bool {
		_, remains := directives.Lookup(a.Name, today)
		return a.Directive != nil && a.Directive.Family == directives.APC && !remains
	}
	return slices.ContainsFunc(config.Assignments, isNew) && !slices.ContainsFunc(config.Assignments, isOld)
}
