package load

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/apctune/apctune/simulate/workload"
)

// largeVariable lifts usualBounds. Every trace that the format allows must still open for those who have the memory.
const largeVariable = "APCTUNE_LARGE_TRACES"

// usualBounds keep a runaway trace under 1 GB. Files is the most keys that OPcache can have.
var usualBounds = workload.Bounds{Files: 1_048_793, Keys: 5_000_000, KeyBytes: 256 << 20}

func readWithin(ctx context.Context, r io.Reader, bounds workload.Bounds) (*workload.Workload, error) {
	if os.Getenv(largeVariable) != "" {
		return workload.ReadTrace(ctx, r)
	}
	trace, err := workload.ReadTraceWithin(ctx, r, bounds)
	if errors.Is(err, workload.ErrTooLarge) {
		return nil, fmt.Errorf("%w, or set %s=1 to allow several GB of memory", err, largeVariable)
	}
	return trace, err
}
