package writebuffer

import (
	"net/url"
	"path"
	"strings"

	"github.com/apctune/apctune/simulate/workload"
)

// Traffic is what happens to the buffers. Times are Unix seconds, and each list is in time order.
type Traffic struct {
	Clicks []Click

	APIFlushes []uint32 // calls of the flushcache action
	Wipes      []uint32 // the user cache is emptied: it was full or cleared, or PHP restarted

	Load    func(second uint32) float64 // the 1-minute load average; nil for an idle server
	IdleTTL int64                       // apc.ttl in APCu, apc.user_ttl in APC
}

// Click is one redirect.
type Click struct{ Second, Keyword uint32 }

// TrafficOf takes each redirect in a log as a click on its keyword, and finds the calls of flushcache.
func TrafficOf(log workload.Log) Traffic {
	type meaning struct {
		keyword       uint32
		link, flushes bool
	}
	keywords := map[string]uint32{}
	meanings := make([]meaning, len(log.URLs))
	for i, address := range log.URLs {
		keyword, flushes := interpret(address)
		if _, seen := keywords[keyword]; !seen {
			keywords[keyword] = uint32(len(keywords))
		}
		meanings[i] = meaning{keywords[keyword], keyword != "", flushes}
	}
	var traffic Traffic
	for _, visit := range log.Visits {
		switch m := meanings[visit.URL]; {
		case m.link && isRedirect(visit.Status):
			traffic.Clicks = append(traffic.Clicks, Click{visit.Time, m.keyword})
		case m.flushes && visit.Status < 400:
			traffic.APIFlushes = append(traffic.APIFlushes, visit.Time)
		}
	}
	return traffic
}

func isRedirect(status uint16) bool {
	return status == 301 || status == 302 || status == 303 || status == 307 || status == 308
}

// interpret gives no keyword for the site's own pages, which redirect too: the root, the admin area and statistics.
func interpret(address string) (keyword string, flushes bool) {
	location, query, _ := strings.Cut(address, "?")
	name := path.Base(location)
	if strings.HasSuffix(name, ".php") {
		parameters, _ := url.ParseQuery(query) // a damaged parameter spoils only itself
		if name == "yourls-go.php" {
			keyword = parameters.Get("id")
		}
		return keyword, parameters.Get("action") == "flushcache"
	}
	if name == "/" || name == "." || name == "admin" || strings.Contains(name, "+") {
		return "", false
	}
	return name, false
}
