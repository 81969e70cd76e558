package workbench

import (
	"context"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/yourls"
	"github.com/apctune/apctune/internal/advise/neighbours"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/simulate/workload"
)

const firstColumnNote = "The first column has the settings as they are staged; the others are for comparison."

// Realpath compares a draft's realpath cache with a small one, and with a long lifetime.
func (t *Traffic) Realpath(ctx context.Context, d *Draft) (_ neighbours.Report, err error) {
	basedir := d.view().Winner("open_basedir")
	in := neighbours.RealpathInput{
		Workload: t.session.Workload(), Workers: neighbours.DefaultWorkers, Notes: []string{firstColumnNote},
		Current: d.Values, OpenBasedir: basedir != nil && (basedir.Raw != "" || basedir.Unknown),
		Candidates: slices.Concat([]directives.Values{d.Values},
			others(d.Values, "realpath_cache_size", "16K", "4096K"), others(d.Values, "realpath_cache_ttl", "120", "3600")),
	}
	if t.tree != nil {
		if in.Tree, err = t.tree(); err != nil {
			return neighbours.Report{}, err
		}
	}
	return reportOf(neighbours.Realpath(ctx, in))
}

// Stampede compares a query cache with and without slam defense, on PHP 5.6, the last that mysqlnd_qc runs on.
func (t *Traffic) Stampede(ctx context.Context, d *Draft) (neighbours.Report, error) {
	values := directives.Defaults(directives.Target{PHP: directives.MustParseVersion("5.6")})
	for _, directive := range directives.For(values.Target()) {
		if a := d.view().Winner(directive.Name); a != nil && !a.Unknown {
			values, _ = values.With(a.Name, a.Raw) // the name is the target's own
		}
	}
	in := neighbours.StampedeInput{
		Current: values, Refresh: neighbours.DefaultRefresh, Workers: neighbours.DefaultWorkers,
		Candidates: append([]directives.Values{values}, others(values, "mysqlnd_qc.slam_defense", "0", "1")...),
	}
	in.Workload, in.Notes = t.visits("stampede")
	return reportOf(neighbours.Stampede(ctx, in))
}

// WriteBuffer compares timeouts of the YOURLS plugin, starting from a config.php among the paths if there is one.
func (t *Traffic) WriteBuffer(ctx context.Context, d *Draft) (neighbours.Report, error) {
	in := neighbours.WriteBufferInput{Current: neighbours.BufferSettings{Cache: d.Values}}
	if len(d.defines) > 0 {
		constants, err := discover.ReadConstants(d.defines[0].Path)
		if err != nil {
			return neighbours.Report{}, err
		}
		in.Current.Plugin = yourls.Read(constants)
	}
	in.Candidates = []neighbours.BufferSettings{in.Current}
	current, _ := in.Current.Plugin.Number(yourls.WriteTimeout)
	for _, seconds := range []string{"5", "15", "120"} {
		other, _ := in.Current.With(string(yourls.WriteTimeout), seconds) // a number, for a name that the plugin has
		if timeout, _ := other.Plugin.Number(yourls.WriteTimeout); timeout != current {
			in.Candidates = append(in.Candidates, other)
		}
	}
	in.Workload, in.Notes = t.visits("write-buffer")
	return reportOf(neighbours.WriteBuffer(ctx, in))
}

// CGI compares the ways to run OPcache with a process for each request.
func (t *Traffic) CGI(ctx context.Context, d *Draft) (neighbours.Report, error) {
	s, err := t.on(d)
	if err != nil {
		return neighbours.Report{}, err
	}
	comparison, err := s.CompareCGI(ctx)
	return comparison.Report, err
}

// visits gives traffic with URLs, and the notes for a view that a subcommand of simulate has more options for.
func (t *Traffic) visits(command string) (*workload.Workload, []string) {
	notes := []string{firstColumnNote, "The flags named here belong to apctune simulate " + command + "."}
	if t.session.Demo {
		return neighbours.DemoLinks(), notes
	}
	return t.session.Workload(), notes
}

// others gives the values with a directive set to each choice that differs from what it is.
func others(values directives.Values, name string, choices ...string) (list []directives.Values) {
	for _, choice := range choices {
		if other, err := values.With(name, choice); err == nil && other.Int(name) != values.Int(name) {
			list = append(list, other)
		}
	}
	return list
}

func reportOf[F interface{ Report() neighbours.Report }](forecast F, err error) (neighbours.Report, error) {
	if err != nil {
		return neighbours.Report{}, err
	}
	return forecast.Report(), nil
}
