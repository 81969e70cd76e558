package opcache

import "github.com/apctune/apctune/simulate/workload"

// fastPath gives the plain model's counters at one step a request: a request that changed nothing is remembered, and
// its counts are added again for as long as nothing else changes.
type fastPath struct {
	*cache
	outcomes  []outcome // by route
	deadlines *deadlines
}

// outcome is what the last request for a route counted, and the state of the cache for which that holds.
type outcome struct {
	tally
	gains, losses int64
	until         int64
	someUncached  bool     // false if everything was cached, so that other scripts' arrival cannot matter
	watched       []uint32 // scripts whose deadline cannot be worked out afterwards
}

func newFastPath(c *cache) *fastPath {
	return &fastPath{cache: c, outcomes: make([]outcome, len(c.routes)), deadlines: newDeadlines(c)}
}

func (p *fastPath) apply(from, to int) {
	for i, event := range p.workload.Events[from:to] {
		switch event.Kind {
		case workload.Request:
			p.now = int64(event.Time)
			if o := &p.outcomes[event.ID]; o.losses == p.losses && p.now <= o.until && (!o.someUncached || o.gains == p.gains) {
				p.repeat(o)
			} else {
				p.learn(event.ID)
			}
		case workload.Change:
			p.deadlines.catchUp(event.ID, from+i)
			p.cache.apply(event)
		default:
			p.cache.apply(event)
		}
	}
}

func (p *fastPath) repeat(o *outcome) {
	p.total.hits += o.hits
	p.total.compiledBytes += o.compiledBytes
	if o.someUncached {
		p.total.compiles += o.compiles
		p.total.blacklisted += o.blacklisted
		p.total.failed += o.failed
		p.total.storedBytes += o.storedBytes
		p.total.fromFileCache += o.fromFileCache
	}
	if p.full {
		p.result.RequestsEndingFull++
	}
	for _, id := range o.watched {
		p.validate(id)
	}
}

func (p *fastPath) learn(id uint32) {
	p.restartIfPending()
	before, gains, losses := p.total, p.gains, p.losses
	r, o := &p.routes[id], &p.outcomes[id]
	p.request(r)
	if p.gains != gains || p.losses != losses {
		o.losses = 0
		return
	}
	*o = outcome{gains: gains, losses: losses, until: p.steadyUntil, someUncached: p.someUncached, watched: o.watched[:0], tally: tally{
		hits:          p.total.hits - before.hits,
		compiles:      p.total.compiles - before.compiles,
		blacklisted:   p.total.blacklisted - before.blacklisted,
		failed:        p.total.failed - before.failed,
		fromFileCache: p.total.fromFileCache - before.fromFileCache,
		compiledBytes: p.total.compiledBytes - before.compiledBytes,
		storedBytes:   p.total.storedBytes - before.storedBytes,
	}}
	if p.strings.folders[r.folder] {
		for _, file := range r.changingRelatives {
			if p.scripts[file].valid {
				o.watched = append(o.watched, file)
			}
		}
	}
}
