package host

import (
	"cmp"
	"fmt"
	"net/netip"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/server/process"
	"github.com/apctune/apctune/internal/server/sites"
)

// webServer is the first process of an nginx, an Apache or a Caddy.
type webServer struct {
	*process.Process
	name    string
	files   process.Files
	sockets map[string]string // where each socket's path leads
}

// Texts in the web servers' executables, after which their built-in paths stand.
const (
	nginxBuild   = "configure arguments:"
	apacheRoot   = ` -D HTTPD_ROOT="`
	apacheConfig = ` -D SERVER_CONFIG_FILE="`
)

func webServerName(p *process.Process) string {
	program := path.Base(p.Args[0])
	switch {
	case p.Parent != nil && p.Parent.Title() == p.Title():
		return "" // a worker
	case strings.HasPrefix(p.Title(), "nginx: master process "):
		return "nginx"
	case program == "apache2" || program == "httpd" || strings.HasPrefix(program, "httpd-") || strings.HasPrefix(program, "httpd."):
		return "Apache"
	case program == "caddy":
		return "Caddy"
	}
	return ""
}

func (h *Host) findSites(all []*process.Process) {
	for _, p := range all {
		name := webServerName(p)
		if name == "" {
			continue
		}
		files, err := p.Files()
		if err != nil {
			continue // it has ended
		}
		if name == "Apache" && slices.ContainsFunc(p.MappedFiles(), isModPHP) {
			h.addOtherPHP("Apache's mod_php")
		}
		if len(h.Masters) == 0 {
			continue
		}
		server := webServer{p, name, files, map[string]string{}}
		result := server.read()
		for _, unread := range result.Unread {
			problem := cannotRead(fmt.Sprintf("%s's file %s", name, unread.Path), unread.Cause)
			problem.Message += ", so sites may be missing"
			h.Problems = append(h.Problems, problem)
		}
		for _, site := range result.Sites {
			h.attach(server, site)
		}
	}
}

func isModPHP(file string) bool { return strings.HasPrefix(path.Base(file), "libphp") }

func (w webServer) read() sites.Result {
	command := sites.Command{Args: w.Args[1:], Dir: w.WorkingDir(), Environment: w.Environment()}
	switch w.name {
	case "nginx":
		texts, _ := w.ProgramTexts(nginxBuild)
		command.Args = strings.Fields(w.Title())[3:]
		return sites.Nginx(w.files, command, texts[nginxBuild])
	case "Apache":
		texts, err := w.ProgramTexts(apacheRoot, apacheConfig)
		if err == nil && len(texts) == 0 {
			return sites.Result{} // another httpd, such as BusyBox's
		}
		root, config := "/etc/httpd", "conf/httpd.conf"
		if path.Base(w.Args[0]) == "apache2" {
			root, config = "/etc/apache2", "apache2.conf"
		}
		root = cmp.Or(strings.TrimSuffix(texts[apacheRoot], `"`), root)
		config = cmp.Or(strings.TrimSuffix(texts[apacheConfig], `"`), config)
		return sites.Apache(w.files, command, root, config)
	}
	return sites.Caddy(w.files, command)
}

// attach gives a site to each master that runs it.
func (h *Host) attach(server webServer, site sites.Site) {
	for _, master := range h.Masters {
		at := slices.IndexFunc(master.Pools, func(pool *Pool) bool {
			return slices.ContainsFunc(site.Backends, func(backend string) bool { return server.reaches(backend, master, pool, site.Docroot) })
		})
		if at >= 0 {
			master.addSite(server, site, master.Pools[at])
		}
	}
}

// reaches reports whether a FastCGI address in the web server's files leads to a pool.
func (w webServer) reaches(backend string, m *Master, pool *Pool, docroot string) bool {
	if socket, isUnix := strings.CutPrefix(backend, "unix:"); isUnix {
		// Most pools are ruled out by name, which saves two system calls for each pair of a site and a pool.
		if pool.Socket.Path == "" || path.Base(w.realSocket(socket)) != path.Base(pool.Socket.Path) {
			return false
		}
		theirs, theirErr := w.files.Stat(socket)
		ours, ourErr := m.Files.Stat(pool.Socket.Path)
		if theirErr != nil || ourErr != nil {
			return socket == pool.Socket.Path
		}
		return os.SameFile(theirs, ours)
	}
	name, port, isTCP := splitListen(backend)
	if !isTCP || pool.Socket.TCP.Port() != port {
		return false
	}
	ip, err := netip.ParseAddr(name)
	bound := pool.Socket.TCP.Addr()
	switch {
	case name == "localhost" || ip.IsLoopback() || ip.IsUnspecified():
		return w.SharesNetwork(m.Process) && (bound.IsUnspecified() || bound == ip || name == "localhost" && bound.IsLoopback())
	case err == nil:
		return bound == ip || m.HasAddress(ip)
	}
	// A container's name is not looked up. The master must then at least have the site's folder.
	_, err = m.Files.Stat(docroot)
	return m.Contained() && err == nil
}

// realSocket follows links, such as Debian's /run/php/php-fpm.sock.
func (w webServer) realSocket(socket string) string {
	if _, known := w.sockets[socket]; !known {
		w.sockets[socket] = w.files.Real(socket)
	}
	return w.sockets[socket]
}
