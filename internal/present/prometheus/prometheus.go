// Package prometheus writes a reading in the text format of Prometheus.
package prometheus

import (
	"fmt"
	"io"
	"strings"

	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/rules"
)

// metrics writes Prometheus's text format. Every sample has the pool's address as a label.
type metrics struct {
	w       io.Writer
	address string
}

func (m metrics) family(name, help string) {
	kind := "gauge"
	if strings.HasSuffix(name, "_total") {
		kind = "counter"
	}
	fmt.Fprintf(m.w, "# HELP apctune_%s %s\n# TYPE apctune_%s %s\n", name, help, name, kind)
}

// sample takes its labels as names and values in turn.
func (m metrics) sample(name string, value int64, labels ...string) {
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)
	labels = append([]string{"address", m.address}, labels...)
	var pairs []string
	for i := 0; i < len(labels); i += 2 {
		pairs = append(pairs, labels[i]+`="`+escape.Replace(strings.ToValidUTF8(labels[i+1], "\uFFFD"))+`"`)
	}
	fmt.Fprintf(m.w, "apctune_%s{%s} %d\n", name, strings.Join(pairs, ","), value)
}

func (m metrics) single(name, help string, value int64) {
	m.family(name, help)
	m.sample(name, value)
}

func flag(on bool) int64 {
	if on {
		return 1
	}
	return 0
}

// Write prints the figures, and the number of findings of each severity.
func Write(w io.Writer, s *live.Status, healthy bool, findings []rules.Finding) {
	m := metrics{w, s.Address}
	m.family("php_info", "The versions that are running.")
	m.sample("php_info", 1, "php", s.Target.PHP.String(), "apcu", s.Target.APCu.String())
	m.single("healthy", "Whether the verdict on the caches is healthy.", flag(healthy))
	m.single("opcache_up", "Whether OPcache's figures could be read.", flag(s.OPcache != nil))
	if s.OPcache != nil {
		m.opcache(s.OPcache)
	}
	m.single("apcu_up", "Whether APCu's figures could be read.", flag(s.APCu != nil))
	if s.APCu != nil {
		m.apcu(s.APCu)
	}
	if r := s.Realpath; r != nil {
		m.single("realpath_memory_bytes", "The limit of each worker's realpath cache.", r.MemoryBytes)
		m.single("realpath_used_bytes", "Realpath cache memory in use, in the worker that answered.", r.UsedBytes)
		m.single("realpath_entries", "Realpath cache entries, in the worker that answered.", r.Entries)
	}
	counts := map[rules.Severity]int64{}
	for _, finding := range findings {
		counts[finding.Severity]++
	}
	m.family("findings", "Findings about this pool.")
	for _, severity := range []rules.Severity{rules.Error, rules.Warning, rules.Note} {
		m.sample("findings", counts[severity], "severity", severity.String())
	}
}

func (m metrics) opcache(o *live.OPcache) {
	m.single("opcache_memory_bytes", "Shared memory that is really mapped, without the JIT's buffer.", o.MemoryBytes)
	m.single("opcache_used_bytes", "Memory taken by scripts, the key table and the interned buffer.", o.UsedBytes)
	m.single("opcache_free_bytes", "Memory left for more scripts.", o.FreeBytes)
	m.single("opcache_wasted_bytes", "Memory held by old copies of changed files.", o.WastedBytes)
	m.single("opcache_interned_bytes", "The size of the interned strings buffer.", o.InternedBytes)
	m.single("opcache_interned_used_bytes", "The part of that buffer in use, with its index.", o.InternedUsedBytes)
	m.single("opcache_jit_bytes", "The size of the JIT's buffer.", o.JITBytes)
	m.single("opcache_jit_used_bytes", "The part of that buffer in use.", o.JITUsedBytes)
	m.single("opcache_entries", "Cached scripts.", o.Entries)
	m.single("opcache_keys", "Keys in use.", o.Keys)
	m.single("opcache_max_keys", "The size of the key table.", o.MaxKeys)
	m.single("opcache_full", "Whether the cache has stopped storing scripts.", flag(o.Full))
	m.single("opcache_restart_pending", "Whether a restart is waiting for requests to end.", flag(o.RestartPending))
	m.single("opcache_hits_total", "Includes served from the cache. A restart resets it.", o.Hits)
	m.single("opcache_misses_total", "Includes that were compiled. A restart resets it.", o.Misses)
	m.family("opcache_restarts_total", "Times that the cache was emptied.")
	m.sample("opcache_restarts_total", o.OOMRestarts, "cause", "memory")
	m.sample("opcache_restarts_total", o.HashRestarts, "cause", "keys")
	m.sample("opcache_restarts_total", o.ManualRestarts, "cause", "manual")
}

func (m metrics) apcu(a *live.APCu) {
	m.single("apcu_memory_bytes", "Shared memory that is really mapped.", a.MemoryBytes)
	m.single("apcu_used_bytes", "Memory taken by entries and the slot table.", a.UsedBytes)
	m.single("apcu_free_bytes", "Memory that is free, in all blocks together.", a.FreeBytes)
	m.single("apcu_free_blocks", "Separate blocks of free memory.", a.FreeBlocks)
	m.single("apcu_largest_free_block_bytes", "The largest of them.", a.LargestFreeBlock)
	m.single("apcu_entries", "Entries, expired ones included.", a.Entries)
	m.single("apcu_hits_total", "Fetches that found their key. A wipe resets it.", a.Hits)
	m.single("apcu_misses_total", "Fetches that did not. A wipe resets it.", a.Misses)
	m.single("apcu_expunges_total", "Times that the cache was wiped for lack of room.", a.CacheFull)
}
