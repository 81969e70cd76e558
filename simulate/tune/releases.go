package tune

import (
	"fmt"

	"github.com/apctune/apctune/directives"
)

// remarkOnReleases says when the need grows with every deploy, so that any size only puts off the day it is full.
func (p plan) remarkOnReleases(v directives.Values) {
	if !p.HoldsScripts {
		return
	}
	w := p.simulator.Workload()
	deploys := w.Deploys()
	if deploys == 0 {
		return
	}
	if least := p.withWorkload(w.WithResetAtDeploys()).leastHealthySize(v); least > 0 && least <= p.least*4/5 {
		p.remark(fmt.Sprintf("Old releases pile up, and no size cures that: the advice covers the %d deploys in this workload, and more will fill the cache. "+
			"Reload PHP at each deploy, or call %s in a web request; the need is then %d MB.", deploys, p.Reset, least))
	}
}
