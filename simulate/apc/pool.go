package apc

import "math/rand/v2"

// An entry's pool is a first block, then further blocks of whole units (apc_pool.c in APC 3.1.13).
const (
	poolBlockHeader = 32

	firstFileBlock = 4240
	fileUnit       = 4096
	singleUnitRun  = 9 // a file's later blocks after these come in double units

	firstUserBlock = 656
	userUnit       = 512
)

// splitPool guesses the allocator requests behind a script's size. The size gives away their number and their sum,
// but not how the units are shared out: evenly without a random source, else by chance.
func splitPool(cachedBytes int64, random *rand.Rand, lumpiness int) []int64 {
	count, spare := poolShape(cachedBytes)
	units := make([]int64, count)
	for i := range units {
		units[i] = 1
	}
	spare -= int64(count)
	for i := singleUnitRun; i < count && spare > 0; i++ {
		units[i]++
		spare--
	}
	if random == nil {
		for i := range spare {
			units[i%int64(count)]++
		}
	} else {
		shareByChance(units, spare, random, lumpiness)
	}
	blocks := []int64{firstFileBlock}
	for _, n := range units {
		blocks = append(blocks, n*fileUnit+poolBlockHeader)
	}
	return blocks
}

// poolShape gives the number of later blocks and the units that they hold together.
func poolShape(cachedBytes int64) (count int, units int64) {
	const headersPerUnit = fileUnit / poolBlockHeader
	rest := max(cachedBytes-firstFileBlock, 0)
	blocks, units := rest%fileUnit/poolBlockHeader, rest/fileUnit
	for units > 2*blocks+headersPerUnit-2 {
		blocks, units = blocks+headersPerUnit, units-1
	}
	if rest%poolBlockHeader != 0 || units < blocks || blocks == 0 {
		// No real pool has this size, so it is an estimate. Real blocks hold about two units each.
		units = (rest + fileUnit/2) / (fileUnit + poolBlockHeader/2)
		blocks = (units + 1) / 2
	}
	return int(blocks), units
}

// lumpinesses are the kinds of code that the guesses cover, from many short functions to one long function or array
// a file. The largest blocks decide which stores fail in a fragmented segment, and applications differ in them.
var lumpinesses = [...]int{1, 0, 2, 1, 4, 1, 0, 16}

// shareByChance deals out the spare units. A block that gets one gets that many more chances at the next.
func shareByChance(units []int64, spare int64, random *rand.Rand, lumpiness int) {
	tickets := make([]int, len(units))
	for i := range tickets {
		tickets[i] = i
	}
	for spare > 0 {
		i := tickets[random.IntN(len(tickets))]
		step := int64(1)
		if i >= singleUnitRun && spare >= 2 {
			step = 2
		}
		units[i] += step
		spare -= step
		for range lumpiness {
			tickets = append(tickets, i)
		}
	}
}
