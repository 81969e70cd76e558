package sites

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// caddyConfig is the part of Caddy's JSON that tells of PHP sites.
type caddyConfig struct {
	Logging struct {
		Logs map[string]struct {
			Writer  struct{ Filename string }
			Include []string
		}
	}
	Apps struct {
		HTTP struct {
			Servers map[string]struct{ Routes []caddyRoute }
		}
	}
}

type caddyRoute struct {
	Match  []struct{ Host []string }
	Handle []struct {
		Handler   string
		Root      string
		Routes    []caddyRoute
		Transport struct{ Protocol, Root string }
		Upstreams []struct{ Dial string }
	}
}

func (r *caddyReader) readJSON(file, text string) {
	var config caddyConfig
	if err := json.Unmarshal([]byte(text), &config); err != nil {
		r.fail(file, err)
		return
	}
	// Which host writes to which log is not followed, so every site gets all access logs.
	var logs []Log
	for _, name := range slices.Sorted(maps.Keys(config.Logging.Logs)) {
		log := config.Logging.Logs[name]
		isAccess := slices.ContainsFunc(log.Include, func(logger string) bool { return strings.HasPrefix(logger, "http.log.access") })
		if isAccess && log.Writer.Filename != "" {
			logs = append(logs, Log{Path: absolute(r.command.Dir, log.Writer.Filename)})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(config.Apps.HTTP.Servers)) {
		r.readRoutes(config.Apps.HTTP.Servers[name].Routes, Site{Name: name, Logs: logs})
	}
}

func (r *caddyReader) readRoutes(routes []caddyRoute, outer Site) {
	for _, route := range routes {
		site := outer
		if len(route.Match) > 0 && len(route.Match[0].Host) > 0 {
			site.Name = route.Match[0].Host[0]
		}
		for _, handler := range route.Handle {
			switch {
			case handler.Handler == "vars" && handler.Root != "":
				site.Docroot = r.folder(handler.Root)
				outer.Docroot = site.Docroot // a variable lasts for the routes that follow
			case handler.Transport.Protocol == "fastcgi":
				php := site
				php.Docroot = cmp.Or(r.folder(handler.Transport.Root), site.Docroot)
				for _, upstream := range handler.Upstreams {
					php.Backends = append(php.Backends, caddyAddress(upstream.Dial))
				}
				r.add(php)
			}
			r.readRoutes(handler.Routes, site)
		}
	}
}
