package workload

import "testing"

func TestSitesThatAreVisitedInTurnAreNoReleases(t *testing.T) {
	for name, c := range map[string]struct {
		first, second string
		sites         []Site
		want          int
	}{
		"a releases folder": {first: "/srv/releases/41", second: "/srv/releases/42", want: 1},
		"numbered releases": {first: "/srv/r1", second: "/srv/r2", want: 1},
		"dated releases":    {first: "/srv/2026-01-31", second: "/srv/2026-02-01", want: 1},
		"numbered sites":    {first: "/srv/site1", second: "/srv/site2"},
		"named sites":       {first: "/srv/shop", second: "/srv/blog"},
		"listed sites":      {first: "/srv/v1", second: "/srv/v2", sites: []Site{{Files: []uint32{0}}, {Files: []uint32{1}}}},
	} {
		w := &Workload{
			Files:  []File{{Path: c.first + "/index.php", Content: "same"}, {Path: c.second + "/index.php", Content: "same"}},
			Routes: []Route{{Files: []uint32{0}}, {Files: []uint32{1}}},
			Events: []Event{{Time: 1}, {Time: 2, ID: 1}},
			Sites:  c.sites,
		}
		cured := w.WithResetAtDeploys()
		if w.Deploys() != c.want || len(cured.Events) != 2+c.want || cured.Deploys() != 0 {
			t.Errorf("%s: %d deploys, and then the events %v", name, w.Deploys(), cured.Events)
		}
	}
}
