package ensemble

import "testing"

func TestRange(t *testing.T) {
	for want, counts := range map[[2]int64][]int64{
		{18, 18}:    {18, 18, 18},
		{3, 40}:     {40, 3, 9},
		{769, 1312}: {999, 1009},
		{86, 172}:   {99, 149},
		{0, 1}:      {0, 1},
	} {
		if got := Range(counts); got != want {
			t.Errorf("%v gave %v, want %v", counts, got, want)
		}
	}
}
