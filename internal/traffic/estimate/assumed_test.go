package estimate

import (
	"slices"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
)

func TestOneRequestInAHundredGivesTheApplicationAway(t *testing.T) {
	for others, want := range map[int]string{99: "the profile of wordpress", 100: "a generic profile"} {
		entries := append(slices.Repeat([]string{"200 /"}, others), "200 /wp-login.php")
		if note := estimate(t, "", directives.Target{}, entries...).Notes[0]; !strings.Contains(note, want) {
			t.Errorf("among %d other requests: %q, want %q", others, note, want)
		}
	}
}

func TestAPageThatWasNotFoundRanPHPUnlessItIsABareScript(t *testing.T) {
	for url, want := range map[string]int{"/gone": 2, "/index.php?page=gone": 2, "/index.php/gone": 2, "/gone.php": 1} {
		if w := estimate(t, "", directives.Target{}, "200 /", "404 "+url); len(w.Routes) != want {
			t.Errorf("%s: got %d routes, want %d", url, len(w.Routes), want)
		}
	}
}
