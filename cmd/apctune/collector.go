package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

// delayCollection lets the heap reach 128 MB before the garbage collector first runs. Nearly all that a replay
// allocates stays in use, so collecting at 4, 8 and 16 MB only costs time. After that run the usual pace holds.
var delayCollection = sync.OnceFunc(func() {
	const firstRunAt = 128 << 20
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	pace, limit := debug.SetGCPercent(-1), debug.SetMemoryLimit(firstRunAt)
	restore := func(struct{}) {
		debug.SetMemoryLimit(limit)
		debug.SetGCPercent(pace)
	}
	// Nothing refers to this object, so the first run frees it.
	runtime.AddCleanup(new([64]byte), restore, struct{}{})
})
