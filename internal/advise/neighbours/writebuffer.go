package neighbours

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/yourls"
	"github.com/apctune/apctune/ini/defines"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/workload"
	"github.com/apctune/apctune/simulate/writebuffer"
)

// BufferSettings is the plugin's constants, with the settings of the user cache that holds its buffers.
type BufferSettings struct {
	Plugin yourls.Config
	Cache  directives.Values
}

// With sets a constant or a directive.
func (s BufferSettings) With(name, value string) (_ BufferSettings, err error) {
	if directives.IsCacheName(name) {
		s.Cache, err = s.Cache.With(name, value)
	} else {
		s.Plugin, err = s.Plugin.With(name, value)
	}
	return s, err
}

// WriteBufferInput needs a workload that was loaded with its visits.
type WriteBufferInput struct {
	Workload   *workload.Workload
	Current    BufferSettings // the advice starts from these
	Candidates []BufferSettings
	Notes      []string // about the inputs; the forecast repeats them

	Load                     float64       // the 1-minute load average
	FlushEvery, RestartEvery time.Duration // 0 for never
}

// WriteBufferForecast says what each candidate saves, and what it loses.
type WriteBufferForecast struct {
	Workload       load.Summary           `json:"workload"`
	Candidates     []WriteBufferCandidate `json:"candidates"`
	Recommendation Recommendation         `json:"recommendation"`
	Notes          []string               `json:"notes"`
}

// WriteBufferCandidate is the result for one set of settings.
type WriteBufferCandidate struct {
	Settings map[string]string `json:"settings"`
	Wipes    int               `json:"wipes"` // restarts included
	writebuffer.Result
}

// WriteBuffer replays the redirects of a log through the YOURLS plugin.
func WriteBuffer(ctx context.Context, in WriteBufferInput) (WriteBufferForecast, error) {
	f := WriteBufferForecast{Workload: load.Summarize(in.Workload)}
	clicks := writebuffer.TrafficOf(in.Workload.Log)
	if len(clicks.Clicks) == 0 {
		return f, errors.New("there is no click to replay: give --log an access log with redirects of short links, such as \"GET /abc\" 301")
	}
	clicks.APIFlushes = withPeriodic(clicks.APIFlushes, in.Workload.Log, in.FlushEvery)
	clicks.Load = func(uint32) float64 { return in.Load }
	var caches []directives.Values
	for _, s := range in.Candidates {
		caches = append(caches, s.Cache)
		traffic, _, err := in.withUserCache(ctx, clicks, s.Cache)
		if err != nil {
			return f, err
		}
		f.Candidates = append(f.Candidates, WriteBufferCandidate{s.shownSettings(), len(traffic.Wipes), writebuffer.Replay(traffic, s.Plugin)})
	}
	traffic, modelled, err := in.withUserCache(ctx, clicks, in.Current.Cache)
	f.Recommendation, f.Notes = recommendBuffer(traffic, in.Current), slices.Concat(in.Notes, inputNotes(f.Workload, caches), in.assumptions(modelled))
	return f, err
}

// withUserCache adds what the user cache does to the clicks.
func (in WriteBufferInput) withUserCache(ctx context.Context, traffic writebuffer.Traffic, cache directives.Values) (_ writebuffer.Traffic, modelled bool, err error) {
	wipes, modelled, err := userCacheWipes(ctx, in.Workload, cache)
	traffic.Wipes = withPeriodic(wipes, in.Workload.Log, in.RestartEvery)
	_, traffic.IdleTTL = idleTTL(cache)
	return traffic, modelled, errors.Join(err, ctx.Err())
}

// shownSettings gives the limits that trigger a flush, and whatever else was set.
func (s BufferSettings) shownSettings() map[string]string {
	settings := map[string]string{}
	for _, name := range s.Cache.Changed() {
		if strings.HasPrefix(name, "apc.") {
			settings[name] = s.Cache.Text(name)
		}
	}
	for _, setting := range append(s.Plugin.Defined(), yourls.WriteTimeout, yourls.HardTimeout, yourls.MaxUpdates, yourls.MaxClicks) {
		constant, _ := s.Plugin.Constant(setting)
		text := constant.Value.Text
		number, _ := s.Plugin.Number(setting)
		switch {
		case constant.Value.Kind == defines.Bool:
			text = strconv.FormatBool(text != "")
		case constant.Value.Kind == defines.Unknown && number != 0:
			text = strconv.FormatFloat(number, 'f', -1, 64)
		}
		settings[s.Plugin.Name(setting)] = text
	}
	return settings
}

