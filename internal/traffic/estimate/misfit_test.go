package estimate

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/testkit/sourcetree"
)

func TestFitOfALog(t *testing.T) {
	wordPress := sourcetree.Unpack(t, "-- index.php --\n-- wp-settings.php --\n-- wp-content/a.css --\n")
	plain := sourcetree.Unpack(t, "-- index.php --\n-- assets/a.css --\n")
	times := func(n int, entry string) []string { return slices.Repeat([]string{entry}, n) }
	pages := times(20, "200 /index.php?title=Page")
	for name, c := range map[string]struct {
		docroot        string
		entries        []string
		refusal, doubt string
	}{
		"another application":      {wordPress, times(1, "200 /load.php"), "those of mediawiki", ""},
		"a known application":      {plain, times(5, "200 /wp-json/posts"), "those of wordpress", ""},
		"mostly other scripts":     {plain, times(21, "200 /shop.php"), "such as /shop.php", ""},
		"other static files":       {wordPress, times(5, "200 /build/a.css"), "that is wordpress", ""},
		"some other scripts":       {plain, times(2, "200 /forum/view.php"), "", "such as /forum/view.php"},
		"assets that are built":    {plain, times(5, "200 /build/a.css"), "", "such as /build/a.css"},
		"assets under a prefix":    {plain, times(5, "200 /site/assets/a.css"), "", ""},
		"a scanner":                {plain, times(99, "404 /wp-login.php"), "", ""},
		"a scanner, redirected":    {plain, times(99, "302 /wp-login.php"), "", ""},
		"a section that looks odd": {plain, times(99, "200 /administrator/node"), "", ""},
		"its own log":              {wordPress, times(5, "200 /wp-content/a.css"), "", ""},
	} {
		w, err := tryEstimate(t, c.docroot, directives.Target{}, slices.Concat(pages, c.entries)...)
		switch {
		case c.refusal != "":
			if !errors.Is(err, ErrMisfit) || !strings.Contains(err.Error(), c.refusal) {
				t.Errorf("%s: error %v, want %q", name, err, c.refusal)
			}
		case err != nil:
			t.Errorf("%s: %v", name, err)
		case (c.doubt == "") != (len(w.LowerBounds) == 0) || !strings.Contains(strings.Join(w.LowerBounds, ""), c.doubt):
			t.Errorf("%s: lower bounds %q, want %q", name, w.LowerBounds, c.doubt)
		}
	}
}
