package filters

import "testing"

func TestOnlySlowMatchesAddUp(t *testing.T) {
	var set Set
	for range 5_000_000 {
		if set.overspent(usualMatch) {
			t.Fatal("usual matches were stopped")
		}
	}
	slow := 1
	for !set.overspent(matchTimeout) {
		slow++
	}
	if slow != 21 {
		t.Errorf("stopped at slow match %d, want 21", slow)
	}
}
