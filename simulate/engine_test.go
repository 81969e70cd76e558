package simulate

import (
	"slices"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/workload"
)

var (
	modernTarget = directives.Target{}.Completed()
	legacyTarget = directives.Target{APC: directives.MustParseVersion("3.1.13")}.Completed()
)

func TestEachTargetHasItsEngines(t *testing.T) {
	got := []workload.Engine{ScriptCache(modernTarget), UserCache(modernTarget), ScriptCache(legacyTarget), UserCache(legacyTarget)}
	if want := []workload.Engine{workload.OPcache, workload.APCu, workload.APC, workload.APC}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if name := TraitsOf(workload.APC).NameOn(legacyTarget); name != "APC 3.1.13" {
		t.Errorf("the name is %q", name)
	}
}

func TestTraitsAgreeWithTheCatalogue(t *testing.T) {
	for _, e := range engines {
		traits := e.traits()
		for _, name := range slices.Concat(traits.Settings, traits.Tunable) {
			if len(directives.History(name)) == 0 {
				t.Errorf("%s: %s is not in the catalogue", traits.Name, name)
			}
		}
		if traits.Settings[0] != traits.Size || !slices.Contains(traits.Tunable, traits.Size) || !slices.Contains(traits.Tunable, traits.Switch) {
			t.Errorf("%s: Size must lead Settings, and Size and Switch must be tunable", traits.Name)
		}
		if traits.HoldsScripts != (traits.Reset != "") || traits.SizeUnit < 1 || traits.LeastMegabytes < 1 {
			t.Errorf("%s: incomplete traits: %+v", traits.Name, traits)
		}
	}
}
