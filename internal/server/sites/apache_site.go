package sites

import (
	"cmp"
	"path"
	"regexp"
	"strings"
)

// apacheBackend matches "proxy:unix:/run/php.sock|fcgi://localhost" and "fcgi://127.0.0.1:9000/var/www/$1".
var apacheBackend = regexp.MustCompile(`(?i)(?:unix:([^|]+)\|)?fcgi://([^/]*)`)

// site reads a virtual host. What it does not set comes from the main server.
func (r *apacheReader) site(host directive, main []directive) Site {
	name := lastValue(host.block, "servername", "")
	if host.block == nil {
		name = lastValue(main, "servername", "")
	}
	if _, afterScheme, found := strings.Cut(name, "://"); found {
		name = afterScheme
	}
	name, _, _ = strings.Cut(name, ":")
	site := Site{Name: cmp.Or(name, "default ("+host.arg(0)+")")}
	for _, aliases := range named(host.block, "serveralias") {
		site.Aliases = append(site.Aliases, aliases.args...)
	}

	root := lastValue(host.block, "documentroot", lastValue(main, "documentroot", ""))
	if root != "" && !strings.Contains(root, "${") && lastValue(host.block, "virtualdocumentroot", "") == "" {
		site.Docroot = absolute(r.serverRoot, root)
	}
	logs, hasOwn := r.logs(host.block)
	if !hasOwn {
		logs, _ = r.logs(main)
	}
	site.Logs = logs
	site.Backends = r.backends(host.block, "")
	if len(site.Backends) == 0 && root != "" {
		site.Backends = r.backends(main, site.Docroot)
	}
	return site
}

func (r *apacheReader) logs(block []directive) (logs []Log, found bool) {
	for _, d := range block {
		if d.name != "customlog" && d.name != "transferlog" {
			continue
		}
		found = true
		format := d.arg(1)
		if !strings.Contains(format, "%") {
			format = r.formats[format]
		}
		if !strings.HasPrefix(d.arg(0), "|") {
			logs = append(logs, Log{Path: absolute(r.serverRoot, d.arg(0)), Format: format})
		}
	}
	return logs, found
}

// backends gives the FastCGI addresses in a block. Given a document root, it skips the sections for other folders,
// and lets the last handler win.
func (r *apacheReader) backends(block []directive, docroot string) []string {
	var found []string
	for _, d := range block {
		var inner []string
		switch d.name {
		case "<virtualhost":
		case "<proxy":
			r.backend(d.args) // for the name that it gives to a socket
			inner = r.backends(d.block, docroot)
		case "sethandler", "addhandler", "proxypass", "proxypassmatch", "rewriterule", "balancermember":
			inner = r.backend(d.args)
		case "<directory":
			folder := strings.TrimSuffix(path.Clean(d.arg(0)), "/")
			if docroot == "" || strings.HasPrefix(docroot+"/", folder+"/") {
				inner = r.backends(d.block, docroot)
			}
		default:
			inner = r.backends(d.block, docroot)
		}
		if docroot != "" && len(inner) > 0 {
			found = nil
		}
		found = appendNew(found, inner...)
	}
	return found
}

func (r *apacheReader) backend(args []string) []string {
	for _, arg := range args {
		match := apacheBackend.FindStringSubmatch(arg)
		if match == nil {
			continue
		}
		socket, name := match[1], match[2]
		if socket == "" {
			return []string{cmp.Or(r.workers[name], name)}
		}
		r.workers[name] = "unix:" + absolute(r.serverRoot, socket)
		return []string{r.workers[name]}
	}
	return nil
}
