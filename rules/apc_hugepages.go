package rules

import (
	"fmt"
	"math/bits"
)

func init() {
	register(Rule{
		Name:     "apc-hugepages",
		Title:    "apc.mmap_hugepage_size does not suit apc.shm_size",
		Severity: Error,
		Explanation: "The page size must be a power of two that divides apc.shm_size, and the system must have reserved enough " +
			"such pages. Otherwise PHP does not start.",
		Flags: "--apcu 5.1.28",
		Bad:   Example{Text: "apc.mmap_hugepage_size=1G"},
		Good: Example{Text: `
apc.shm_size=1G
apc.mmap_hugepage_size=1G`},
		check: checkAPCHugepages,
	})
}

func checkAPCHugepages(p *pass) {
	for _, a := range p.nonZero("apc.mmap_hugepage_size") {
		switch page, segment := a.Reading.Int, p.Values().Int(apcSize); {
		case page < 0 || bits.OnesCount64(uint64(page)) != 1:
			p.onValue(a, "PHP will not start: the page size must be a power of two", "write 2M or 1G")
		case !settled(p.Global, apcSize):
		case segment%page != 0:
			p.onValue(a, fmt.Sprintf("PHP will not start: the cache's %s is not a multiple of the page size, %s", size(segment), size(page)), "set "+apcSize+" to a multiple of it").
				noteIf(p.mayBeElsewhere(p.Global, apcSize))
		default:
			p.onValue(a, fmt.Sprintf("PHP starts only if the system has reserved %d huge pages of %s", segment/page, size(page)), "check vm.nr_hugepages").noteIf(true)
		}
	}
}
