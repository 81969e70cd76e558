package main

import (
	"math"
	"os"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/testkit/sourcetree"
	"github.com/apctune/apctune/internal/traffic/estimate/model"
)

const projectRoot = "../../../../"

func kept(t *testing.T) []measurement {
	t.Helper()
	all, err := readMeasurements(projectRoot + measurementsFolder)
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestConstantsAreThoseOfTheMeasurements(t *testing.T) {
	fitted := formulas(&model.Fitted)
	for i, want := range formulas(fit(kept(t))) {
		for j, constant := range want.formula {
			if got := fitted[i].formula[j]; math.Abs(got/constant-1) > 0.001 {
				t.Errorf("%s[%d] is %v, and the measurements give %v; run this program", want.name, j, got, constant)
			}
		}
	}
}

func TestLeftOutErrors(t *testing.T) {
	outcomes := leaveOneOut(kept(t))
	t.Run("are in the docs", func(t *testing.T) { checkDocs(t, outcomes) })
	t.Run("meet the goals", func(t *testing.T) { checkGoals(t, outcomes) })
}

func checkDocs(t *testing.T, outcomes []outcome) {
	t.Helper()
	page, err := os.ReadFile(projectRoot + "docs/estimates.md")
	if err != nil {
		t.Fatal(err)
	}
	if want := report(outcomes); !strings.Contains(string(page), want) {
		t.Errorf("docs/estimates.md should hold:\n%s", want)
	}
}

func checkGoals(t *testing.T, outcomes []outcome) {
	t.Helper()
	if model.HighFactor > 4*model.LowFactor {
		t.Error("the top of the range is more than four times its bottom")
	}
	loggedIn, within := 0, 0
	for _, o := range outcomes {
		if o.code*model.LowFactor > 1 || o.code*model.HighFactor < 1 || o.interned*model.HighFactor < 1 {
			t.Errorf("%s, %s: the range does not hold the truth; the estimate is %.2f times it", o.App, o.Requests, o.code)
		}
		// The room that advice adds to an estimate allows for this much.
		if min(o.code, o.interned) < 2.0/3 {
			t.Errorf("%s, %s: more than a third too low", o.App, o.Requests)
		}
		if o.Requests == usualRequests {
			loggedIn++
			if o.isClose() {
				within++
			}
		}
	}
	if within*5 < loggedIn*4 {
		t.Errorf("only %d of %d are within 20%%", within, loggedIn)
	}
}

func TestRegressionsFindKnownConstants(t *testing.T) {
	var linear, shares []sample
	for x := -3.0; x <= 3; x++ {
		linear = append(linear, sample{[]float64{1, x}, 2 - x/2, 1})
		shares = append(shares, sample{[]float64{1, x}, 1 / (1 + math.Exp(x/2-2)), 100})
	}
	for _, got := range []model.Formula{leastSquares(linear, 0), logistic(shares)} {
		if math.Abs(got[0]-2) > 0.001 || math.Abs(got[1]+0.5) > 0.001 {
			t.Errorf("got %v, want 2 and -0.5", got)
		}
	}
}

func TestAMeasurementIsSavedWhole(t *testing.T) {
	root := sourcetree.Unpack(t, `
-- index.php --
<?php echo 1;
-- unused.php --
<?php echo 2;
-- log --
127.0.0.1 - - [21/Dec/2026:16:01:57 +0000] "GET / HTTP/1.1" 200 1 "-" "-"
`)
	status := `{"memory_usage": {"used_memory": 8399672}, "opcache_statistics": {"max_cached_keys": 223},
		"interned_strings_usage": {"buffer_size": 8388608, "used_memory": 2472044},
		"scripts": {"` + root + `/index.php": {"memory_consumption": 2000}}}`
	if err := os.WriteFile(root+"/status", []byte(status), 0o644); err != nil {
		t.Fatal(err)
	}
	run := recording{app: "Example", php: "8.2", docroot: root, log: root + "/log", status: root + "/status"}
	if err := run.save(t.Context(), root+"/example.json"); err != nil {
		t.Fatal(err)
	}
	all, err := readMeasurements(root)
	if err != nil {
		t.Fatal(err)
	}
	m := all[0]
	if m.CachedBytes != 2000 || m.LinkBytes != 80 || m.InternedBytes != 100 || len(m.Groups) != 2 || m.loaded().Tokens != 3 {
		t.Errorf("got %+v", m)
	}
}
