package neighbours

import (
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/workload"
)

func TestRequestsAloneFillOnlyACacheThatAlsoHoldsScripts(t *testing.T) {
	w := &workload.Workload{Routes: []workload.Route{{}}, Events: []workload.Event{{Time: 1000, Kind: workload.Request}}}
	for name, target := range map[string]directives.Target{"APCu": {}, "APC": {APC: directives.MustParseVersion("3.1.13")}} {
		_, modelled, err := userCacheWipes(t.Context(), w, directives.Defaults(target))
		if err != nil || modelled != (name == "APC") {
			t.Errorf("%s: modelled is %t, error %v", name, modelled, err)
		}
	}
}
