package rules

import (
	"fmt"
	"strings"
)

func init() {
	register(Rule{
		Name:     "apc-serializer",
		Title:    "The serializer does not exist or is not loaded",
		Severity: Error,
		Fixable:  true,
		Explanation: "If no loaded extension provides the serializer, the cache copies arrays without one, and gives no message. The " +
			"name is case-sensitive. igbinary and msgpack need their extensions.",
		Bad:   Example{Text: "apc.serializer=PHP"},
		Good:  Example{Text: "apc.serializer=php"},
		check: checkAPCSerializer,
	})
}

func checkAPCSerializer(p *pass) {
	for _, a := range p.inForce("apc.serializer") {
		switch name := a.Raw; name {
		case "php", "default":
		case "igbinary", "msgpack":
			// Only files that load the cache itself can be expected to load the serializer.
			hasSerializer, _ := p.loads(name)
			if _, hasCache := p.loads(string(a.Directive.Family)); hasCache && !hasSerializer && !p.Fragment {
				p.onValue(a, name+" is not loaded, so the cache stores arrays without it", "add extension="+name+", or write php").warningIf(true)
			}
		default:
			f := p.onValue(a, fmt.Sprintf("there is no serializer %q, so the cache stores arrays without one", name), "write php, igbinary or msgpack")
			if lower := strings.ToLower(name); lower == "php" || lower == "igbinary" || lower == "msgpack" {
				f.fixWith(a, lower)
			}
		}
	}
}
