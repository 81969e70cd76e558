package edit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
)

// Setting is a name and the string that PHP is to store for it.
type Setting struct{ Name, Value string }

// Change is one file before and after.
type Change struct{ Path, Before, After string }

// Plan holds changes that are not written yet.
type Plan struct{ Changes []Change }

// Stage plans the edits that put settings in force. It changes the line that wins at start-up, or adds one to the
// start-up file that holds the related settings. Where every pool overrides a setting, it changes their lines.
func Stage(config *directives.Config, settings []Setting) (*Plan, error) {
	edits := map[*directives.Source][]ini.Edit{}
	for i, setting := range settings {
		if slices.ContainsFunc(settings[i+1:], func(later Setting) bool { return later.Name == setting.Name }) {
			continue
		}
		if _, err := config.Values().With(setting.Name, setting.Value); err != nil {
			return nil, err
		}
		if err := stage(config, setting, edits); err != nil {
			return nil, err
		}
	}
	plan := &Plan{}
	for _, source := range config.Files() {
		if slices.ContainsFunc(plan.Changes, func(c Change) bool { return c.Path == source.Path }) {
			continue
		}
		var all []ini.Edit // a Dockerfile is several sources
		for _, other := range config.Files() {
			if other.Path == source.Path {
				all = append(all, edits[other]...)
			}
		}
		after, err := ini.Apply(source.File.Source, slices.Compact(all)...)
		if err != nil {
			return nil, fmt.Errorf("%s: %w: edit it by hand", source.Path, err)
		}
		if after != source.File.Source {
			plan.Changes = append(plan.Changes, Change{source.Path, source.File.Source, after})
		}
	}
	return plan, nil
}

func stage(config *directives.Config, setting Setting, edits map[*directives.Source][]ini.Edit) error {
	lines := decidingLines(config, setting.Name)
	if len(lines) == 0 {
		source := homeFor(config, setting.Name)
		if source == nil {
			return fmt.Errorf("there is no php.ini or conf.d file to add %s to: name one", setting.Name)
		}
		edit, err := source.File.AddEntry(setting.Name, setting.Value)
		if err != nil {
			return fmt.Errorf("%s: %w: mend what apctune lint reports first", source.Path, err)
		}
		edits[source] = append(edits[source], edit)
	}
	for _, a := range lines {
		if a.Raw == setting.Value && !a.Unknown {
			continue
		}
		place := fmt.Sprintf("%s:%d", a.Source.Path, a.NamePlace().Line())
		if a.Unknown || len(a.Node.Value.Variables()) > 0 {
			return fmt.Errorf("%s: %s comes from a variable or template: set it to %s there", place, a.Name, setting.Value)
		}
		edit, err := a.Source.File.SetValue(a.Node, setting.Value)
		if err != nil {
			return fmt.Errorf("%s: %w: edit it by hand", place, err)
		}
		edits[a.Source] = append(edits[a.Source], edit)
	}
	return nil
}

// decidingLines gives the assignments that the pools, or all requests if there is no pool, get a setting from. It is
// empty if some of them get the default.
func decidingLines(config *directives.Config, name string) (lines []*directives.Assignment) {
	views := config.Pools()
	if len(views) == 0 || slices.ContainsFunc(views, func(v *directives.View) bool { return v.Winner(name) == config.Global.Winner(name) }) {
		views = []*directives.View{config.Global}
	}
	for _, view := range views {
		if a := view.Winner(name); a != nil {
			lines = append(lines, a)
		}
	}
	return lines
}

// homeFor picks the last start-up file that has settings of the same family, or else php.ini, or else any.
func homeFor(config *directives.Config, name string) (home *directives.Source) {
	usable := func(s *directives.Source) bool { return s.Layer.AtStartup() && s.File.Dialect == ini.PHP }
	for _, source := range config.Sources {
		if usable(source) && (home == nil || home.Layer != directives.LayerMainFile) {
			home = source
		}
	}
	prefix := name[:strings.IndexAny(name+".", "._")]
	for _, a := range config.Assignments {
		if a.Fate == directives.Won && a.Layer.AtStartup() && usable(a.Source) && strings.HasPrefix(a.Name, prefix) {
			home = a.Source
		}
	}
	return home
}

// Diff gives all changes in unified format.
func (p *Plan) Diff() string {
	var out strings.Builder
	for _, c := range p.Changes {
		out.WriteString(Diff(c.Path, c.Before, c.After))
	}
	return out.String()
}

// Overlay gives the new contents by path, for discover.Options.
func (p *Plan) Overlay() map[string]string {
	contents := map[string]string{}
	for _, c := range p.Changes {
		contents[c.Path] = c.After
	}
	return contents
}

// Write saves the changes. It writes nothing if any of the files has changed since it was read.
func (p *Plan) Write() error {
	for _, c := range p.Changes {
		if err := checkUnchanged(c.Path, c.Before); err != nil {
			return err
		}
	}
	for _, c := range p.Changes {
		if err := Replace(c.Path, c.Before, c.After); err != nil {
			return err
		}
	}
	return nil
}
