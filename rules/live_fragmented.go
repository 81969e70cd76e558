package rules

import "fmt"

func init() {
	register(Rule{
		Name:     "live-fragmented",
		Title:    "APCu's free memory is in small pieces",
		Severity: Warning,
		Needs:    NeedsServer,
		Explanation: "A value needs one free block. Before APCu 5.1.25, a store that finds none fails silently or wipes the cache, however much " +
			"is free in all. Later releases close the gaps by themselves, and get no finding.",
		Flags: "--apcu 5.1.22",
		Bad: Example{Text: "apc.shm_size=32M", Given: "17 MB are free, and the largest free block has 40 KB.",
			Live: &Live{APCu: &LiveAPCu{Memory: Usage{15 * megabyte, 32 * megabyte}, LargestFreeBlock: 40 * kilobyte}}},
		Good:  healthyServer(),
		check: checkLiveFragmented,
	})
}

// roomyBlock holds nearly any cached value. While one is free, the state of the rest does no harm.
const roomyBlock = 4 * megabyte

func checkLiveFragmented(p *pass) {
	c := p.in.Live.APCu
	if c == nil || p.Target.APCu.AtLeast("5.1.25") || c.Memory.nearlySpent() {
		return
	}
	if c.LargestFreeBlock < roomyBlock && c.LargestFreeBlock*4 < c.Memory.free() {
		p.onServer(apcSize,
			fmt.Sprintf("APCu is fragmented: %s are free, but a value above %s fails to be stored or wipes the cache", size(c.Memory.free()), size(c.LargestFreeBlock)),
			"upgrade to APCu 5.1.25 or later, or "+p.raise(apcSize, c.Memory.Limit))
	}
}
