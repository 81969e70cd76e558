package verdict

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/workload"
)

// Memory sets what the caches reserve beside the RAM that they really take.
type Memory struct {
	Current     Footprint `json:"current"`
	Recommended Footprint `json:"recommended"`
	Text        string    `json:"text"` // what the difference means, and when size does cost RAM
}

// Footprint is the shared memory of all caches. The system gives RAM only to the pages that have been written to.
type Footprint struct {
	ReservedBytes int64 `json:"reserved_bytes"` // with the JIT's buffer
	ResidentBytes int64 `json:"resident_bytes"`
}

// FootprintOf gives the footprint of one forecast.
func FootprintOf(values directives.Values, r simulate.Result) Footprint {
	user := r.User()
	f := Footprint{ReservedBytes: r.MemoryBytes + user.UserMemoryBytes, ResidentBytes: r.PeakBytes}
	if user.UserMemoryBytes > 0 {
		f.ResidentBytes += user.UserBytes
	}
	if r.Engine == workload.OPcache && r.MemoryBytes > 0 {
		f.ReservedBytes += jitBuffer(values)
		f.ResidentBytes -= untouched(values, r.OPcache().PeakInternedBytes, int64(r.OPcache().PeakKeys))
	}
	return f
}

// untouched is the part of OPcache's used memory that takes no RAM: the empty ends of the strings buffer and of the key
// table. Their indexes are written at start-up.
func untouched(values directives.Values, stringBytes, keys int64) int64 {
	const bytesPerEmptyKey = 32
	emptyKeys := max(int64(layout.MaxKeys(values.Int(maxFiles)))-keys, 0)
	return max(layout.InternedRoom(values.Int(internedBuffer)*megabyte)-stringBytes, 0) + bytesPerEmptyKey*emptyKeys
}

func jitBuffer(values directives.Values) int64 {
	if !layout.JITOf(values).Mapped {
		return 0
	}
	return values.Int("opcache.jit_buffer_size")
}

func (j *judge) memory() Memory {
	if j.target().SAPI == directives.CGI {
		return Memory{Text: "Under plain CGI, shared memory ends with each request."}
	}
	r := &j.result
	m := Memory{Current: FootprintOf(r.Current.Values, r.Current.Counters), Recommended: FootprintOf(j.values, r.Recommended.Counters)}
	if j.Reading != nil {
		m.Current, m.Recommended = FootprintOf(j.current.Values, countersOf(j.Reading)), j.footprintOfDemands()
		if o := j.Reading.OPcache; o != nil {
			m.Current.ResidentBytes += o.JITUsedBytes
			m.Recommended.ResidentBytes += o.JITUsedBytes
		}
	}
	if len(r.Changes) == 0 && len(r.Cures) == 0 {
		m.Recommended = m.Current
	}
	m.Text = j.memoryText(m)
	return m
}

func (j *judge) footprintOfDemands() (f Footprint) {
	for _, d := range j.demands {
		size := megabytesOf(j.values, d.traits()) * megabyte
		f.ReservedBytes += size
		f.ResidentBytes += min(j.startBytes(d)+d.memory.least, size)
		if d.engine == workload.OPcache {
			f.ReservedBytes += jitBuffer(j.values)
			f.ResidentBytes -= untouched(j.values, d.strings.least, d.keys.least)
		}
	}
	// An OPcache that is yet to be switched on has no demand, but it will reserve its memory.
	if !slices.ContainsFunc(j.demands, demand.hasTables) && j.reasons[opcacheEnable] != "" {
		f.ReservedBytes += j.values.Int(opcacheMemory)*megabyte + jitBuffer(j.values)
	}
	return f
}

func (j *judge) memoryText(m Memory) string {
	hasEntries := slices.ContainsFunc(j.demands, func(d demand) bool { return d.traits().HoldsEntries && d.memory.least > megabyte })
	text := "Reserved memory takes no RAM until it is used."
	if m.Recommended.ReservedBytes < m.Current.ReservedBytes {
		saved := "no RAM, because reserved memory takes none until it is used"
		if bytes := m.Current.ResidentBytes - m.Recommended.ResidentBytes; bytes >= megabyte {
			saved = "about " + words.Bytes(bytes) + " of RAM"
		}
		text = fmt.Sprintf("This reserves %s less and saves %s.",
			words.Bytes(m.Current.ReservedBytes-m.Recommended.ReservedBytes), saved)
	}
	switch target := j.target(); {
	case target.Platform == directives.Windows:
		return "Windows counts all reserved memory against its commit limit, used or not."
	case target.SAPI == directives.FastCGI:
		return text + " If each PHP process has a cache of its own, as under mod_fcgid, multiply the RAM by their number."
	case len(j.result.Cures) > 0 && j.liveShare() < 1 || j.cured != j.Simulator:
		return text + " But old releases go on filling the cache, so without the reload all of it becomes RAM."
	case hasEntries:
		return text + " Size does cost RAM if entries never expire, or with huge pages or strict overcommit."
	}
	return text + " Size does cost RAM with huge pages or strict overcommit."
}
