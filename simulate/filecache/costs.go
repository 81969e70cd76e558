package filecache

import (
	"time"

	"github.com/apctune/apctune/simulate/workload"
)

// CPU time in a fresh php-cgi 8.2 process, in nanoseconds. The costs follow the size of the compiled script, not of
// its source, since comments cost next to nothing. Their ratios carry over to other machines better than the times.
const (
	compilePerByte  = 13.0 // parse and compile, with no optimiser
	optimisePerByte = 13.0 // optimise, and copy into a cache
	writePerByte    = 4.5  // write a cache file
	loadPerByte     = 5.4  // read a cache file, check it and fix its pointers

	// A workload does not say how long its code runs. These are typical of WordPress and MediaWiki.
	startUp    = 20 * time.Millisecond
	runPerByte = 10.0
)

// Sizes on PHP 8.2.
const (
	scriptOverhead   = 1000 // with bytesPerSource, the compiled size of a script that was not measured on OPcache
	bytesPerSource   = 2.3
	ownStringsFactor = 1.3 // a cache file holds the strings that shared memory would intern
	diskBlock        = 4096
)

func compiledBytes(file workload.File, engine workload.Engine) float64 {
	if engine != workload.OPcache || file.CachedBytes == 0 {
		return scriptOverhead + bytesPerSource*float64(file.SourceBytes)
	}
	return float64(file.CachedBytes)
}

func diskBytes(file workload.File, engine workload.Engine) int64 {
	size := file.UninternedBytes
	if size == 0 {
		size = int64(ownStringsFactor * compiledBytes(file, engine))
	}
	return (size + diskBlock - 1) / diskBlock * diskBlock
}
