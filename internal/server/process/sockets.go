package process

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/prometheus/procfs"
)

// As the tables in /proc/net write them.
const (
	unixListening = 1 << 16
	tcpListening  = 0x0A
)

// Socket is a place where a process listens: a path, or else a TCP address.
type Socket struct {
	Path string
	TCP  netip.AddrPort
}

// IsZero reports whether the socket names no place.
func (s Socket) IsZero() bool { return s == Socket{} }

// String gives "unix:PATH" or HOST:PORT. An address that stands for every interface becomes the loopback address.
func (s Socket) String() string {
	if s.Path != "" {
		return "unix:" + s.Path
	}
	ip := s.TCP.Addr()
	switch {
	case ip == netip.IPv4Unspecified():
		ip = netip.AddrFrom4([4]byte{127, 0, 0, 1})
	case ip == netip.IPv6Unspecified():
		ip = netip.IPv6Loopback()
	}
	return netip.AddrPortFrom(ip, s.TCP.Port()).String()
}

// Listeners gives the sockets on which the process really listens. Only root and the process's own user may ask.
func (p *Process) Listeners() ([]Socket, error) {
	targets, err := p.proc.FileDescriptorTargets()
	if err != nil {
		return nil, Cause(err)
	}
	held := map[string]bool{}
	for _, target := range targets {
		held[target] = true
	}
	holds := func(inode uint64) bool { return held["socket:["+strconv.FormatUint(inode, 10)+"]"] }

	// The process's own folder has the tables of its network namespace.
	tables, err := procfs.NewFS(p.path())
	if err != nil {
		return nil, err
	}
	unixTable, err := tables.NetUNIX()
	if err != nil {
		return nil, Cause(err)
	}
	var sockets []Socket
	for _, row := range unixTable.Rows {
		if row.Flags&unixListening != 0 && row.Path != "" && holds(row.Inode) {
			sockets = append(sockets, Socket{Path: row.Path})
		}
	}
	version4, _ := tables.NetTCP()  //nolint:staticcheck // netlink, its successor, cannot see into another network namespace
	version6, _ := tables.NetTCP6() //nolint:staticcheck // as above; the table is absent where IPv6 is off
	for _, row := range append(version4, version6...) {
		ip, valid := netip.AddrFromSlice(row.LocalAddr)
		if valid && row.St == tcpListening && holds(row.Inode) {
			sockets = append(sockets, Socket{TCP: netip.AddrPortFrom(ip.Unmap(), uint16(row.LocalPort))})
		}
	}
	return sockets, nil
}

// HasAddress reports whether an IPv4 address belongs to an interface in the process's network.
func (p *Process) HasAddress(ip netip.Addr) bool {
	routes, _ := os.ReadFile(p.path("net", "fib_trie"))
	return strings.Contains(strings.Join(strings.Fields(string(routes)), " "), "-- "+ip.String()+" /32 host LOCAL")
}

// Dial opens a connection. It ignores the network and the address, which it has only to fit the clients that take it.
type Dial func(ctx context.Context, network, address string) (net.Conn, error)

// Dialer connects to one of the process's sockets, from inside its container if it has one. It goes on working when a
// reload gives the process another id.
func (p *Process) Dialer(socket Socket) (Dial, error) {
	files, err := p.Files()
	ourNetwork := p.sharesNamespace("net")
	if err != nil || !p.Alive() { // of a process that has ended, neither is known
		return nil, os.ErrProcessDone
	}
	return func(ctx context.Context, _, _ string) (conn net.Conn, err error) {
		dialTCP := func() error {
			conn, err = new(net.Dialer).DialContext(ctx, "tcp", socket.String())
			return err
		}
		switch {
		case socket.Path != "":
			return dialUnix(ctx, files, socket.Path)
		case ourNetwork:
			err = dialTCP()
		default:
			err = inNetworkOf(p, dialTCP)
		}
		return conn, err
	}, nil
}

// dialUnix sends nothing to a socket that someone has put in the place of the process's own.
func dialUnix(ctx context.Context, files Files, path string) (net.Conn, error) {
	var conn net.Conn
	err := files.Do(func(prefix string) (err error) {
		conn, err = new(net.Dialer).DialContext(ctx, "unix", prefix+path)
		return err
	})
	if err != nil {
		return nil, err
	}
	uid, err := peerUID(conn.(*net.UnixConn))
	switch bound := conn.RemoteAddr().String(); {
	case err != nil:
	case uid != files.Account.UID && uid != 0: // root may have opened it for the process, as systemd does
		err = fmt.Errorf("the socket was replaced by one of user %d", uid)
	case filepath.Base(bound) != filepath.Base(path):
		err = fmt.Errorf("the path is a link to another socket, %s", bound)
	}
	if err != nil {
		_ = conn.Close()
		return nil, err
	}
	return conn, nil
}
