// Package workbench joins a configuration, a workload and a running server for the dashboard, and stages changes.
//
// Its values do not change once they are made, so any goroutine may use them. Their text is as it came: whoever
// shows it must escape it.
package workbench

import (
	"cmp"
	_ "embed"
	"maps"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/forecast"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/config/edit"
	"github.com/apctune/apctune/internal/config/project"
	"github.com/apctune/apctune/internal/server/live"
)

var (
	//go:embed demo.ini
	demoINI string
	//go:embed demo_apc.ini
	legacyDemoINI string
)

// blankINI stands in where no file is given, so that changes have somewhere to go.
const blankINI = "[PHP]\n"

// Inputs names what to work on. All of it is optional. Set is staged at the start.
type Inputs struct {
	forecast.Request
	Project project.Project
	Server  live.Source // with lists

	// These are set for a server that was found on this machine. Its files are only read: `apctune check --apply` changes them.
	Name   string
	Files  *directives.Config
	Others []Inputs // the other servers that were found

	NoServer error // why a search found none
}

// NextServer gives the inputs of the next server that was found.
func (in Inputs) NextServer() Inputs {
	next, this := in.Others[0], in
	this.Others = nil
	next.Others = append(slices.Clone(in.Others[1:]), this)
	return next
}

// Polls is false for a pasted reading, which never changes.
func (in Inputs) Polls() bool {
	_, pasted := in.Server.(*live.Pasted)
	return in.Server != nil && !pasted
}

// HasFiles reports whether there is a configuration, be it the demo's.
func (in Inputs) HasFiles() bool { return len(in.Ini) > 0 || in.Demo }

// HasTraffic reports whether there is a workload to read.
func (in Inputs) HasTraffic() bool { return in.Inputs.Given() || in.Demo }

// Writable reports whether changes can be saved.
func (in Inputs) Writable() bool { return len(in.Ini) > 0 && !in.Demo }

// Open reads the configuration. Of several installations it takes the one that most likely serves the web.
func Open(in Inputs) (*Draft, error) {
	d, err := origin{Inputs: in}.read()
	if err != nil {
		return nil, err
	}
	if len(d.Installations) > 1 {
		if web, unsure := discover.One(in.Ini, d.origin.search(nil)); unsure == nil {
			d, err = d.Choose(web.Name)
			if err != nil {
				return nil, err
			}
		}
	}
	if len(in.Set) == 0 {
		return d, nil
	}
	var settings []edit.Setting
	for _, setting := range in.Set {
		settings = append(settings, edit.Setting(setting))
	}
	return d.with(setting("Take the values of --set", settings...))
}

// origin is where a draft's files come from.
type origin struct {
	Inputs
	installation string // empty for the first
	learnt       learnt
}

func (o origin) search(overlay map[string]string) discover.Options {
	return discover.Options{Given: o.target(), Exclude: o.Project.Excludes, Overlay: overlay}
}

func (o origin) find(overlay map[string]string) (*discover.Result, error) {
	if len(o.Ini) > 0 {
		return discover.Find(o.Ini, o.search(overlay))
	}
	files := map[string]string{"php.ini": blankINI}
	if o.learnt.running != "" {
		files = map[string]string{runningFile: blankINI + o.learnt.running}
	}
	if o.Demo {
		files["php.ini"] = demoINI
		if !o.target().APC.IsZero() {
			files["php.ini"] = legacyDemoINI
		}
	}
	maps.Copy(files, overlay)
	return discover.InMemory(files, o.search(nil))
}

// read gives a draft with nothing staged.
func (o origin) read() (*Draft, error) {
	d := &Draft{origin: o}
	return d, d.resolve()
}

// resolve reads the files with the staged changes laid over them, and judges them.
func (d *Draft) resolve() error {
	o := d.origin
	found, err := o.find(d.Plan.Overlay())
	if err != nil {
		return err
	}
	if len(found.Installations) == 0 {
		if len(found.Defines) == 0 {
			return cmp.Or(append(found.Skipped, discover.NothingIn(o.Ini))...)
		}
		// A config.php alone holds no directive.
		found.Installations = []*discover.Installation{{Name: found.Defines[0].Path, Config: directives.Resolve(directives.Input{Target: o.target(), Fragment: true})}}
	}
	chosen := slices.IndexFunc(found.Installations, func(i *discover.Installation) bool { return i.Name == o.installation })
	d.Installation, d.Installations = found.Installations[max(chosen, 0)], found.Installations
	d.Skipped, d.defines = found.Skipped, found.Defines
	d.Installation.Fragment = d.Installation.Fragment || !o.HasFiles()
	d.Values = forecast.ValuesOf(d.Installation.Config)
	d.Settings = d.settings()
	d.Findings, err = d.judge(nil)
	return err
}
