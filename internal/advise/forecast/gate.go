package forecast

import (
	"fmt"

	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/simulate/workload"
)

// Gate is the limits that every candidate has to keep. A negative one is not checked.
type Gate struct {
	MaxCacheFull int64
	MinHitRatio  float64
}

// Missed says how each candidate that misses the gate does so.
func (s Simulation) Missed(gate Gate) (complaints []string) {
	for _, o := range s.Candidates {
		for _, complaint := range gate.complaints(o) {
			complaints = append(complaints, s.Label(o)+": "+complaint)
		}
	}
	return complaints
}

func (gate Gate) complaints(o Outcome) (complaints []string) {
	if o.Refusal != "" && (gate.MaxCacheFull >= 0 || gate.MinHitRatio >= 0) {
		return []string{o.Refusal}
	}
	// An OPcache that stays full never restarts, so its count of cache-full events can be 0.
	stuck := o.OPcache().FullAtEnd && !o.OPcache().RestartPending || o.Seen && o.Verdict == verdict.StuckFull
	everFull := o.Engine == workload.OPcache && o.FailedStores > 0 || o.Seen && o.Verdict.Rank() > verdict.StringsFull.Rank()
	switch {
	case gate.MaxCacheFull < 0:
	case o.FullEvents > gate.MaxCacheFull:
		complaints = append(complaints, fmt.Sprintf("the cache-full count is %d, above the limit of %d", o.FullEvents, gate.MaxCacheFull))
	case stuck:
		complaints = append(complaints, "OPcache is stuck full, which --max-cache-full never allows")
	case everFull && gate.MaxCacheFull == 0:
		complaints = append(complaints, "the cache is full for part of the time, and the limit is 0")
	}
	if o.HitRatio < gate.MinHitRatio {
		complaints = append(complaints, fmt.Sprintf("the hit ratio is %.4f, below the limit of %g", o.HitRatio, gate.MinHitRatio))
	}
	return complaints
}
