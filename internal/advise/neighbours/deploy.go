package neighbours

import (
	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/realpath"
)

var deploySettings = [...]string{
	realpathSize, realpathTTL, "opcache.enable", "opcache.validate_timestamps", "opcache.revalidate_freq", "opcache.revalidate_path",
}

// DeployOutcome is the worst case after a symlink is switched, in seconds, with -1 for "until PHP is reloaded".
type DeployOutcome struct {
	Old   int64 `json:"old_code_seconds"`
	Mixed int64 `json:"mixed_seconds"`
	realpath.Staleness
}

// Cure is a change to the deploy or to the current settings, and what it achieves.
type Cure struct {
	Change string `json:"change"`
	Works  bool   `json:"works"` // no old code runs at all
	DeployOutcome
}

func (in RealpathInput) deploy(v directives.Values) realpath.Deploy {
	d := realpath.Deploy{
		Size: in.size(v), TTL: v.Int(realpathTTL),
		OPcache: v.Bool("opcache.enable") && !v.Bool("opcache.file_cache_only"), ValidateTimestamps: v.Bool("opcache.validate_timestamps"),
		RevalidatePath: v.Bool("opcache.revalidate_path"), RevalidateFreq: v.Int("opcache.revalidate_freq"),
	}
	if v.Target().SAPI == directives.CGI {
		d.Action = realpath.Reload // every request has a new process
	}
	return d
}

func outcomeOf(d realpath.Deploy) DeployOutcome {
	s := d.Staleness()
	return DeployOutcome{s.Old(), s.Mixed(), s}
}

func (f *RealpathForecast) addCures(current realpath.Deploy) {
	for _, cure := range []struct {
		name  string
		apply func(*realpath.Deploy)
	}{
		{"none", func(*realpath.Deploy) {}},
		{"reload PHP-FPM", func(d *realpath.Deploy) { d.Action = realpath.Reload }},
		{"opcache_reset() in a web request", func(d *realpath.Deploy) { d.Action = realpath.ResetInServer }},
		{"opcache_reset() from the CLI", func(d *realpath.Deploy) { d.Action = realpath.ResetFromCLI }},
		{"clearstatcache(true)", func(d *realpath.Deploy) { d.Action = realpath.ClearStatCache }},
		{"nginx $realpath_root", func(d *realpath.Deploy) { d.ResolvedRoot = true }},
		{"realpath_cache_size=0", func(d *realpath.Deploy) { d.Size = 0 }},
		{"opcache.revalidate_path=1", func(d *realpath.Deploy) { d.RevalidatePath = true }},
		{"both of those two", func(d *realpath.Deploy) { d.RevalidatePath, d.Size = true, 0 }},
	} {
		d := current
		cure.apply(&d)
		outcome := outcomeOf(d)
		f.Cures = append(f.Cures, Cure{cure.name, outcome.Old == 0, outcome})
		if current.Action == realpath.Reload {
			return
		}
	}
	if !f.Cures[0].Works {
		f.Recommendation.Reason += " After each switch of the symlink, reload PHP-FPM."
	}
	f.Notes = append(f.Notes,
		"nginx's $realpath_root is a cure if no code spells out the link. It and opcache.revalidate_path leave old releases in OPcache, which fills unless it is reset.",
		"Each worker's entries expire at their own time, so workers disagree until the last has. A script that is first used just before its folder's entry expires stays old for one more ttl.")
}
