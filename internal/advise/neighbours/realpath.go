package neighbours

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/realpath"
	"github.com/apctune/apctune/simulate/workload"
)

// DefaultWorkers is pm.max_children in the pool that PHP-FPM ships with.
const DefaultWorkers = 5

const (
	realpathSize = "realpath_cache_size"
	realpathTTL  = "realpath_cache_ttl"
)

// RealpathInput needs a workload, a tree or both.
type RealpathInput struct {
	Workload   *workload.Workload
	Tree       *Tree
	Current    directives.Values // the advice starts from these
	Candidates []directives.Values
	Workers    int

	Notes       []string // about the inputs; the forecast repeats them
	OpenBasedir bool     // it turns the cache off, whatever its size
}

// RealpathForecast says what the realpath cache needs, and what each candidate does.
type RealpathForecast struct {
	Workload       load.Summary        `json:"workload"`
	NeededBytes    int64               `json:"needed_bytes"` // in each worker
	NeededEntries  int                 `json:"needed_entries"`
	Workers        int                 `json:"workers"`
	Candidates     []RealpathCandidate `json:"candidates"`
	Cures          []Cure              `json:"cures,omitempty"`
	Recommendation Recommendation      `json:"recommendation"`
	Notes          []string            `json:"notes"`
}

// RealpathCandidate is the result for one set of settings.
type RealpathCandidate struct {
	Settings map[string]string `json:"settings"`
	realpath.Result
	Deploy *DeployOutcome `json:"deploy,omitempty"`
}

// Realpath replays the includes. With a target that deploys by symlink, it also plays a deploy.
func Realpath(ctx context.Context, in RealpathInput) (RealpathForecast, error) {
	f := RealpathForecast{Workers: in.Workers}
	scripts, traffic, links := f.sources(in)
	need := realpath.Needed(scripts, links)
	if need.Entries == 0 {
		return f, errors.New("the workload includes no scripts; give --docroot, or a trace with routes")
	}
	f.NeededBytes, f.NeededEntries = need.Bytes, need.Entries
	target := in.Current.Target()
	replay := func(size, ttl int64) (realpath.Result, error) {
		return realpath.Replay(ctx, traffic, links, realpath.Settings{Size: size, TTL: ttl, Workers: in.Workers, ProcessPerRequest: target.SAPI == directives.CGI})
	}
	for _, v := range in.Candidates {
		c := RealpathCandidate{Settings: settingsOf(v, realpathSize, realpathTTL)}
		var err error
		c.Result, err = replay(in.size(v), v.Int(realpathTTL))
		if err != nil {
			return f, err
		}
		if target.Deploy == directives.Symlink {
			c.Settings, c.Deploy = settingsOf(v, deploySettings[:]...), new(outcomeOf(in.deploy(v)))
		}
		f.Candidates = append(f.Candidates, c)
	}
	f.Recommendation = in.recommend(need)
	if !in.OpenBasedir {
		f.Recommendation.Reason += longerTTL(replay, need.Recommend(in.size(in.Current)), in.Current.Int(realpathTTL))
	}
	f.Notes = append(slices.Concat(in.Notes, inputNotes(f.Workload, in.Candidates), f.Notes),
		"Every include counts as a look-up. OPcache answers most without one, so with it the calls are an upper bound.",
		"Entry sizes and deploys were checked against a running PHP 8.2. Templates and data files take entries too, and are not counted.")
	if target.Deploy == directives.Symlink {
		f.addCures(in.deploy(in.Current))
	}
	return f, ctx.Err()
}

// sources gives the scripts that the need is measured on, and the requests to replay.
func (f *RealpathForecast) sources(in RealpathInput) (scripts, traffic *workload.Workload, links realpath.Links) {
	scripts, traffic = in.Workload, in.Workload
	if in.Tree != nil {
		links = in.Tree.links
		if in.Workload == nil || in.Workload.Sizes != workload.Measured {
			scripts = in.Tree.asWorkload()
			f.Notes = append(f.Notes, fmt.Sprintf("The need covers all %s under the document root, though a site seldom loads them all.",
				words.Counted(len(scripts.Files), "script")))
		}
		if skipped := in.Tree.unreadable; len(skipped) > 0 {
			f.Notes = append(f.Notes, fmt.Sprintf("%s could not be read, the first being %s.", words.Counted(len(skipped), "folder"), skipped[0]))
		}
	}
	if in.Tree == nil && in.Workload.Sizes != workload.Measured {
		f.Notes = append(f.Notes, "This is a rough guide: a log names no files, so their paths are assumed. Add --docroot for an exact need.")
	}
	if traffic == nil {
		traffic = scripts
	}
	f.Workload = load.Summarize(traffic)
	if f.Workload.PHPRequests == 0 {
		traffic = everyRouteTwice(scripts, in.Workers)
		f.Notes = append(f.Notes, "With no requests to replay, each worker loads every script twice. Give --log for real traffic.")
	}
	return scripts, traffic, links
}

func everyRouteTwice(w *workload.Workload, workers int) *workload.Workload {
	twice := *w
	twice.Events = nil
	for route := range w.Routes {
		twice.Events = append(twice.Events, slices.Repeat([]workload.Event{{ID: uint32(route), Kind: workload.Request}}, 2*workers)...)
	}
	return &twice
}

func (in RealpathInput) size(v directives.Values) int64 {
	if in.OpenBasedir {
		return 0
	}
	return v.Int(realpathSize)
}

func (in RealpathInput) recommend(need realpath.Need) Recommendation {
	if in.OpenBasedir {
		return recommendINI("open_basedir turns this cache off, so no size helps. If these calls matter, isolate sites by pools and file permissions instead.", nil)
	}
	current := in.Current
	size := need.Recommend(current.Int(realpathSize))
	if size == current.Int(realpathSize) {
		return recommendINI(fmt.Sprintf("keep %s=%s. It is a limit, not an allocation, so a lower one would save nothing.", realpathSize, current.Text(realpathSize)), nil)
	}
	return recommendINI(fmt.Sprintf("raise %s from %s. A full cache drops new paths and evicts nothing, and a worker takes only what it uses.",
		realpathSize, current.Text(realpathSize)), map[string]string{realpathSize: fmt.Sprintf("%dM", size>>20)})
}

// longerTTL is advice and not a setting, since it is safe only if paths never change under a running worker.
func longerTTL(replay func(size, ttl int64) (realpath.Result, error), size, current int64) string {
	const hour = 3600
	if current == 0 || current >= hour {
		return ""
	}
	now, _ := replay(size, current) // it fails only when cancelled, which the caller reports
	longer, _ := replay(size, hour)
	if 2*longer.Calls >= now.Calls {
		return ""
	}
	return fmt.Sprintf(" If you reload PHP at each deploy, also set %s=%d. That cuts the file-system calls from %s to %s.",
		realpathTTL, hour, words.Count(now.Calls), words.Count(longer.Calls))
}
