package opcache

import "github.com/apctune/apctune/directives/layout"

// include follows persistent_compile_file in ZendAccelerator.c.
func (c *cache) include(id uint32) {
	s := &c.scripts[id]
	if s.valid {
		c.addSpelling(id)
		c.validate(id)
	}
	if s.valid {
		c.total.hits++
		return
	}
	c.someUncached = true
	if !c.loadFromFileCache(id) {
		c.compile(id)
	}
}

// addSpelling gives a key to another name that the script is included by. A trace says how many there are, not when
// each is first used, so every use adds one. The _once forms add none until the script is cached.
func (c *cache) addSpelling(id uint32) {
	s := &c.scripts[id]
	if c.RevalidatePath || int(s.extraKeys) >= c.files[id].ExtraKeys {
		return
	}
	c.someUncached = true
	if c.hasKeyLeft() {
		s.extraKeys++
		c.keys++
		c.gains++
	}
}

func (c *cache) hasKeyLeft() bool {
	if c.keys < c.maxKeys {
		return true
	}
	c.result.OutOfKeys = true
	c.setFull()
	c.askForRestart(outOfKeys)
	return false
}

func (c *cache) validate(id uint32) {
	if !c.ValidateTimestamps {
		return
	}
	s := &c.scripts[id]
	due, changed := c.RevalidateFreq == 0 || c.now > s.deadline, s.mtime != c.sources[id].mtime
	switch {
	case due && changed:
		c.invalidate(s)
	case due:
		s.deadline = c.now + c.RevalidateFreq
	case changed:
		c.steadyUntil = min(c.steadyUntil, s.deadline)
	}
}

// invalidate is the only source of waste, and the only way out for a cache that is already full.
func (c *cache) invalidate(s *script) {
	s.valid = false
	c.wasted += s.size
	c.losses++
	switch {
	case c.full && c.keys >= c.maxKeys:
		c.askForRestart(outOfKeys)
	case c.full:
		c.askForRestart(outOfMemory)
	}
}

// loadFromFileCache is the second level. PHP counts a load as a hit, and moves the script to shared memory if it can.
func (c *cache) loadFromFileCache(id uint32) bool {
	src := &c.sources[id]
	if src.fileCache == 0 || c.ValidateTimestamps && src.fileCache != src.mtime {
		return false
	}
	c.total.hits++
	c.total.fromFileCache++
	if !c.FileCacheOnly && (c.full || c.pending != noRestart || !c.store(id, src.fileCache)) {
		c.total.failed++
	}
	return true
}

func (c *cache) compile(id uint32) {
	f, src := &c.files[id], &c.sources[id]
	c.total.compiles++
	c.total.compiledBytes += f.SourceBytes
	closed := c.full || c.pending != noRestart
	switch {
	case c.Disabled:
	case closed && !c.FileCache:
		c.total.failed++
	case src.excluded:
		c.total.blacklisted++
	case c.FileUpdateProtection > 0 && c.now-src.mtime < c.FileUpdateProtection:
		c.steadyUntil = min(c.steadyUntil, c.now)
	case c.MaxFileSize > 0 && f.SourceBytes > c.MaxFileSize:
		c.total.blacklisted++
	default:
		c.keep(id, closed)
	}
}

// keep puts a freshly compiled script in shared memory and in the file cache, as far as each takes it.
func (c *cache) keep(id uint32, closed bool) {
	src := &c.sources[id]
	stored := !c.FileCacheOnly && !closed && c.store(id, src.mtime)
	if !stored && !c.FileCacheOnly {
		c.total.failed++
	}
	if c.FileCache {
		src.fileCache = src.mtime
		c.gains++
	}
	if stored || c.FileCache {
		c.total.storedBytes += c.files[id].SourceBytes
	}
}

// store follows cache_script_in_shared_memory. Strings are interned before the size is known to fit.
func (c *cache) store(id uint32, mtime int64) bool {
	if c.ProcessPerRequest {
		return true // and is gone before it is used again
	}
	if !c.hasKeyLeft() {
		return false
	}
	s := &c.scripts[id]
	if !s.interned {
		s.interned, s.growth = true, c.strings.internFile(&c.files[id])
		c.gains++
	}
	size := c.build.scriptBytes(c.files[id].File) + s.growth
	if !c.allocate(size + layout.ScriptPadding) {
		c.askForRestart(outOfMemory)
		return false
	}
	c.allocateForJIT(c.build.jitBytes(c.files[id].File))
	if !s.keyed {
		c.keys++
	}
	s.valid, s.keyed, s.size, s.mtime = true, true, size, mtime
	s.deadline, s.storedAt, s.stored = c.now+c.RevalidateFreq, c.now, c.gains
	if c.files[id].plainInclude {
		c.addSpelling(id)
	}
	return true
}

// allocate leaves the full flag clear while much is free, so one large script can miss for ever unnoticed.
func (c *cache) allocate(size int64) bool {
	if size > c.free {
		if c.free < minFreeBytes {
			c.setFull()
		}
		return false
	}
	c.free -= size
	c.gains++
	return true
}

// allocateForJIT takes the JIT's counters, which come in small pieces, one for each function. If they do not fit, the
// script stays and the cache is full, but no restart is asked for. They never count as waste.
func (c *cache) allocateForJIT(size int64) {
	taken := min(size, max(c.free, 0))
	c.free -= taken
	c.jitBytes += taken
	if taken < size {
		c.setFull()
	}
}

// link follows zend_accel_inheritance_cache_add. If this is the allocation that fails, no restart is asked for.
func (c *cache) link(id uint32) {
	s := &c.scripts[id]
	if !c.InheritanceCache {
		return
	}
	newest, cached := c.newestAncestor(id)
	if cached && s.linked > newest {
		return
	}
	c.someUncached = true
	if cached && c.allocate(c.files[id].LinkBytes) {
		s.linked = c.gains
	}
}

// newestAncestor tells when the script or a parent was last stored or linked, and whether all of them are cached.
func (c *cache) newestAncestor(id uint32) (newest int64, cached bool) {
	newest = c.scripts[id].stored
	for _, parent := range c.files[id].parents {
		p := &c.scripts[parent]
		if !p.valid || c.files[parent].LinkBytes > 0 && p.linked < p.stored {
			return 0, false
		}
		newest = max(newest, p.stored, p.linked)
	}
	return newest, c.scripts[id].valid
}
