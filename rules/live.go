package rules

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
)

// Live is what a running server reports. A cache is nil if it has no figures.
type Live struct {
	OPcache        *LiveOPcache
	OPcacheMissing bool // the extension is not loaded
	APCu           *LiveAPCu
	Realpath       *Usage // of one worker
	UptimeSeconds  int64  // 0 if it is not known

	// Started and InPool hold the ini strings in force after start-up and in the pool that answered. Listen is that
	// pool's address, as its listen line has it.
	Started, InPool map[string]string
	Listen          string

	// Advised holds the value to write for each size that has to rise. For a size that it lacks, a rule advises twice
	// the present one.
	Advised map[string]string

	// JIT is nil if OPcache reports nothing about the JIT, as before PHP 8.
	JIT *LiveJIT
	// Extensions names the loaded extensions, Zend extensions included, as PHP spells them. It is nil if they are not known.
	Extensions []string
	// ExtensionSettings holds the running values of xdebug.mode and pcov.enabled. For xdebug.mode it is the mode
	// in force, which the variable XDEBUG_MODE can override.
	ExtensionSettings map[string]string
}

// LiveJIT is the "jit" part of opcache_get_status.
type LiveJIT struct {
	Enabled bool  // it was set up as PHP started
	On      bool  // it compiles code in the pool that answered
	Buffer  Usage // in bytes
}

// Usage is how much of a limit is taken.
type Usage struct{ Used, Limit int64 }

// LiveOPcache is the state of a running OPcache. Memory, which leaves out what is wasted, and Interned are in bytes.
type LiveOPcache struct {
	Memory, Interned, Keys    Usage
	OOMRestarts, HashRestarts int64
	Full, RestartPending      bool
}

// LiveAPCu is the state of a running APCu, with sizes in bytes.
type LiveAPCu struct {
	Memory           Usage
	LargestFreeBlock int64
	Expunges         int64
	Slots, Entries   int64 // of its hash table; 0 if they are not known
}

// nearlySpent starts at 90%, where one more plugin or release is enough to use up the rest.
func (u Usage) nearlySpent() bool { return u.Limit > 0 && u.Used*10 >= u.Limit*9 }

func (u Usage) free() int64 { return u.Limit - u.Used }

func (u Usage) inBytes() string { return size(u.Used) + " of " + size(u.Limit) }

// onServer reports what the figures show, at the line that sets the directive if there is one.
func (p *pass) onServer(directive, message, advice string) *Finding {
	if a := p.atStartup(directive); a != nil {
		return p.onValue(a, message, advice)
	}
	return p.report(directives.Place{}, directive, message, advice)
}

// raise says what to set. OPcache's sizes are named together, since its strings and keys come out of its memory.
func (p *pass) raise(directive string, limit int64) string {
	advised := p.in.Live.Advised
	settings := []string{directive + "=" + cmp.Or(advised[directive], p.doubled(directive, limit))}
	opcacheSizes := []string{opcacheMemory, opcacheInterned, opcacheKeys}
	for _, other := range opcacheSizes {
		if other != directive && advised[other] != "" && slices.Contains(opcacheSizes, directive) {
			settings = append(settings, other+"="+advised[other])
		}
	}
	return "set " + strings.Join(settings, " and ") + ", then restart PHP"
}

// doubled gives twice a limit, and at least the default. A cache that has run out cannot tell how much it lacks.
func (p *pass) doubled(directive string, limit int64) string {
	d, known := directives.Lookup(directive, p.Target)
	if !known {
		return fmt.Sprint(2 * limit)
	}
	return d.Spell(min(max(2*limit, d.Read(d.Default, p.Target).Int), d.Max))
}

// howOften words a count, and reports whether it is less than one a day.
func (live *Live) howOften(count int64) (words string, rare bool) {
	const hour, day = 60 * 60, 24 * 60 * 60
	words = fmt.Sprintf("%d times", count)
	if count == 1 {
		words = "once"
	}
	switch uptime := live.UptimeSeconds; {
	case uptime >= 2*day:
		words += fmt.Sprintf(" in %d days", uptime/day)
	case uptime >= 2*hour:
		words += fmt.Sprintf(" in %d hours", uptime/hour)
	}
	return words, count*day < live.UptimeSeconds
}

// exampleOPcache is a cache of the default size that is about half used, after a change.
func exampleOPcache(change func(*LiveOPcache)) *Live {
	cache := &LiveOPcache{Memory: Usage{60 * megabyte, 128 * megabyte}, Interned: Usage{5 * megabyte, 8 * megabyte}, Keys: Usage{3000, 16229}}
	change(cache)
	return &Live{OPcache: cache}
}

// healthyServer is the good example of every rule that needs a server.
func healthyServer() Example {
	live := exampleOPcache(func(*LiveOPcache) {})
	live.APCu = &LiveAPCu{Memory: Usage{12 * megabyte, 32 * megabyte}, LargestFreeBlock: 19 * megabyte}
	live.Realpath = &Usage{200 * kilobyte, 4 * megabyte}
	return Example{Text: "opcache.memory_consumption=128\napc.shm_size=32M", Given: "Each cache is at most two thirds used, and has never been emptied.", Live: live}
}
