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
