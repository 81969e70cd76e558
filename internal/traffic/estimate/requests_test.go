package estimate

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/testkit/sourcetree"
)

// The limits are those of "Limits" in docs/estimates.md.
func TestRequestsForScriptsThatAreNotThere(t *testing.T) {
	root := sourcetree.Unpack(t, "-- index.php --\n<?php\n")
	for percent, want := range map[int]string{2: "fits", 3: "lower bound", 50: "lower bound", 51: "refused"} {
		entries := slices.Concat(slices.Repeat([]string{"200 /"}, 100-percent), slices.Repeat([]string{"200 /other.php"}, percent))
		w, err := tryEstimate(t, root, directives.Target{}, entries...)
		got := "fits"
		switch {
		case errors.Is(err, ErrMisfit):
			got = "refused"
		case err != nil:
			t.Fatal(err)
		case len(w.LowerBounds) > 0:
			got = "lower bound"
		}
		if got != want {
			t.Errorf("%d%% of the requests: got %q, want %q", percent, got, want)
		}
	}
}

func TestTheBusiestScriptStandsInForAMissingOneThatAnswered(t *testing.T) {
	root := sourcetree.Unpack(t, "-- busy.php --\n<?php\n-- rare.php --\n<?php\n")
	if w := estimate(t, root, directives.Target{}, "200 /busy.php", "200 /answered.php", "404 /probed.php"); len(w.Routes) != 2 {
		t.Errorf("routes: %+v", w.Routes)
	}
	app, err := Open(t.Context(), root, directives.Target{})
	if err != nil {
		t.Fatal(err)
	}
	w, routeOfKind, err := app.Workload(t.Context(), []Kind{{URL: "/answered.php", Requests: 1}, {URL: "/busy.php", Requests: 9}, {URL: "/rare.php", Requests: 1}})
	if err != nil {
		t.Fatal(err)
	}
	if got := w.Files[w.Routes[routeOfKind[0]].Files[0]].Path; got != root+"/busy.php" {
		t.Errorf("%s stands in", got)
	}
}

func TestHostsCountWithoutWWWAndFromAHundredthOfTheRequests(t *testing.T) {
	app, err := Open(t.Context(), "", directives.Target{})
	if err != nil {
		t.Fatal(err)
	}
	var kinds []Kind
	for host, requests := range map[string]int{"shop.example": 500, "www.shop.example": 481, "blog.example": 10, "stray.example": 9} {
		kinds = append(kinds, Kind{Host: host, URL: "/", Requests: requests})
	}
	w, _, err := app.Workload(t.Context(), kinds)
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(strings.Join(w.Notes, "\n"), "names 2 hosts") {
		t.Errorf("notes: %q", w.Notes)
	}
}
