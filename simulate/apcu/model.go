package apcu

import (
	"context"
	"slices"
	"sync"

	"github.com/apctune/apctune/simulate/internal/shm"
	"github.com/apctune/apctune/simulate/workload"
)

// Model is a workload prepared for any number of runs, which may be concurrent. It remembers them, because a search
// for the right size asks about the same settings again and again.
type Model struct {
	workload *workload.Workload
	payloads []int64  // by op
	hashes   []uint64 // by key
	accesses []access // by event; nil if some entry has a ttl

	mutex   sync.Mutex
	results map[Config]Result
	failing map[Config]bool
	demands map[history]shm.Demand // of the entries, without the slot table
	spent   []*shm.Segment         // of finished runs, for their memory
}

// history is the settings that decide which entries are stored and removed, as long as every allocation succeeds.
type history struct {
	ttl   int64
	slots int // 0 if nothing expires
}

// Prepare derives from a workload what does not depend on the settings.
func Prepare(w *workload.Workload) *Model {
	m := &Model{
		workload: w, payloads: make([]int64, len(w.Ops)), hashes: make([]uint64, len(w.Keys)),
		results: map[Config]Result{}, failing: map[Config]bool{}, demands: map[history]shm.Demand{},
	}
	for i, op := range w.Ops {
		m.payloads[i] = payloadOf(w.Keys[op.Key], op.Bytes)
	}
	for i, key := range w.Keys {
		m.hashes[i] = shm.Hash(key) | 1<<63
	}
	if !slices.ContainsFunc(w.Ops, func(op workload.UserOp) bool { return op.TTL != 0 }) {
		m.accesses = make([]access, len(w.Events))
		for i, event := range w.Events {
			if event.Kind == workload.Get || event.Kind == workload.Store || event.Kind == workload.Delete {
				m.accesses[i] = access{key: w.Ops[event.ID].Key, words: uint32(m.payloads[event.ID] / wordBytes)}
			}
		}
	}
	return m
}

// Run replays the user-cache events. It fails for settings with which PHP would not start.
func (m *Model) Run(ctx context.Context, config Config) (Result, error) {
	m.mutex.Lock()
	result, known := m.results[config]
	m.mutex.Unlock()
	if !known {
		var err error
		result, err = m.replay(ctx, config, false)
		if err != nil {
			return Result{}, err
		}
	}
	result.Timeline.Samples, result.Timeline.Marks = slices.Clone(result.Timeline.Samples), slices.Clone(result.Timeline.Marks)
	return result, nil
}

// Healthy reports whether Run would give no wipe and no failed store. It often needs no replay.
func (m *Model) Healthy(ctx context.Context, config Config) (bool, error) {
	if healthy, known := m.knownHealth(config); known {
		return healthy, nil
	}
	result, err := m.replay(ctx, config, true)
	return err == nil && result.healthy(), err
}

func (m *Model) knownHealth(config Config) (healthy, known bool) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if result, known := m.results[config]; known {
		return result.healthy(), true
	}
	demand, measured := m.demands[m.historyOf(config)]
	room := releaseOf(config.Version).roomForEntries(config)
	switch {
	case m.failing[config]:
		return false, true
	case !measured || room < 0:
		return false, false
	case room >= demand.Total: // enough even if no byte were ever used twice
		return true, true
	}
	// Where entries expire, a full cache frees them, and so may do with less than the peak.
	return false, room < demand.Peak && m.nothingExpires(config)
}

func (m *Model) nothingExpires(config Config) bool { return config.TTL == 0 && m.accesses != nil }

func (m *Model) historyOf(config Config) history {
	if m.nothingExpires(config) {
		return history{}
	}
	return history{ttl: config.TTL, slots: releaseOf(config.Version).slots(config)}
}

func (m *Model) replay(ctx context.Context, config Config, untilFault bool) (Result, error) {
	c, err := newCache(m, config, true)
	if err != nil {
		return Result{}, err
	}
	table := c.segment.Demand().Now
	result, err := c.run(ctx, untilFault)
	if err != nil {
		return Result{}, err
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if untilFault && !result.healthy() {
		m.failing[config] = true
	} else {
		m.results[config] = result
	}
	m.spent = append(m.spent, c.segment)
	demand := c.segment.Demand()
	if !c.ranShort {
		m.demands[m.historyOf(config)] = shm.Demand{Peak: demand.Peak - table, Total: demand.Total - table}
	}
	return result, nil
}

func (m *Model) takeSpent() (segment *shm.Segment) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if last := len(m.spent) - 1; last >= 0 {
		segment, m.spent = m.spent[last], m.spent[:last]
	}
	return segment
}
