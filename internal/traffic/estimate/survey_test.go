package estimate

import (
	"fmt"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/testkit/sourcetree"
	"github.com/apctune/apctune/internal/traffic/estimate/model"
)

func TestSurvey(t *testing.T) {
	archive := "-- index.php --\n<?php require __DIR__ . '/lib/used.php';\n-- lib/used.php --\n-- lib/alone/unused.php --\n<?php\n"
	for i := range 10 {
		archive += fmt.Sprintf("-- lib/%d.php --\n-- countries/%[1]d.php --\n<?php return ['a' => 1, 'b' => 2];\n", i)
	}
	root := sourcetree.Unpack(t, archive)
	app, err := Open(t.Context(), root, directives.Target{})
	if err != nil {
		t.Fatal(err)
	}
	scripts, kinds, err := app.Survey(t.Context(), []Kind{{URL: "/", Requests: 1}})
	if err != nil || kinds != 50 {
		t.Fatalf("a site without a log has %d kinds of URL, want 50; %v", kinds, err)
	}
	byPath := map[string]Script{}
	for _, script := range scripts {
		byPath[strings.TrimPrefix(script.Path, root+"/")] = script
	}
	if got, want := byPath["lib/alone/unused.php"].Traits, (model.Traits{Neighbours: model.Level(1.0 / 12)}); got != want {
		t.Errorf("a script alone in its folder has the traits %+v, want %+v", got, want)
	}
	if !byPath["countries/1.php"].Barred || byPath["lib/1.php"].Barred {
		t.Error("only tables far from any code that loads are left out")
	}
}

func TestAFreshCheckoutIsALowerBound(t *testing.T) {
	root := sourcetree.Unpack(t, "-- artisan --\n-- public/index.php --\n-- bootstrap/app.php --\n-- resources/views/home.blade.php --\n<h1>\n")
	w := estimate(t, root, directives.Target{}, "200 /")
	if len(w.LowerBounds) != 1 || !strings.Contains(w.LowerBounds[0], "no compiled views") {
		t.Errorf("lower bounds: %q", w.LowerBounds)
	}
	const view = "resources/views/home.blade.php"
	likely, _ := loaded(w, root)
	most, _ := loaded(w.High, root)
	if likely[view+".compiled"].CachedBytes == 0 || most[view].Path != "" {
		t.Errorf("a view should count once, as compiled: %+v", most)
	}
}
