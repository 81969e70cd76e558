package sites

import (
	"cmp"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
)

var nginxSyntax = syntax{separators: ";{}", quotes: `"'`, comments: true}

type nginxReader struct {
	reader
	prefix, configDir string
	upstreams         map[string][]string
	formats           map[string]string
}

// nginxScope is what a block inherits from the one around it.
type nginxScope struct {
	root      string
	logs      []Log
	variables map[string]string
}

// Nginx reads the sites of a running nginx. Configured is the options that it was built with, as `nginx -V` prints them.
func Nginx(files Files, command Command, configured string) Result {
	built := strings.Fields(configured)
	r := &nginxReader{reader: reader{files: files}, upstreams: map[string][]string{}, formats: map[string]string{}}
	r.prefix = absolute(command.Dir, cmp.Or(option(command.Args, "-p"), option(built, "--prefix="), "/usr/local/nginx"))
	fallback := "conf/nginx.conf"
	if configured == "" {
		fallback = "/etc/nginx/nginx.conf"
	}
	config := absolute(r.prefix, cmp.Or(option(command.Args, "-c"), option(built, "--conf-path="), fallback))
	r.configDir = path.Dir(config)

	defaultLog := absolute(r.prefix, cmp.Or(option(built, "--http-log-path="), "logs/access.log"))
	for _, http := range named(r.load(config), "http") {
		r.readHTTP(http.block, nginxScope{root: "html", logs: []Log{{Path: defaultLog}}})
	}
	return r.Result
}

func (r *nginxReader) load(pattern string) []directive {
	var all []directive
	r.include(absolute(r.configDir, pattern), false, func(_, text string) {
		all = append(all, r.expand(nest(nginxSyntax.split(text)))...)
	})
	return all
}

// expand puts the included files in the place of each include line.
func (r *nginxReader) expand(block []directive) []directive {
	var all []directive
	for _, d := range block {
		if d.name == "include" {
			all = append(all, r.load(d.arg(0))...)
			continue
		}
		d.block = r.expand(d.block)
		all = append(all, d)
	}
	return all
}

func (r *nginxReader) readHTTP(http []directive, scope nginxScope) {
	scope.variables = map[string]string{}
	for _, d := range http {
		switch {
		case d.name == "upstream":
			for _, server := range named(d.block, "server") {
				r.upstreams[d.arg(0)] = append(r.upstreams[d.arg(0)], server.arg(0))
			}
		case d.name == "log_format" && len(d.args) > 1:
			pieces := slices.DeleteFunc(slices.Clone(d.args[1:]), func(arg string) bool { return strings.HasPrefix(arg, "escape=") })
			r.formats[d.arg(0)] = strings.Join(pieces, "")
		case d.name == "map":
			if fallback := lastValue(d.block, "default", ""); fallback != "" {
				scope.variables[strings.TrimPrefix(d.arg(1), "$")] = fallback
			}
		}
	}
	scope = r.enter(scope, http)
	for _, server := range named(http, "server") {
		names := nginxNames(server.block)
		inServer := scope
		inServer.variables = maps.Clone(scope.variables)
		inServer.variables["server_name"] = names[0]
		r.readBlock(names, server.block, inServer)
	}
}

// nginxNames gives a server's plain names, or else where it listens.
func nginxNames(server []directive) []string {
	var names []string
	for _, d := range named(server, "server_name") {
		for _, name := range d.args {
			if name != "" && name != "_" && !strings.HasPrefix(name, "~") {
				names = append(names, strings.TrimPrefix(name, "."))
			}
		}
	}
	if len(names) > 0 {
		return names
	}
	address := "80"
	if listens := named(server, "listen"); len(listens) > 0 {
		address = listens[0].arg(0)
	}
	return []string{"default (" + address + ")"}
}

// readBlock adds a site for each location that passes requests to FastCGI.
func (r *nginxReader) readBlock(names []string, block []directive, outer nginxScope) {
	scope := r.enter(outer, block)
	for _, d := range block {
		switch d.name {
		case "location", "if":
			r.readBlock(names, d.block, scope)
		case "fastcgi_pass":
			r.add(Site{
				Name: names[0], Aliases: names[1:], Docroot: r.docroot(block, scope),
				Logs: scope.logs, Backends: r.backends(scope.fill(d.arg(0))),
			})
		}
	}
}

func (r *nginxReader) enter(scope nginxScope, block []directive) nginxScope {
	if sets := named(block, "set"); len(sets) > 0 {
		scope.variables = maps.Clone(scope.variables)
		for _, set := range sets {
			scope.variables[strings.TrimPrefix(set.arg(0), "$")] = scope.fill(set.arg(1))
		}
	}
	scope.root = lastValue(block, "alias", lastValue(block, "root", scope.root))
	if logs := named(block, "access_log"); len(logs) > 0 {
		scope.logs = nil
		for _, log := range logs {
			if file := scope.fill(log.arg(0)); file != "off" && !strings.HasPrefix(file, "syslog:") {
				scope.logs = append(scope.logs, Log{Path: absolute(r.prefix, file), Format: r.formats[log.arg(1)]})
			}
		}
	}
	return scope
}

// maxValueBytes stops variables that double at each "set". No path is longer.
const maxValueBytes = 4096

// fill replaces the variables whose values the configuration gives. Those of a request stay.
func (s nginxScope) fill(text string) string {
	filled := os.Expand(text, func(name string) string {
		if value, known := s.variables[name]; known {
			return value
		}
		return "$" + name
	})
	if len(filled) > maxValueBytes {
		return text
	}
	return filled
}

// docroot prefers a folder that SCRIPT_FILENAME spells out, since that is the path as PHP sees it.
func (r *nginxReader) docroot(block []directive, scope nginxScope) string {
	root := scope.fill(scope.root)
	for _, param := range named(block, "fastcgi_param") {
		script := scope.fill(param.arg(1))
		if param.arg(0) != "SCRIPT_FILENAME" || !strings.HasPrefix(script, "/") {
			continue
		}
		root = path.Dir(script)
		if folder, found := strings.CutSuffix(script, "$fastcgi_script_name"); found {
			root = folder
		}
	}
	if strings.Contains(root, "$") {
		return ""
	}
	return absolute(r.prefix, root)
}

func (r *nginxReader) backends(target string) []string {
	if servers, isUpstream := r.upstreams[target]; isUpstream {
		return servers
	}
	return []string{target}
}
