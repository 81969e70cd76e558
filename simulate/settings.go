package simulate

import (
	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/workload"
)

// Settings lists the target's directives that change a forecast for this workload, each engine's size first.
func (s *Simulator) Settings(target directives.Target) []string {
	var names []string
	values := directives.Defaults(target)
	for _, engine := range s.Engines(target) {
		for _, name := range settingsOf(engine) {
			if values.Has(name) {
				names = append(names, name)
			}
		}
	}
	return names
}

func settingsOf(engine workload.Engine) []string {
	switch engine {
	case workload.APC:
		return []string{"apc.shm_size", "apc.shm_strings_buffer", "apc.num_files_hint", "apc.user_entries_hint", "apc.ttl",
			"apc.user_ttl", "apc.stat", "apc.max_file_size", "apc.file_update_protection", "apc.filters", "apc.cache_by_default",
			"apc.enabled", "apc.enable_cli"}
	case workload.APCu:
		return []string{"apc.shm_size", "apc.entries_hint", "apc.ttl", "apc.smart", "apc.enabled", "apc.enable_cli"}
	}
	return []string{"opcache.memory_consumption", "opcache.interned_strings_buffer", "opcache.max_accelerated_files",
		"opcache.max_wasted_percentage", "opcache.max_file_size", "opcache.validate_timestamps", "opcache.revalidate_freq",
		"opcache.revalidate_path", "opcache.file_update_protection", "opcache.blacklist_filename", "opcache.jit",
		"opcache.jit_buffer_size", "opcache.jit_max_root_traces",
		"opcache.preload", "opcache.file_cache", "opcache.file_cache_only", "opcache.enable", "opcache.enable_cli"}
}
