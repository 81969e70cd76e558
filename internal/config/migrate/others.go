package migrate

import "path"

const plainMB = "In MB, with no suffix."

func eAccelerator() accelerator {
	return accelerator{"eAccelerator", "eaccelerator.", map[string]conversion{
		"enable":      opcodesOn,
		"shm_size":    megabytesTo("opcache.memory_consumption", megabyte, plainMB),
		"check_mtime": timestamps,
		"optimizer":   optimizer,
		"filter":      blacklistOf(" ", fromGlob),
		"cache_dir":   cacheFolder,
		"shm_only":    dropped("OPcache writes to disk only if opcache.file_cache names a folder."),
		"log_file":    textTo("opcache.error_log", ""),
		"debug":       dropped("opcache.log_verbosity_level is the nearest: 1 logs errors, 4 everything."),
		"allowed_admin_path": textTo("opcache.restrict_api",
			"One path prefix, not a list. Scripts outside it can no longer invalidate cached files."),
		"shm_ttl":          dropped(noEviction),
		"shm_prune_period": dropped(noEviction),
	}}
}

func xCache() accelerator {
	const idleTime = "APCu has no default or maximum lifetime: pass one to apcu_store(). apc.ttl only lets idle entries be evicted."
	return accelerator{"XCache", "xcache.", map[string]conversion{
		"cacher":    opcodesOn,
		"size":      megabytesTo("opcache.memory_consumption", 1, plainMB),
		"count":     dropped("OPcache has one cache for all workers."),
		"slots":     keyLimit,
		"stat":      timestamps,
		"optimizer": optimizer,
		"readonly_protection": dropped(
			"opcache.protect_memory is the nearest, but it is a slow aid to debugging and not meant for production."),
		"ttl":         dropped(noEviction),
		"gc_interval": dropped(noEviction),
		"var_size": func(m *migration, old Old) {
			m.setSwitch(old, "apc.enabled", m.number(old) > 0, "")
			if m.number(old) > 0 {
				megabytesTo("apc.shm_size", 1, "Code that calls xcache_get() and the like must call apcu_fetch() and the like.")(m, old)
			}
		},
		"var_slots":  numberTo("apc.entries_hint", ""),
		"var_ttl":    dropped(idleTime),
		"var_maxttl": dropped(idleTime),
		"mmap_path":  fileMask,
	}}
}

func winCache() accelerator {
	return accelerator{"WinCache", "wincache.", map[string]conversion{
		"ocenabled":    opcodesOn,
		"enablecli":    switchTo("opcache.enable_cli", "apc.enable_cli"),
		"ocachesize":   megabytesTo("opcache.memory_consumption", megabyte, plainMB),
		"filecount":    keyLimit,
		"internedsize": megabytesTo("opcache.interned_strings_buffer", megabyte, plainMB),
		"chkinterval":  checkInterval,
		"ignorelist":   blacklistOf("|", fromFileName),
		"debuglevel":   dropped("opcache.log_verbosity_level is the nearest: 1 logs errors, 4 everything."),
		"ttlmax":       dropped(noEviction),
		"ucenabled":    switchTo("apc.enabled"),
		"ucachesize":   megabytesTo("apc.shm_size", megabyte, "It needs its suffix. Code that calls wincache_ucache_get() and the like must call apcu_fetch() and the like."),
		"maxfilesize":  dropped("It limits WinCache's cache of file contents, which OPcache does not have."),
	}}
}

func opcodesOn(m *migration, old Old) { enableOpcodes(m, old, m.isOn(old)) }

func enableOpcodes(m *migration, old Old, on bool) {
	comment := ""
	if !on {
		comment = "Scripts were not cached before either. Unless that was on purpose, write 1."
	}
	m.setSwitch(old, "opcache.enable", on, comment)
}

func checkInterval(m *migration, old Old) {
	seconds := m.number(old)
	if seconds <= 0 {
		m.setSwitch(old, "opcache.validate_timestamps", false,
			"An interval of 0 meant never; opcache.revalidate_freq=0 would mean always. Reload PHP at each deploy.")
		return
	}
	m.setSwitch(old, "opcache.validate_timestamps", true, "")
	m.setNumber(old, "opcache.revalidate_freq", seconds, "")
}

// cacheFolder leaves the choice to the user: whoever can write to a file cache can run code as the site.
func cacheFolder(m *migration, old Old) {
	reason := "Shared memory is enough except under plain CGI. For a copy on disk, set opcache.file_cache to a folder that only PHP's user can write"
	if dir := path.Dir(path.Clean(old.Value)); dir == "/tmp" || dir == "/var/tmp" {
		reason += ", which rules out " + dir
	}
	m.drop(old, reason+".")
}
