package neighbours

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/stampede"
	"github.com/apctune/apctune/simulate/workload"
)

// DefaultRefresh is the time that a query takes unless the user says.
const DefaultRefresh = time.Second

const (
	queryTTL       = "mysqlnd_qc.ttl"
	slamDefense    = "mysqlnd_qc.slam_defense"
	slamDefenseTTL = "mysqlnd_qc.slam_defense_ttl"
)

// StampedeInput needs a workload that was loaded with its visits, if it has a log.
type StampedeInput struct {
	Workload   *workload.Workload
	Current    directives.Values // the advice starts from these
	Candidates []directives.Values
	Refresh    time.Duration
	Handler    stampede.Handler // Shared if empty
	Workers    int
	Notes      []string // about the inputs; the forecast repeats them
}

// StampedeForecast says how often each candidate sends clients to the database.
type StampedeForecast struct {
	Workload       load.Summary        `json:"workload"`
	Lookups        int                 `json:"lookups"`
	Entries        int                 `json:"entries"`
	Handler        stampede.Handler    `json:"handler"`
	RefreshSeconds float64             `json:"refresh_seconds"`
	Candidates     []StampedeCandidate `json:"candidates"`
	Recommendation Recommendation      `json:"recommendation"`
	Notes          []string            `json:"notes"`
}

// StampedeCandidate is the result for one set of settings.
type StampedeCandidate struct {
	Settings map[string]string `json:"settings"`
	stampede.Result
}

// Stampede replays the workload's look-ups through a query cache.
func Stampede(ctx context.Context, in StampedeInput) (StampedeForecast, error) {
	in.Handler = cmp.Or(in.Handler, stampede.Shared)
	traffic := stampede.TrafficOf(in.Workload)
	f := StampedeForecast{
		Workload: load.Summarize(in.Workload), Lookups: len(traffic.Requests), Entries: traffic.Entries,
		Handler: in.Handler, RefreshSeconds: in.Refresh.Seconds(),
	}
	if f.Lookups == 0 {
		return f, errors.New("the workload has no requests; give --log, or a trace with requests or user-cache fetches")
	}
	for _, v := range in.Candidates {
		if err := ctx.Err(); err != nil {
			return f, err
		}
		f.Candidates = append(f.Candidates, StampedeCandidate{settingsOf(v, queryTTL, slamDefense, slamDefenseTTL), stampede.Replay(traffic, in.settings(v))})
	}
	f.Notes = slices.Concat(in.Notes, inputNotes(f.Workload, in.Candidates), handlerNotes(in))
	f.Recommendation = recommendStampede(traffic, in.settings(in.Current))
	return f, nil
}

func (in StampedeInput) settings(v directives.Values) stampede.Settings {
	return stampede.Settings{
		TTL: v.Int(queryTTL), SlamDefense: v.Bool(slamDefense), SlamDefenseTTL: v.Int(slamDefenseTTL),
		Refresh: in.Refresh, Handler: in.Handler, Workers: in.Workers,
	}
}

func recommendStampede(traffic stampede.Traffic, current stampede.Settings) Recommendation {
	switch current.Handler {
	case stampede.Process:
		return recommendINI("leave slam defense off. This handler then never tests the deadline, and serves old rows without end.", map[string]string{slamDefense: "0"})
	case stampede.Memcache:
		return recommendINI("this handler ignores slam defense. Only a longer "+queryTTL+" makes stampedes rarer.", nil)
	}
	advised := current.Recommend()
	before, after := stampede.Replay(traffic, current), stampede.Replay(traffic, advised)
	oldest := words.Duration(time.Duration(after.OldestSeconds * float64(time.Second)))
	switch {
	case advised == current:
		return recommendINI("keep these settings. Old data may be served for at least twice as long as a refresh takes, which is enough.", nil)
	case !current.SlamDefense && !isWorthStaleData(before, after):
		return recommendINI(fmt.Sprintf("leave slam defense off. It would save only %s of %s queries, because few requests arrive while an entry is refreshed, and it would serve data up to %s old.",
			words.Count(before.BackendQueries-after.BackendQueries), words.Count(before.BackendQueries), oldest), nil)
	}
	reason := fmt.Sprintf("use slam defense with a stale window of at least twice the refresh. That makes %s queries instead of %s, and the oldest data served is %s old.",
		words.Count(after.BackendQueries), words.Count(before.BackendQueries), oldest)
	if current.Handler == stampede.APC {
		reason += " Do so only for results that never change, since this handler discards the rows that a refresh fetches."
	}
	return recommendINI(reason, map[string]string{slamDefense: "1", slamDefenseTTL: strconv.FormatInt(advised.SlamDefenseTTL, 10)})
}

// isWorthStaleData asks for a tenth fewer queries, in all or at the peak.
func isWorthStaleData(before, after stampede.Result) bool {
	return 10*after.BackendQueries <= 9*before.BackendQueries || before.PeakRefreshes > 2 && 10*after.PeakRefreshes <= 9*before.PeakRefreshes
}

func handlerNotes(in StampedeInput) []string {
	handler := "This is one shared cache with slam defense as it is meant to work. Each real handler differs: see --handler."
	switch in.Handler {
	case stampede.Process:
		handler = fmt.Sprintf("Each of %s has its own cache, and %s is never read.", words.Counted(in.Workers, "worker"), slamDefenseTTL)
	case stampede.APC:
		handler = "The APC handler counts each stale hit twice. It does not start with apc.slam_defense=1, which is APC's default, nor with APCu."
	case stampede.Memcache:
		handler = "The memcache and sqlite handlers have no slam defense."
	}
	return []string{
		handler,
		"The cache starts empty, and slam defense cannot help an entry that was never stored. Requests within one second are spread evenly over it.",
		"The model was only read from the source of mysqlnd_qc 1.2.0. It was not checked against the running extension.",
	}
}
