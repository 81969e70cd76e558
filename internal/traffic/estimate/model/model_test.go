package model

import "testing"

func TestLevels(t *testing.T) {
	for chance, want := range map[float64]int{0: 0, 0.001: 0, 0.25: 14, 0.5: 17, 0.8: 19, 1: 20, 1.5: 20} {
		if got := Level(chance); got != want {
			t.Errorf("Level(%v) = %d, want %d", chance, got, want)
		}
	}
}

func TestSharesRiseWithChanceAndBreadth(t *testing.T) {
	for level := 1; level <= topLevel; level++ {
		lower, higher := Traits{Chance: level - 1, Neighbours: 10}, Traits{Chance: level, Neighbours: 10}
		if Fitted.Share(higher, 30) <= Fitted.Share(lower, 30) || Fitted.Share(higher, 90) < Fitted.Share(higher, 3) {
			t.Errorf("the share falls at level %d", level)
		}
	}
	if got := Fitted.Share(Traits{Chance: Level(0.5), Role: Expected}, 1); got != 0.5 {
		t.Errorf("a script that is expected with a chance of 0.5 has a share of %v", got)
	}
}

func TestNoScriptHasANegativeSize(t *testing.T) {
	if got := Fitted.Sizes(Counts{Files: 1, Tokens: 1_000_000, Pairs: 1_000_000}); got.Cached <= 0 {
		t.Errorf("got %+v", got)
	}
}
