package apc

// fastPath serves a route in one step while it is known to store nothing. Its methods do nothing on nil, which is
// the plain form.
type fastPath struct {
	engine   *engine
	epoch    int64     // goes up whenever a known route might go differently
	outcomes []outcome // by route
	owing    []uint32  // routes whose entries have not been given their last access yet
}

type outcome struct {
	progress
	served uint32
	owes   bool
}

type progress struct {
	epoch, stores            int64
	hits, misses, passedOver int64
}

func newFastPath(e *engine) *fastPath {
	e.segment.UseIndex()
	return &fastPath{engine: e, epoch: 1, outcomes: make([]outcome, len(e.routes))}
}

func (p *fastPath) forget() {
	if p != nil {
		p.epoch++
	}
}

func (p *fastPath) repeat(route uint32) bool {
	if p == nil || p.outcomes[route].epoch != p.epoch {
		return false
	}
	e, o := p.engine, &p.outcomes[route]
	e.files.Hits += o.hits
	e.files.Misses += o.misses
	e.PassedOver += o.passedOver
	o.served = e.now
	if !o.owes && e.TTL != 0 {
		o.owes, p.owing = true, append(p.owing, route)
	}
	return true
}

// settle brings the access times up to date, before anything judges an entry by them.
func (p *fastPath) settle() {
	if p == nil {
		return
	}
	e := p.engine
	for _, route := range p.owing {
		o := &p.outcomes[route]
		o.owes = false
		for _, id := range e.routes[route] {
			if id != filteredOut && (!e.Stat || e.workload.Files[id].SourceBytes <= e.MaxFileSize) {
				e.files.entries[id].accessed = max(e.files.entries[id].accessed, o.served)
			}
		}
	}
	p.owing = p.owing[:0]
}

func (p *fastPath) begin() progress {
	if p == nil {
		return progress{}
	}
	p.settle()
	files := p.engine.files
	return progress{p.epoch, files.Inserts + files.FailedStores, files.Hits, files.Misses, p.engine.PassedOver}
}

func (p *fastPath) learn(route uint32, before progress) {
	now := p.begin()
	if p != nil && now.epoch == before.epoch && now.stores == before.stores {
		p.outcomes[route].progress = progress{epoch: now.epoch,
			hits: now.hits - before.hits, misses: now.misses - before.misses, passedOver: now.passedOver - before.passedOver}
	}
}
