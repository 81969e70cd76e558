package simulate

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/workload"
)

// Caveats says where a target differs from the releases that the models were checked against.
func (s *Simulator) Caveats(target directives.Target) []string {
	var notes []string
	for _, engine := range s.Engines(target) {
		if note := versionCaveat(engine, target); note != "" {
			notes = append(notes, note)
		}
	}
	return notes
}

func versionCaveat(engine workload.Engine, target directives.Target) string {
	const format = "No recording covers %s %s, so the nearest model is used, that of %s."
	switch apc, apcu, php := target.APC, target.APCu, target.PHP; {
	case engine == workload.OPcache && !php.AtLeast("7.4"):
		return fmt.Sprintf(format, "OPcache on PHP", php, "PHP 7.4")
	case engine == workload.OPcache && php.AtLeast("8.0") && php.AtMost("8.1"):
		return fmt.Sprintf(format, "OPcache on PHP", php, "PHP 8.2")
	case engine == workload.OPcache && !php.AtMost("8.5"):
		return fmt.Sprintf(format, "OPcache on PHP", php, "PHP 8.5")
	case engine == workload.APC && !apc.AtLeast("3.1.1"):
		return fmt.Sprintf(format, "APC", apc, "3.1.1") + " Older releases allocate and count differently: take the figures as rough."
	case engine == workload.APC && !slices.Contains([]string{"3.1.9", "3.1.13"}, apc.String()):
		return fmt.Sprintf(format, "APC", apc, "3.1.13 with the differences that its source shows")
	case engine == workload.APCu && !apcu.AtLeast("5.1.15"):
		return fmt.Sprintf(format, "APCu", apcu, "5.1.21") + " Older releases allocate and count differently: take the figures as rough."
	case engine == workload.APCu && !apcu.AtLeast("5.1.21"):
		return fmt.Sprintf(format, "APCu", apcu, "5.1.21")
	case engine == workload.APCu && apcu.String() == "5.1.26":
		return fmt.Sprintf(format, "APCu", apcu, "5.1.27")
	}
	return ""
}
