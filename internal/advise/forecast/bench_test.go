package forecast

import (
	"fmt"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/testkit/generate"
	"github.com/apctune/apctune/simulate"
	"github.com/apctune/apctune/simulate/tune"
	"github.com/apctune/apctune/simulate/workload"
)

func benchmarkSweep(b *testing.B, build func(int) *workload.Workload, name, format string, step int) {
	var candidates []simulate.Candidate
	for i := 1; i <= 16; i++ {
		values, err := directives.Defaults(directives.Target{}).With(name, fmt.Sprintf(format, i*step))
		if err != nil {
			b.Fatal(err)
		}
		candidates = append(candidates, simulate.Candidate{Values: values})
	}
	for _, events := range []int{1_000_000, 10_000_000} {
		b.Run(fmt.Sprint(events), func(b *testing.B) {
			w := build(events)
			for b.Loop() {
				s, err := simulate.New(w)
				if err == nil {
					_, err = s.RunAll(b.Context(), candidates)
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkSixteenOPcacheSizes(b *testing.B) {
	benchmarkSweep(b, generate.Traffic, "opcache.memory_consumption", "%d", 32)
}

func BenchmarkSixteenAPCuSizes(b *testing.B) {
	benchmarkSweep(b, generate.UserCache, "apc.shm_size", "%dM", 16)
}

func BenchmarkTune(b *testing.B) {
	s, err := simulate.New(generate.Traffic(1_000_000))
	for err == nil && b.Loop() {
		_, err = tune.Run(b.Context(), s, simulate.Candidate{Values: directives.Defaults(directives.Target{})}, tune.Options{Headroom: tune.DefaultHeadroom})
	}
	if err != nil {
		b.Fatal(err)
	}
}
