package host

import (
	"cmp"
	"net"
	"net/netip"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/server/process"
)

// Pool is one pool of a master.
type Pool struct {
	Name       string
	Listen     string         // as written
	Socket     process.Socket // zero if the master does not listen there
	MaxWorkers int
	Workers    []*process.Process

	view *directives.View
}

// key gives one of FPM's own settings of the pool, such as chroot.
func (p *Pool) key(name string) string {
	if p.view.Keys[name] == nil {
		return ""
	}
	return p.view.Keys[name].Raw
}

// setting gives the line of the pool's file that sets one of PHP's settings, or nil.
func (p *Pool) setting(name string) *directives.Assignment {
	return p.view.Winner(name)
}

// Account gives the rights of the pool's workers.
func (p *Pool) Account() (process.Account, bool) {
	for _, worker := range p.Workers {
		if account, err := worker.Account(); err == nil {
			return account, true
		}
	}
	return process.AccountNamed(p.key("user"))
}

func (m *Master) readPools() {
	m.poolFiles = (&poolReader{master: m}).read(m.ConfigPath, 0)
	for _, view := range m.Resolve(nil, directives.Target{PHP: m.PHP}).Pools() {
		pool := &Pool{Name: view.Name, view: view}
		pool.Listen = pool.key("listen")
		pool.MaxWorkers, _ = strconv.Atoi(pool.key("pm.max_children"))
		m.Pools = append(m.Pools, pool)
	}
	m.assignSockets()
	for _, worker := range m.Workers() {
		name := workerTitle.FindStringSubmatch(worker.Title())[1]
		if at := slices.IndexFunc(m.Pools, func(p *Pool) bool { return p.Name == name }); at >= 0 {
			m.Pools[at].Workers = append(m.Pools[at].Workers, worker)
		}
	}
}

// assignSockets gives each pool the socket that its file names, if the master really listens there. A file may have
// changed since the start, and then name some other service.
func (m *Master) assignSockets() {
	held, err := m.Listeners()
	if err != nil {
		// Only root's masters and our own get this far without our being able to look.
		for _, pool := range m.Pools {
			pool.Socket = localSocket(pool.Listen)
		}
		return
	}
	for _, pool := range m.Pools {
		at := slices.IndexFunc(held, func(socket process.Socket) bool { return listensOn(pool.Listen, socket) })
		if at < 0 {
			continue
		}
		pool.Socket = held[at]
		held = slices.Delete(held, at, at+1)
		m.completePath(pool)
	}
	// A listen line with a variable cannot be worked out, since the master's environment is hidden. Its end may tell.
	for _, pool := range m.Pools {
		line := pool.view.Keys["listen"]
		if !pool.Socket.IsZero() || line == nil || !line.Unknown {
			continue
		}
		fitting := slices.DeleteFunc(slices.Clone(held), func(socket process.Socket) bool {
			return !strings.HasSuffix(socket.String(), pool.Listen) && !strings.HasPrefix(socket.String(), pool.Listen)
		})
		if len(fitting) == 1 {
			pool.Socket = fitting[0]
		}
	}
}

// completePath learns the master's prefix from a relative listen line.
func (m *Master) completePath(pool *Pool) {
	switch bound := pool.Socket.Path; {
	case bound == "":
	case path.IsAbs(pool.Listen):
		pool.Socket.Path = pool.Listen // the kernel's table cuts a path off at a space
	case !path.IsAbs(bound):
		pool.Socket.Path = path.Join(m.WorkingDir(), bound)
	case pool.key("prefix") == "":
		m.Prefix = cmp.Or(m.Prefix, strings.TrimSuffix(bound, "/"+pool.Listen))
	}
}

// listensOn reports whether a listen line means a socket.
func listensOn(listen string, socket process.Socket) bool {
	host, port, isTCP := splitListen(listen)
	if !isTCP {
		firstWord, _, _ := strings.Cut(listen, " ")
		return socket.Path != "" && (socket.Path == firstWord || !path.IsAbs(listen) && strings.HasSuffix(socket.Path, "/"+firstWord))
	}
	ip, err := netip.ParseAddr(host)
	return socket.Path == "" && socket.TCP.Port() == port && (err != nil || ip.Unmap() == socket.TCP.Addr())
}

// splitListen reads "9000", "HOST:9000" and "[IP]:9000". Anything else is a path.
func splitListen(listen string) (host string, port uint16, isTCP bool) {
	host, digits, err := net.SplitHostPort(listen)
	if err != nil {
		host, digits = "", listen
	}
	number, err := strconv.ParseUint(digits, 10, 16)
	return host, uint16(number), err == nil && !strings.Contains(host, "/")
}

// localSocket takes a listen line at its word, if it names a place on this machine.
func localSocket(listen string) process.Socket {
	host, port, isTCP := splitListen(listen)
	if !isTCP && path.IsAbs(listen) {
		return process.Socket{Path: listen}
	}
	if host == "" || host == "*" || host == "localhost" {
		host = "127.0.0.1"
	}
	ip, err := netip.ParseAddr(host)
	if !isTCP || err != nil || !ip.IsLoopback() && !ip.IsUnspecified() {
		return process.Socket{}
	}
	return process.Socket{TCP: netip.AddrPortFrom(ip, port)}
}
