package opcache

// closeCounters adds to the totals the figures that a restart would zero.
func (c *cache) closeCounters() {
	r := &c.result
	r.Misses += c.total.compiles - c.atRestart.compiles
	if c.full {
		r.SecondsFull += c.now - c.fullSince
	} else {
		r.Misses -= c.total.blacklisted - c.atRestart.blacklisted
	}
	c.atRestart = c.total
	if c.losses > 0 {
		r.PeakBytes = max(r.PeakBytes, c.Memory-c.free)
		r.PeakKeys = max(r.PeakKeys, c.keys)
		r.PeakInternedBytes = max(r.PeakInternedBytes, c.strings.used)
		r.InternedOverflowed = r.InternedOverflowed || c.strings.full
	}
}

func (c *cache) finish() Result {
	c.closeCounters()
	r, total := c.result, c.total
	r.Hits, r.Compiles, r.BlacklistMisses = total.hits, total.compiles, total.blacklisted
	r.FailedStores, r.FileCacheHits = total.failed, total.fromFileCache
	r.MissCPUSeconds = float64(total.compiledBytes-total.storedBytes)*compileSecondsPerByte + float64(total.storedBytes)*storeSecondsPerByte
	if c.Disabled || c.FileCacheOnly {
		r.PeakBytes, r.PeakInternedBytes, r.InternedOverflowed = 0, 0, false
		return r
	}
	r.FullAtEnd, r.RestartPending = c.full, c.pending != noRestart
	r.Keys, r.MaxKeys, r.TableBytes = c.keys, c.maxKeys, c.build.constants.TableBytes(c.MaxFiles)
	r.JITScriptBytes = c.jitBytes
	r.UsedBytes, r.FreeBytes, r.WastedBytes = c.Memory-c.free-c.wasted, c.free, c.wasted
	r.InternedFreeBytes = c.strings.room - c.strings.used
	r.InternedUsedBytes = c.InternedBuffer - r.InternedFreeBytes
	r.Entries = c.workload.Header.PreloadKeys
	for _, s := range c.scripts {
		if s.keyed {
			r.Entries++
		}
	}
	return r
}
