// Package writebuffer models the YOURLS plugin APC Cache 0.3.2, which holds clicks and log rows in the user cache and
// writes them to the database in batches.
package writebuffer

import (
	"math"

	"github.com/apctune/apctune/directives/yourls"
)

// Result compares with YOURLS alone, which makes two writes and two reads for each click.
type Result struct {
	Clicks       int64 `json:"clicks"`
	Flushes      int64 `json:"flushes"` // of either buffer
	ClickFlushes int64 `json:"click_flushes"`
	LogFlushes   int64 `json:"log_flushes"`

	Writes      int64 `json:"database_writes"` // UPDATE and INSERT statements
	WritesSaved int64 `json:"writes_saved"`    // lost and unflushed data saves none
	ReadsSaved  int64 `json:"reads_saved"`     // of keywords and options

	LostClicks      int64 `json:"lost_clicks"`
	LostRows        int64 `json:"lost_rows"`
	EvictableClicks int64 `json:"evictable_clicks"` // idle for longer than the user cache's ttl, so they may be lost
	UnflushedClicks int64 `json:"unflushed_clicks"` // still buffered at the end
	UnflushedRows   int64 `json:"unflushed_rows"`
	MostBuffered    int64 `json:"most_buffered"`        // clicks or rows that one wipe could take
	LongestWait     int64 `json:"longest_wait_seconds"` // until a flush, a wipe or the last event
}

// Replay starts with an empty cache. Within a second, wipes come first and API flushes last.
func Replay(traffic Traffic, config yourls.Config) Result {
	p := newPlugin(traffic, config)
	clicks, flushes, wipes := traffic.Clicks, traffic.APIFlushes, traffic.Wipes
	if config.APIDisabled() {
		flushes = nil
	}
	var now int64
	for len(clicks)+len(flushes)+len(wipes) > 0 {
		nextClick := int64(math.MaxInt64)
		if len(clicks) > 0 {
			nextClick = int64(clicks[0].Second)
		}
		now = min(nextClick, first(flushes), first(wipes))
		switch now {
		case first(wipes):
			p.wipe(now)
			wipes = wipes[1:]
		case nextClick:
			p.redirect(clicks[0].Keyword, now)
			clicks = clicks[1:]
		default:
			p.flushClicks(now)
			p.flushRows(now)
			flushes = flushes[1:]
		}
	}
	p.UnflushedClicks, p.UnflushedRows = p.clicks.size(), p.rows.size()
	p.noteWait(p.clicks, now)
	p.noteWait(p.rows, now)
	p.Flushes = p.ClickFlushes + p.LogFlushes
	return p.Result
}

func first(times []uint32) int64 {
	if len(times) == 0 {
		return math.MaxInt64
	}
	return int64(times[0])
}
