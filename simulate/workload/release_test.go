package workload

import (
	"slices"
	"testing"
	"time"

	"github.com/apctune/apctune/directives"
)

func TestWithReleases(t *testing.T) {
	w := &Workload{
		Files:  []File{{Path: "/srv/app/index.php"}, {Path: "/srv/app/lib/a.php", Parents: []uint32{0}}},
		Routes: []Route{{Files: []uint32{0, 1}}},
		Events: []Event{{Time: 100}, {Time: 170}, {Time: 171, Kind: Change, ID: 1}},
	}
	first, release := w.Events[0], Event{Time: 160, Kind: Release}
	for how, want := range map[directives.Deploy][]Event{
		directives.Container: {first, release, {160, 0, Restart}, {170, 0, Request}, {171, 1, Change}},
		directives.InPlace:   {first, release, {160, 0, Change}, {160, 1, Change}, {170, 0, Request}, {171, 1, Change}},
		directives.Symlink:   {first, release, {170, 1, Request}, {171, 3, Change}},
	} {
		got, err := w.WithReleases(time.Minute, how)
		if err != nil || !slices.Equal(got.Events, want) {
			t.Fatalf("%s: got %v, %v", how, got.Events, err)
		}
		if how == directives.Symlink {
			if f := got.Files[3]; f.Path != "/srv/app/release-160/lib/a.php" || f.Parents[0] != 2 || f.Content != got.Files[1].Content {
				t.Errorf("the copy is %+v", f)
			}
		}
	}
	if len(w.Files) != 2 || w.Files[0].Content != "" {
		t.Error("the original was changed")
	}
	w.Events[2].Time = 1 << 31
	if _, err := w.WithReleases(time.Second, directives.InPlace); err == nil {
		t.Error("two billion deploys must be refused")
	}
}
