package estimate

import (
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/testkit/sourcetree"
)

func TestTheCountsOfAScript(t *testing.T) {
	const source = "<?php /** Doc. */ function a() { return ['k' => 1]; } class B { function c() {} }\n"
	app, err := Open(t.Context(), sourcetree.Unpack(t, "-- index.php --\n"+source), directives.Target{})
	if err != nil {
		t.Fatal(err)
	}
	scripts, _, err := app.Survey(t.Context(), []Kind{{URL: "/", Requests: 1}})
	if err != nil {
		t.Fatal(err)
	}
	got := scripts[0].Counts
	if got.Files != 1 || got.SourceBytes != int64(len(source)) || got.Functions != 2 || got.Pairs != 1 || got.DocBytes != int64(len("/** Doc. */")) {
		t.Errorf("got %+v", got)
	}
}
