package estimate

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/testkit/sourcetree"
	"github.com/apctune/apctune/internal/traffic/estimate/model"
	"github.com/apctune/apctune/simulate/workload"
)

// graded is an application of 300 classes, of which the first always load, and each further 50 are a branch deeper.
func graded(t *testing.T) string {
	t.Helper()
	var index, classes strings.Builder
	for i := range 300 {
		fmt.Fprintf(&index, "%snew C%d;\n", strings.Repeat("if ($a) ", 2*(i/50)), i)
		fmt.Fprintf(&classes, "-- lib/C%d.php --\n<?php class C%[1]d { function shared() { return $a + $b * 2; } }\n", i)
	}
	return sourcetree.Unpack(t, "-- index.php --\n<?php "+index.String()+classes.String())
}

// The errors in the docs are those of the expected size, so the chosen scripts must add up to it.
func TestScriptsAddUpToTheExpectedSize(t *testing.T) {
	root := graded(t)
	app, err := Open(t.Context(), root, directives.Target{})
	if err != nil {
		t.Fatal(err)
	}
	kinds := []Kind{{URL: "/", Requests: 2}, {URL: "/*", Requests: 1}}
	scripts, breadth, err := app.Survey(t.Context(), kinds)
	if err != nil {
		t.Fatal(err)
	}
	var expected float64
	for _, script := range scripts {
		expected += model.Fitted.Share(script.Traits, breadth) * model.Fitted.Sizes(script.Counts).Code()
	}
	w, _, err := app.Workload(t.Context(), kinds)
	if err != nil {
		t.Fatal(err)
	}
	for variant, factor := range map[*workload.Workload]float64{w.Low: model.LowFactor, w: 1, w.High: model.HighFactor} {
		if _, bytes := loaded(variant, root); math.Abs(float64(bytes)/expected/factor-1) > 0.02 {
			t.Errorf("%d bytes, want %v times %.0f", bytes, factor, expected)
		}
	}
	if files, _ := loaded(w, root); files["lib/C49.php"].Path == "" || files["lib/C299.php"].Path != "" {
		t.Error("the likeliest scripts should be chosen")
	}
}

func TestAStringIsCountedOnce(t *testing.T) {
	text := "'" + strings.Repeat("x", 200) + "';"
	root := sourcetree.Unpack(t, "-- index.php --\n<?php require 'b.php';\n-- b.php --\n<?php echo "+text+
		"\n-- a.php --\n<?php echo  "+text+"\n-- copy.php --\n<?php echo "+text+"\n")
	files, _ := loaded(estimate(t, root, directives.Target{}, "200 /").High, root)
	if first, later := files["b.php"].InternedBytes, files["a.php"].InternedBytes; first < later+200 {
		t.Errorf("the likelier script has %d bytes of strings, and the other %d", first, later)
	}
	if files["copy.php"].Content != files["b.php"].Content || files["a.php"].Content == files["b.php"].Content || files["copy.php"].InternedBytes > 200 {
		t.Errorf("only equal files are copies: %+v", files)
	}
}

func TestSizesFollowTheConstants(t *testing.T) {
	counts := model.Counts{Files: 1, Tokens: 1000, Functions: 10, StringBytes: 500, LinkedMethods: 10}
	want, got := model.Fitted.Sizes(counts), sized("a.php", counts, directives.Target{})
	for name, pair := range map[string][2]float64{
		"cached": {float64(got.CachedBytes), want.Cached}, "interned": {float64(got.InternedBytes), want.Interned},
		"link": {float64(got.LinkBytes), want.Link}, "uninterned": {float64(got.UninternedBytes), 1.2*want.Cached + want.Interned},
	} {
		if math.Abs(pair[0]-pair[1]) > 8 {
			t.Errorf("%s: %v, want %v", name, pair[0], pair[1])
		}
	}
}

// This also holds the sizes that go by the length of the source alone.
func TestMeasuredProfilesMatchTheirMeasurements(t *testing.T) {
	for app, name := range map[string]string{
		"wordpress": "wordpress", "mediawiki": "mediawiki", "dokuwiki": "dokuwiki", "phpmyadmin": "phpmyadmin",
		"drupal": "drupal", "symfony": "symfony-demo", "laravel": "laravel-12",
	} {
		text, err := os.ReadFile("../../../fixtures/apps/" + name + ".json")
		if err != nil {
			t.Fatal(err)
		}
		var measured struct {
			Scripts int
			Cached  float64 `json:"cached_bytes"`
			Link    float64 `json:"link_bytes"`
		}
		if err := json.Unmarshal(text, &measured); err != nil {
			t.Fatal(err)
		}
		files, bytes := loaded(estimate(t, "", directives.Target{App: app}, "200 /"), "")
		if len(files) != measured.Scripts || math.Abs(float64(bytes)/(measured.Cached+measured.Link)-1) > 0.03 {
			t.Errorf("%s: %d scripts take %d bytes; measured: %+v", app, len(files), bytes, measured)
		}
	}
}

func TestOnlyItsOwnURLsLoadTheBackEndOfWordPress(t *testing.T) {
	root := sourcetree.Unpack(t, `-- index.php --
<?php require 'wp-settings.php';
-- wp-settings.php --
<?php
-- xmlrpc.php --
<?php if (isset($_GET['rsd'])) { exit; } require 'wp-admin/includes/admin.php';
-- wp-admin/index.php --
<?php require 'includes/admin.php';
-- wp-admin/includes/admin.php --
<?php
`)
	for url, want := range map[string]bool{"/xmlrpc.php?rsd": false, "/xmlrpc.php": true, "/wp-admin/index.php": true} {
		files, _ := loaded(estimate(t, root, directives.Target{}, "200 /", "200 "+url), root)
		if _, got := files["wp-admin/includes/admin.php"]; got != want {
			t.Errorf("%s loads the back end: %v", url, got)
		}
	}
}