func (in WriteBufferInput) assumptions(modelled bool) (notes []string) {
	for _, setting := range in.Current.Plugin.Defined() {
		if constant, _ := in.Current.Plugin.Constant(setting); constant.Value.Kind == defines.Unknown {
			notes = append(notes, fmt.Sprintf("%s on line %d is known only when the file runs, so its default is used. Give it with --set.", constant.Name, constant.Line))
		}
	}
	if !modelled {
		notes = append(notes, "A log does not show what else fills the user cache, so no cache-full wipe is predicted. A --trace of that cache adds them.")
	}
	events, log := in.Workload.Events, in.Workload.Log
	if modelled && (events[0].Time > log.Last || events[len(events)-1].Time < log.First) {
		notes = append(notes, "The trace and the log cover different times, so the trace's wipes say nothing about these clicks.")
	}
	if in.Load == 0 {
		notes = append(notes, "The server is taken as idle. At or above the plugin's load limit only the hard timeout flushes: try --load.")
	}
	return append(notes, "The flush rules agree with measured runs of APC Cache 0.3.2 on APCu, with stand-ins for YOURLS and its database. "+
		"Failed stores, failed writes and races lose more, and are not modelled.")
}

func recommendBuffer(traffic writebuffer.Traffic, current BufferSettings) Recommendation {
	r := writebuffer.Replay(traffic, current.Plugin)
	ttlName, _ := idleTTL(current.Cache)
	switch {
	case !current.Plugin.Buffers():
		return recommendINI(fmt.Sprintf("none, since these settings buffer nothing: see %s and %s.",
			current.Plugin.Name(yourls.SkipClicktrack), current.Plugin.Name(yourls.StatsShunt)), nil)
	case r.EvictableClicks > 0:
		return recommendINI(fmt.Sprintf("keep the user cache from evicting idle counters, which puts %s at risk.",
			words.Counted(r.EvictableClicks, "click")), map[string]string{ttlName: "0"})
	}
	idle := ""
	if hard, _ := current.Plugin.Number(yourls.HardTimeout); float64(r.LongestWait) > 2*hard {
		idle = fmt.Sprintf(" Data waits for up to %s, since an idle site never flushes: call the flushcache action from cron.",
			words.Duration(time.Duration(r.LongestWait)*time.Second))
	}
	if seconds, found := writebuffer.RecommendTimeout(traffic, current.Plugin); found {
		return shorterTimeout(traffic, current.Plugin, seconds, idle)
	}
	if r.LostClicks+r.LostRows > 0 {
		return recommendINI("call the flushcache action before each restart, and give the user cache room. A shorter timeout would lose as much, or give up over a tenth of the saving."+idle, nil)
	}
	return recommendINI(fmt.Sprintf("keep these settings. Nothing is lost, though one wipe could take up to %s of the buffered clicks or log rows.",
		words.Count(r.MostBuffered))+idle, nil)
}

func shorterTimeout(traffic writebuffer.Traffic, current yourls.Config, seconds, more string) Recommendation {
	name := current.Name(yourls.WriteTimeout)
	advised, _ := current.With(name, seconds) // a number, for a name that the plugin has
	before, after := writebuffer.Replay(traffic, current), writebuffer.Replay(traffic, advised)
	reason := fmt.Sprintf("flush sooner. That loses %s clicks and log rows instead of %s, and saves %s writes instead of %s.",
		words.Count(after.LostClicks+after.LostRows), words.Count(before.LostClicks+before.LostRows), words.Count(after.WritesSaved), words.Count(before.WritesSaved))
	return Recommendation{reason + more, map[string]string{name: seconds}, []string{fmt.Sprintf("define('%s', %s);", name, seconds)}}
}
