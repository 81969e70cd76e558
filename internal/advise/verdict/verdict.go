// Package verdict gives the one verdict on a server's caches, and the sizes to use. Every command takes both from here,
// so that no two can disagree.
//
// Memory that is reserved and never touched costs no RAM, while running out costs a great deal. So the advice leaves
// generous room, and lowers a size only on request.
package verdict

import (
	"context"
	"errors"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/usage"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/tune"
)

// Input is what is known of one PHP. It needs a Reading, a Simulator or both.
type Input struct {
	Reading   *live.Status        // what was observed; it beats what is forecast
	Simulator *simulate.Simulator // holds the workload
	Config    *directives.Config  // the files, to name the line of each change; optional

	// Current is the settings to judge. If it is nil, they are those of the Reading, else of the Config, else the
	// defaults of the Target.
	Current *simulate.Candidate
	Target  directives.Target // what the user gave, such as the way of deploying
	Sites   []usage.Known     // the sites that a web server names; optional

	Options
}

// Options steer the advice. With the zero value, no size is lowered and the room suits the evidence.
type Options struct {
	Headroom  *float64 // the share to add to the need, in place of the usual room
	Shrink    bool     // lower the sizes that are larger than they need be
	MaxMemory int64    // the user's cap on the bytes of all caches, which may lower a size
	Budget    int64    // the bytes that the machine can give all caches; it limits growth and lowers nothing
	Only      []string // the settings that may change; empty for all
	Curves    bool     // also replay the sizes round the need
}

// Result is the verdict on the current settings, and the advice.
type Result struct {
	State    State  `json:"state"`
	Healthy  bool   `json:"healthy"`
	Observed bool   `json:"observed"` // the state was seen on a server, and is no forecast
	Text     string `json:"verdict"`  // the answer, in a sentence or two

	Cures       []string `json:"cures"`        // what to do first, where no size helps
	LowerBounds []string `json:"lower_bounds"` // why the real need may be larger
	Changes     []Change `json:"changes"`
	Capped      bool     `json:"capped"` // MaxMemory or Budget made the advice smaller
	Remarks     []string `json:"remarks"`

	Needs  []tune.Need  `json:"needs"`
	Memory Memory       `json:"memory"`
	Cost   *Cost        `json:"cost"` // nil if no CPU time is lost
	Sites  []usage.Site `json:"sites"`

	Current, Recommended Outlook `json:"-"`
}

// Outlook is how the caches do with one set of settings. Without a workload, its counters come from the reading.
type Outlook struct {
	simulate.Candidate
	State    State
	Seen     bool // the State is what the workload's own server showed, though the replay went well
	Counters simulate.Result
}

// Details gives the sentences that belong directly under Text, the most urgent first.
func (r Result) Details() []string {
	details := append([]string{}, r.Cures...)
	if r.Cost != nil {
		details = append(details, r.Cost.Text)
	}
	return append(details, r.LowerBounds...)
}

// Advised gives the value that the advice has for each setting that it changes.
func (r Result) Advised() map[string]string {
	advised := map[string]string{}
	for _, change := range r.Changes {
		advised[change.Name] = change.To
	}
	return advised
}

// Judge gives the verdict and the advice. Without a Simulator it replays nothing, and so is quick.
func Judge(ctx context.Context, in Input) (Result, error) {
	if in.Reading == nil && in.Simulator == nil {
		return Result{}, errors.New("there is nothing to judge: give a running server, a log, a trace or a document root")
	}
	j := &judge{Input: in, current: in.candidate(), reasons: map[string]string{}}
	j.values = j.current.Values
	if err := j.checkOptions(); err != nil {
		return Result{}, err
	}
	j.keepLargerFileValues()
	j.findSites()
	j.readServer()
	if err := j.measureWorkload(ctx); err != nil {
		return Result{}, err
	}
	if err := j.chooseSizes(); err != nil {
		return Result{}, err
	}
	if err := j.replay(ctx); err != nil {
		return Result{}, err
	}
	return j.conclude(), nil
}

// judge holds the state of one call of Judge.
type judge struct {
	Input
	current simulate.Candidate

	demands  []demand
	observed *finding            // nil without a reading
	cured    *simulate.Simulator // the workload as it would be after the cures

	values  directives.Values // the advice so far
	reasons map[string]string // by setting
	// lacksRoom is set if a cap keeps a cache from having room for a deploy.
	lacksRoom bool
	result    Result
}

func (j *judge) conclude() Result {
	r := &j.result
	r.Changes = j.changes()
	found := j.finding()
	j.remarkOnAdvice(found)
	r.State, r.Healthy, r.Observed = found.state, found.state == Healthy, found.observed
	if found.observed {
		r.Current.State = found.state
		r.Current.Counters.Healthy = r.Healthy
	}
	r.Memory = j.memory()
	r.Text = j.sentence(found)
	r.Cures, r.LowerBounds, r.Remarks = words.List(r.Cures), words.List(r.LowerBounds), words.List(r.Remarks)
	r.Needs, r.Sites = words.List(r.Needs), words.List(r.Sites)
	for i, need := range r.Needs {
		r.Needs[i].Curve = words.List(need.Curve)
	}
	return *r
}

func (j *judge) remark(text string) { j.result.Remarks = append(j.result.Remarks, text) }

func (j *judge) lowerBound(text string) { j.result.LowerBounds = append(j.result.LowerBounds, text) }

func (j *judge) cure(text string) { j.result.Cures = append(j.result.Cures, text) }
