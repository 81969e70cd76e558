package model

import (
	"math"
	"testing"
)

// The counts and the bytes are those of the scripts that loaded in fixtures/apps/wordpress.json. WordPress is part of
// the fit, so this guards the formulas and says nothing of their accuracy.
func TestSizesAreNearWhatOPcacheHeld(t *testing.T) {
	got := Fitted.Sizes(Counts{
		Files: 489, Tokens: 1_034_544, Pairs: 22_926, Functions: 6527, DocBytes: 3_878_518, StringBytes: 2_427_880,
		LinkedClasses: 116, LinkedMethods: 1296, InheritedMethods: 2964,
	})
	for name, c := range map[string]struct{ got, measured, allowed float64 }{
		"scripts":          {got.Cached, 22_578_816, 0.03},
		"linked classes":   {got.Link, 678_568, 0.1},
		"interned strings": {got.Interned, 2_717_440, 0.1},
	} {
		if math.Abs(c.got/c.measured-1) > c.allowed {
			t.Errorf("%s: %.0f bytes, and OPcache held %.0f", name, c.got, c.measured)
		}
	}
}
