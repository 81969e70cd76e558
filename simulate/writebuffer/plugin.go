package writebuffer

import (
	"math"

	"github.com/apctune/apctune/directives/yourls"
)

// limits is the numeric settings. PHP compares whole seconds and counts with them, so fractions are kept.
type limits struct {
	timeout, hardTimeout, maxUpdates, maxClicks, maxLoad float64
	backoff, readTTL, rowTTL                             int64
}

func limitsOf(config yourls.Config) limits {
	number := func(s yourls.Setting) float64 {
		n, _ := config.Number(s)
		return n
	}
	return limits{
		number(yourls.WriteTimeout), number(yourls.HardTimeout), number(yourls.MaxUpdates), number(yourls.MaxClicks), number(yourls.MaxLoad),
		int64(number(yourls.BackoffTime)), int64(number(yourls.ReadTimeout)), int64(number(yourls.LongTimeout)),
	}
}

// buffer holds the time of each event that waits.
type buffer struct {
	times   []int64
	timer   int64
	running bool
}

func (b *buffer) add(now int64) {
	if !b.running {
		b.restart(now)
	}
	b.times = append(b.times, now)
}

func (b *buffer) restart(now int64) { *b = buffer{b.times[:0], now, true} }
func (b *buffer) size() int64       { return int64(len(b.times)) }

type counter struct {
	clicks, evictable int64
	touched           int64
}

// userCache is all that a wipe takes. Its times are the first second in which an entry is gone.
type userCache struct {
	clicks, rows buffer
	counters     map[uint32]counter
	keywordsGone map[uint32]int64
	optionsGone  int64
	backoffGone  int64
}

type plugin struct {
	limits
	userCache
	Result
	traffic        Traffic
	buffers, drops bool
}

func newPlugin(traffic Traffic, config yourls.Config) *plugin {
	p := &plugin{limits: limitsOf(config), traffic: traffic, buffers: config.Buffers(), drops: config.Drops()}
	p.wipe(0)
	return p
}

func (p *plugin) wipe(now int64) {
	p.LostClicks += p.clicks.size()
	p.LostRows += p.rows.size()
	p.noteWait(p.clicks, now)
	p.noteWait(p.rows, now)
	p.userCache = userCache{counters: map[uint32]counter{}, keywordsGone: map[uint32]int64{}}
}

func (p *plugin) redirect(keyword uint32, now int64) {
	p.Clicks++
	p.optionsGone = p.read(p.optionsGone, now)
	p.keywordsGone[keyword] = p.read(p.keywordsGone[keyword], now)
	switch {
	case p.drops:
		p.LostClicks++
		p.LostRows++
	case !p.buffers:
		p.Writes += 2
	default:
		p.hold(keyword, now)
	}
}

func (p *plugin) read(gone, now int64) int64 {
	if now < gone {
		p.ReadsSaved++
		return gone
	}
	return goneAt(now, p.readTTL)
}

func (p *plugin) hold(keyword uint32, now int64) {
	c := p.touch(p.counters[keyword], now)
	c.clicks++
	p.counters[keyword] = c
	p.clicks.add(now)
	if p.isFlushDue(p.clicks, len(p.counters), c.clicks, now) {
		p.flushClicks(now)
	}
	p.rows.add(now)
	if p.isFlushDue(p.rows, len(p.rows.times), 0, now) {
		p.flushRows(now)
	}
	p.MostBuffered = max(p.MostBuffered, p.clicks.size(), p.rows.size())
}

// touch marks a counter as used. If it was idle long enough to be evicted, its clicks count as evictable.
func (p *plugin) touch(c counter, now int64) counter {
	if p.traffic.IdleTTL > 0 && now-c.touched > p.traffic.IdleTTL {
		p.EvictableClicks += c.clicks - c.evictable
		c.evictable = c.clicks
	}
	c.touched = now
	return c
}

// isFlushDue is asked only right after a click, so an idle site never flushes.
func (p *plugin) isFlushDue(b buffer, updates int, keywordClicks, now int64) bool {
	elapsed := float64(now - b.timer)
	switch {
	case p.timeout != 0 && elapsed > p.hardTimeout:
		return true
	case now < p.backoffGone:
		return false
	case !exceeds(elapsed, p.timeout) && !exceeds(float64(updates), p.maxUpdates) && !exceeds(float64(keywordClicks), p.maxClicks):
		return false
	case p.maxLoad != 0 && p.traffic.Load != nil && p.traffic.Load(uint32(now)) >= p.maxLoad:
		p.backoffGone = goneAt(now, p.backoff)
		return false
	}
	return true
}

// flushClicks makes one UPDATE for each keyword.
func (p *plugin) flushClicks(now int64) {
	for _, c := range p.counters {
		p.touch(c, now)
	}
	if updates := int64(len(p.counters)); updates > 0 {
		p.ClickFlushes++
		p.Writes += updates
		p.WritesSaved += p.clicks.size() - updates
		p.counters = map[uint32]counter{}
	}
	p.noteWait(p.clicks, now)
	p.clicks.restart(now)
}

// flushRows makes one INSERT of the rows that have not expired.
func (p *plugin) flushRows(now int64) {
	written := p.rows.size()
	for _, stored := range p.rows.times {
		if now >= goneAt(stored, p.rowTTL) {
			p.LostRows++
			written--
		}
	}
	if written > 0 {
		p.LogFlushes++
		p.Writes++
		p.WritesSaved += written - 1
	}
	p.noteWait(p.rows, now)
	p.rows.restart(now)
}

func (p *plugin) noteWait(b buffer, now int64) {
	if len(b.times) > 0 {
		p.LongestWait = max(p.LongestWait, now-b.times[0])
	}
}

// exceeds treats a limit of 0 as off.
func exceeds(value, limit float64) bool { return limit != 0 && value > limit }

// goneAt is when an entry of the user cache expires: it lasts through its ttl, and for ever with a ttl of 0.
func goneAt(stored, ttl int64) int64 {
	if ttl == 0 {
		return math.MaxInt64
	}
	return stored + ttl + 1
}
