package estimate

import (
	"os"
	"testing"

	"github.com/apctune/apctune/directives"
)

// BenchmarkSite compares the first copy of an application with a further one, whose files are read but not scanned.
func BenchmarkSite(b *testing.B) {
	docroot := "/usr/share/mediawiki"
	if _, err := os.Stat(docroot); err != nil {
		b.Skip("needs Debian's package mediawiki")
	}
	estimate := func(b *testing.B, opener *Opener) {
		b.Helper()
		app, err := opener.Open(b.Context(), docroot, directives.Target{})
		if err == nil {
			_, err = app.WithoutLog(b.Context())
		}
		if err != nil {
			b.Fatal(err)
		}
	}
	b.Run("first", func(b *testing.B) {
		for b.Loop() {
			estimate(b, new(Opener))
		}
	})
	b.Run("copy", func(b *testing.B) {
		var opener Opener
		estimate(b, &opener)
		for b.Loop() {
			estimate(b, &opener)
		}
	})
}
