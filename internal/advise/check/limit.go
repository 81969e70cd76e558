package check

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/server/process"
	"github.com/apctune/apctune/internal/words"
)

// reserveShare of a limit is kept from the caches, for the kernel and for requests that are larger than those measured.
const reserveShare = 0.1

// Limit says whether a server fits the tightest memory limit above it, with its caches full.
type Limit struct {
	Cgroup string `json:"cgroup"` // empty for the host's RAM
	Bytes  int64  `json:"limit_bytes"`

	CacheBytes   int64 `json:"cache_bytes"`
	Workers      int   `json:"workers"`
	WorkerBytes  int64 `json:"worker_bytes"`  // of the master and its running workers together
	OtherBytes   int64 `json:"other_bytes"`   // other programs under the same limit, and other masters' caches
	AdvisedBytes int64 `json:"advised_bytes"` // the caches after the changes
	PeakBytes    int64 `json:"peak_bytes"`    // all of it after the changes, if every pool starts all its workers

	Fits bool   `json:"fits"`
	Text string `json:"text"`
}

func (l Limit) room() int64 { return l.Bytes - l.WorkerBytes - l.OtherBytes }

// limits gives each limit above the server, with what is in use under it.
func (s *Server) limits(all []*Server) []Limit {
	if s.master == nil {
		return nil
	}
	workers := s.master.Workers()
	own := s.master.PrivateBytes() + privateBytes(workers)
	var limits []Limit
	for _, found := range s.master.Limits() {
		limit := Limit{Cgroup: found.Cgroup, Bytes: found.Bytes, Workers: len(workers), WorkerBytes: own, OtherBytes: max(found.PrivateBytes-own, 0)}
		for _, neighbour := range s.master.Neighbours {
			if slices.ContainsFunc(neighbour.Limits(), func(l process.Limit) bool { return l.Cgroup == found.Cgroup }) {
				limit.OtherBytes += cachesOf(neighbour, all)
			}
		}
		limits = append(limits, limit)
	}
	return limits
}

func privateBytes(processes []*process.Process) int64 {
	var sum int64
	for _, p := range processes {
		sum += p.PrivateBytes()
	}
	return sum
}

// cachesOf gives the size of another master's caches: as advised if it was judged, and else as it has mapped them.
func cachesOf(master *host.Master, all []*Server) int64 {
	for _, server := range all {
		if server.master == master && server.Limit != nil {
			return max(server.Limit.CacheBytes, server.Limit.AdvisedBytes)
		}
	}
	return master.SharedBytes()
}

// budget gives the most that OPcache's scripts and APCu may take together.
func budget(limits []Limit, reading *live.Status) int64 {
	least := limits[0].Bytes
	for _, limit := range limits {
		least = min(least, limit.room()-int64(reserveShare*float64(limit.Bytes)))
	}
	if reading.OPcache != nil {
		least -= reading.OPcache.JITBytes
	}
	return max(least, 1) // 0 would mean no limit
}

func (s *Server) tightest(limits []Limit) *Limit {
	if len(limits) == 0 {
		return nil
	}
	l := slices.MinFunc(limits, func(a, b Limit) int { return cmp.Compare(a.room(), b.room()) })
	l.CacheBytes, l.AdvisedBytes = s.Memory.Current.ReservedBytes, s.Memory.Recommended.ReservedBytes
	l.Fits = l.CacheBytes <= l.room()
	l.PeakBytes = l.AdvisedBytes + l.WorkerBytes + l.OtherBytes + s.unstartedBytes()
	l.Text = l.sentence()
	return &l
}

// unstartedBytes is what the workers that may still start would take, going by those that run.
func (s *Server) unstartedBytes() int64 {
	var sum int64
	for _, pool := range s.master.Pools {
		measured := pool.Workers
		if len(measured) == 0 {
			measured = s.master.Workers()
		}
		if len(measured) > 0 {
			sum += int64(max(pool.MaxWorkers-len(pool.Workers), 0)) * privateBytes(measured) / int64(len(measured))
		}
	}
	return sum
}

func (l Limit) sentence() string {
	limit := fmt.Sprintf("this host's %s of RAM", words.Bytes(l.Bytes))
	if l.Cgroup != "" {
		limit = fmt.Sprintf("the %s limit of cgroup %s", words.Bytes(l.Bytes), l.Cgroup)
	}
	parts := func(caches int64) string {
		return fmt.Sprintf("full caches (%s), %s (%s) and other programs (%s)",
			words.Bytes(caches), words.Counted(l.Workers, "worker"), words.Bytes(l.WorkerBytes), words.Bytes(l.OtherBytes))
	}
	if !l.Fits {
		return fmt.Sprintf("RAM is short: %s need more than %s. Add RAM, or lower the sizes with --shrink.", parts(l.CacheBytes), limit)
	}
	text := fmt.Sprintf("RAM is enough: %s fit %s.", parts(l.CacheBytes), limit)
	if l.AdvisedBytes != l.CacheBytes {
		text = fmt.Sprintf("RAM is enough for the changes: %s fit %s.", parts(l.AdvisedBytes), limit)
	}
	if l.PeakBytes > l.Bytes {
		text += fmt.Sprintf(" But if every pool starts all its workers, %s are needed.", words.Bytes(l.PeakBytes))
	}
	return text
}
