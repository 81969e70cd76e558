package workbench

import (
	"context"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/yourls"
	"github.com/apctune/apctune/internal/advise/neighbours"
	"github.com/apctune/apctune/internal/present/page"
)

const firstColumnNote = "The first column has the settings as they are staged; the others are for comparison."

// View is a forecast of one of the caches next to the shared memory.
type View struct {
	Name   string
	Report func(*Traffic, context.Context, *Draft) (page.Neighbour, error)
}

// Views lists those that suit a draft's target.
func (t *Traffic) Views(d *Draft) (views []View) {
	target := d.Values.Target()
	hasPages := len(t.session.Workload().Routes) > 0
	usesQueryCache := slices.ContainsFunc(d.Settings, func(s Setting) bool { return s.Place != "" && strings.HasPrefix(s.Name, "mysqlnd_qc.") })
	for _, offer := range []struct {
		suits bool
		View
	}{
		{hasPages && target.SAPI != directives.CGI, View{"Realpath", (*Traffic).Realpath}},
		{usesQueryCache, View{"Stampede", (*Traffic).Stampede}},
		{len(d.defines) > 0 || target.App == "yourls", View{"Write buffer", (*Traffic).WriteBuffer}},
		{hasPages && target.SAPI == directives.CGI, View{"Plain CGI", (*Traffic).CGI}},
	} {
		if offer.suits {
			views = append(views, offer.View)
		}
	}
	return views
}

// Realpath compares a draft's realpath cache with a small one, and with a long lifetime.
func (t *Traffic) Realpath(ctx context.Context, d *Draft) (report page.Neighbour, err error) {
	s, err := t.on(d)
	if err != nil {
		return report, err
	}
	in, err := s.RealpathInput(ctx)
	if err != nil {
		return report, err
	}
	in.Candidates = slices.Concat(in.Candidates, variantsOf(in.Current, "realpath_cache_size", "16K", "4096K"), variantsOf(in.Current, "realpath_cache_ttl", "120", "3600"))
	in.Notes = append(in.Notes, firstColumnNote)
	result, err := neighbours.Realpath(ctx, in)
	return page.RealpathReport(result), err
}

// Stampede compares a query cache with and without slam defense.
func (t *Traffic) Stampede(ctx context.Context, d *Draft) (report page.Neighbour, err error) {
	s, err := t.on(d)
	if err != nil {
		return report, err
	}
	in, err := s.StampedeInput()
	if err != nil {
		return report, err
	}
	in.Candidates = append(in.Candidates, variantsOf(in.Current, "mysqlnd_qc.slam_defense", "0", "1")...)
	in.Notes = append(in.Notes, notesFor("stampede")...)
	result, err := neighbours.Stampede(ctx, in)
	return page.StampedeReport(result), err
}

// WriteBuffer compares timeouts of the YOURLS plugin, starting from a config.php among the paths if there is one.
func (t *Traffic) WriteBuffer(ctx context.Context, d *Draft) (report page.Neighbour, err error) {
	s, err := t.on(d)
	if err != nil {
		return report, err
	}
	configPath := ""
	if len(d.defines) > 0 {
		configPath = d.defines[0].Path
	}
	in, err := s.WriteBufferInput(configPath)
	if err != nil {
		return report, err
	}
	current, _ := in.Current.Plugin.Number(yourls.WriteTimeout)
	for _, seconds := range []string{"5", "15", "120"} {
		other, _ := in.Current.With(string(yourls.WriteTimeout), seconds) // a number, for a name that the plugin has
		if timeout, _ := other.Plugin.Number(yourls.WriteTimeout); timeout != current {
			in.Candidates = append(in.Candidates, other)
		}
	}
	in.Notes = append(in.Notes, notesFor("write-buffer")...)
	result, err := neighbours.WriteBuffer(ctx, in)
	if err != nil {
		return report, err
	}
	return page.WriteBufferReport(result), nil
}

// CGI compares the ways to run OPcache with a process for each request.
func (t *Traffic) CGI(ctx context.Context, d *Draft) (report page.Neighbour, err error) {
	s, err := t.on(d)
	if err != nil {
		return report, err
	}
	comparison, err := s.CompareCGI(ctx)
	return page.CGIReport(comparison.Forecast), err
}

// notesFor gives the notes of a view for which a subcommand of simulate has more options.
func notesFor(command string) []string {
	return []string{firstColumnNote, "The flags named here belong to apctune simulate " + command + "."}
}

// variantsOf gives the values with a directive set to each choice that differs from what it is.
func variantsOf(values directives.Values, name string, choices ...string) (list []directives.Values) {
	for _, choice := range choices {
		if other, err := values.With(name, choice); err == nil && other.Int(name) != values.Int(name) {
			list = append(list, other)
		}
	}
	return list
}
