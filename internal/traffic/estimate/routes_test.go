package estimate

import (
	"fmt"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/testkit/sourcetree"
)

func TestARareURLRunsItsOwnScriptBeyondTheLimitOnRoutes(t *testing.T) {
	root := sourcetree.Unpack(t, "-- index.php --\n<?php\n-- cron.php --\n<?php\n")
	app, err := Open(t.Context(), root, directives.Target{})
	if err != nil {
		t.Fatal(err)
	}
	kinds := []Kind{{URL: "/cron.php", Requests: 1}, {URL: "/index.php?page=rare", Requests: 1}}
	for n := range maxRoutes {
		kinds = append(kinds, Kind{URL: fmt.Sprint("/index.php?page=", n), Requests: 1000 - n})
	}
	w, routeOfKind, err := app.Workload(t.Context(), kinds)
	if err != nil {
		t.Fatal(err)
	}
	if len(w.Routes) != maxRoutes+1 {
		t.Errorf("got %d routes, want %d", len(w.Routes), maxRoutes+1)
	}
	if cron := w.Routes[routeOfKind[0]]; w.Files[cron.Files[0]].Path != root+"/cron.php" {
		t.Errorf("/cron.php takes the route of %s", cron.URL)
	}
	if rare := w.Routes[routeOfKind[1]]; rare.URL != "/index.php?page=0" {
		t.Errorf("a rare URL takes the route of %s, want the commonest of its script", rare.URL)
	}
}

func TestWithoutALogTheEverydayScriptsAreRequested(t *testing.T) {
	root := sourcetree.Unpack(t, "-- index.php --\n<?php\n-- cron.php --\n<?php\n-- install.php --\n<?php\n-- style.css --\n-- lib/a.php --\n<?php\n")
	app, err := Open(t.Context(), root, directives.Target{})
	if err != nil {
		t.Fatal(err)
	}
	w, err := app.WithoutLog(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if len(w.Routes) != 2 || w.Routes[0].URL != "/" || w.Routes[1].URL != "/cron.php" {
		t.Errorf("routes: %+v", w.Routes)
	}
	if len(w.Events) != 8641 || w.Events[8640].Time-w.Events[0].Time != 24*60*60 {
		t.Errorf("got %d requests, want one every 10 seconds for a day", len(w.Events))
	}
}
