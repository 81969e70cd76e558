package tune

import (
	"fmt"

	"golang.org/x/sync/errgroup"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/opcache"
	"github.com/apctune/apctune/simulate/workload"
)

const (
	mostInterned  = 4095 // MB
	usualInterned = 8
	usualFiles    = 10000
)

// fitTables sizes OPcache's key table and interned buffer by what the workload uses when neither is in the way.
func (c cache) fitTables(v directives.Values) directives.Values {
	directive, _ := directives.Lookup(maxFiles, v.Target())
	_, roomy := c.runWithAmpleMemory(c.with(c.with(v, maxFiles, directive.Max), internedBuffer, mostInterned))
	if roomy.OPcacheCounters == nil {
		return v
	}
	keys, have := min(c.withHeadroom(int64(roomy.PeakKeys)), directive.Max), int64(opcache.MaxKeys(v.Int(maxFiles)))
	if have < keys {
		fitting := max(min(int64(opcache.MaxKeys(keys)), directive.Max), usualFiles)
		v = c.change(v, maxFiles, c.raiseUntilAccepted(v, maxFiles, fitting, 1, 10*usualFiles),
			fmt.Sprintf("the scripts take %d keys, and the table has %d", roomy.PeakKeys, have))
	}
	buffer := int64(1)
	for buffer < mostInterned && opcache.InternedRoom(buffer*megabyte) < c.withHeadroom(roomy.PeakInternedBytes) {
		buffer++
	}
	// Under a cap, the buffer would take its memory from the scripts.
	if buffer <= v.Int(internedBuffer) || c.MaxMemory > 0 && c.leastHealthySize(c.with(v, internedBuffer, buffer))*megabyte > c.MaxMemory {
		return v
	}
	grown := c.with(v, internedBuffer, buffer)
	if !c.mayChange(opcacheMemory) && !c.healthy(grown, c.size(v)) {
		return v
	}
	return c.change(v, internedBuffer, c.raiseUntilAccepted(v, internedBuffer, buffer, 1, usualInterned),
		fmt.Sprintf("the strings take %s; the buffer also needs room for its index", directives.FormatBytes(roomy.PeakInternedBytes)))
}

// longChain is the mean number of entries in a slot from which look-ups slow down noticeably.
const longChain = 2

// ttls are the idle limits worth trying. Shorter ones save memory by throwing away what is still in use.
var ttls = []int64{7200, 3600}

// fitHintsAndTTL gives APC or APCu enough slots, and an idle limit if memory is short and that saves much of it at no cost in hits.
func (c cache) fitHintsAndTTL(v directives.Values) directives.Values {
	if !c.mayChangeAny(filesHint, entriesHint, userHint, apcTTL, userTTL) {
		return v
	}
	least := c.leastHealthySize(v)
	result := c.try(c.sized(v, c.advisedFor(least)))
	if !result.Healthy {
		return v
	}
	v = c.fitHint(v, filesHint, result.PeakEntries, result.Segment().Slots)
	v = c.fitHint(v, entriesHint, result.PeakEntries, result.Segment().Slots)
	v = c.fitHint(v, userHint, result.User().UserPeakEntries, result.User().UserSlots)
	for _, name := range []string{apcTTL, userTTL} {
		if !c.mayChangeAny(name) || !c.mayChange(c.Size) || v.Int(name) != 0 || least <= c.size(v) {
			continue
		}
		lower := least * 2 / 3
		for _, ttl := range c.healthyTTLs(c.sized(v, lower), name) {
			idle := c.with(v, name, ttl)
			if hitRatio(c.try(c.sized(idle, lower))) < hitRatio(result)-0.002 {
				continue
			}
			if saved := c.leastHealthySize(idle); saved > 0 && saved <= lower {
				v = c.change(v, name, ttl, fmt.Sprintf("dropping entries that are idle this long lowers the need from %d to %d MB, at almost no cost in hits", least, saved))
				least = saved
				break
			}
		}
	}
	return v
}

// healthyTTLs tries the idle limits side by side, since a replay in which entries expire is the slowest kind.
func (c cache) healthyTTLs(v directives.Values, name string) (found []int64) {
	healthy := make([]bool, len(ttls))
	var group errgroup.Group
	for i, ttl := range ttls {
		candidate := c.candidate(c.with(v, name, ttl))
		group.Go(func() (err error) {
			healthy[i], err = c.simulator.Healthy(c.ctx, candidate, c.Engine)
			return err
		})
	}
	c.fail(group.Wait())
	for i, ttl := range ttls {
		if healthy[i] {
			found = append(found, ttl)
		}
	}
	return found
}

func (c cache) fitHint(v directives.Values, name string, entries, slots int) directives.Values {
	const mostAPCHint = 19000 // APC's largest table has 19,457 slots
	hint := (c.withHeadroom(int64(entries)) + 999) / 1000 * 1000
	if c.Engine == workload.APC {
		hint = min(hint, mostAPCHint)
	}
	if !c.has(name) || entries <= longChain*slots || hint < int64(slots) {
		return v
	}
	return c.change(v, name, hint, fmt.Sprintf("%d entries share %d slots, which makes every look-up walk a long chain", entries, slots))
}

// hitRatio covers scripts and user entries together.
func hitRatio(r simulate.Result) float64 {
	if r.UserCounters == nil || r.UserHits+r.UserMisses == 0 {
		return r.HitRatio
	}
	scripts := float64(r.Hits + r.Misses)
	return (r.HitRatio*scripts + float64(r.UserHits)) / (scripts + float64(r.UserHits+r.UserMisses))
}
