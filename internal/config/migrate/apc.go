package migrate

import (
	"slices"
	"strings"
)

func apc(all []Old) accelerator {
	const uploads = "Upload progress is part of PHP now: see session.upload_progress.enabled."
	opcodes := opcodeSwitch(all)
	return accelerator{"APC", "apc.", map[string]conversion{
		"enabled": func(m *migration, old Old) {
			opcodes(m, old)
			switchTo("apc.enabled")(m, old)
		},
		"enable_opcode_cache": opcodes,
		"cache_by_default":    opcodes,
		"enable_cli":          switchTo("opcache.enable_cli", "apc.enable_cli"),
		"shm_size": func(m *migration, old Old) {
			megabytesTo("opcache.memory_consumption", 1, "Scripts now have a cache of their own. Its size is in MB, with no suffix.")(m, old)
			megabytesTo("apc.shm_size", 1, "It now holds user entries only, so it may need far less.")(m, old)
		},
		"shm_segments":           dropped("The memory is mapped in one piece."),
		"shm_strings_buffer":     megabytesTo("opcache.interned_strings_buffer", 1, plainMB),
		"num_files_hint":         keyLimit,
		"user_entries_hint":      numberTo("apc.entries_hint", "Renamed: APCu ignores the old name."),
		"user_ttl":               numberTo("apc.ttl", "In APCu, apc.ttl is for user entries, and apc.user_ttl is ignored."),
		"ttl":                    dropped("In APC it was for scripts; in APCu the same name is for user entries. " + noEviction),
		"stat":                   timestamps,
		"max_file_size":          maxFileSize,
		"file_update_protection": numberTo("opcache.file_update_protection", ""),
		"filters":                blacklistOf(",", fromRegexp),
		"gc_ttl":                 numberTo("apc.gc_ttl", ""),
		"mmap_file_mask":         fileMask,
		"preload_path":           textTo("apc.preload_path", "It loads data into APCu, and is unrelated to opcache.preload."),
		"coredump_unmap":         switchTo("apc.coredump_unmap"),
		"slam_defense":           slamDefense,
		"use_request_time":       requestTime,
		"serializer":             serializer,
		"entries_hint":           numberTo("apc.entries_hint", ""),
		"smart":                  numberTo("apc.smart", ""),
		"rfc1867":                dropped(uploads),
		"rfc1867_prefix":         dropped(uploads),
		"rfc1867_name":           dropped(uploads),
		"rfc1867_freq":           dropped(uploads),
		"rfc1867_ttl":            dropped(uploads),
	}}
}

// opcodeSwitch lets the first switch that kept APC from caching scripts decide opcache.enable, or else the first switch.
func opcodeSwitch(all []Old) conversion {
	optsIn := slices.ContainsFunc(all, func(old Old) bool {
		return old.Name == "apc.filters" && strings.Contains(","+old.Value, ",+")
	})
	return func(m *migration, old Old) {
		stopsCaching := func(old Old) bool {
			isSwitch := old.Name == "apc.enabled" || old.Name == "apc.enable_opcode_cache" || old.Name == "apc.cache_by_default" && !optsIn
			return isSwitch && old.obstacle == "" && !m.isOn(old)
		}
		switch off := slices.IndexFunc(all, stopsCaching); {
		case old.Name == "apc.cache_by_default" && optsIn && !m.isOn(old):
			m.drop(old, "OPcache cannot cache chosen scripts only: it caches all that its blacklist does not name.")
		case off < 0 || all[off] == old:
			enableOpcodes(m, old, off < 0)
		case old.Name != "apc.enabled":
			m.drop(old, "opcache.enable already follows "+all[off].Name+".")
		}
	}
}

func maxFileSize(m *migration, old Old) {
	if n := m.number(old); n >= megabyte {
		m.setNumber(old, "opcache.max_file_size", n, "Larger scripts are compiled on every request. OPcache's default, 0, has no limit.")
	} else {
		m.drop(old, "This limit would keep ordinary scripts out of the cache. OPcache has no limit by default.")
	}
}

func slamDefense(m *migration, old Old) {
	comment := ""
	if m.isOn(old) {
		comment = "Turned off, as in APCu since 5.1.14: it makes stores fail without a message."
	}
	m.setSwitch(old, "apc.slam_defense", false, comment)
}

func requestTime(m *migration, old Old) {
	comment := ""
	if m.isOn(old) {
		comment = "Nothing expires during a long-running script. APCu's default is 0 since 5.1.19."
	}
	m.setSwitch(old, "apc.use_request_time", m.isOn(old), comment)
}

func serializer(m *migration, old Old) {
	switch old.Value {
	case "php":
		m.set(old, "apc.serializer", old.Value, "")
	case "igbinary", "msgpack":
		m.set(old, "apc.serializer", old.Value, "Its extension must be loaded too.")
	default:
		m.drop(old, "APCu has its own default serializer.")
	}
}
