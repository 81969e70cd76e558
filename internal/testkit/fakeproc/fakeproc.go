// Package fakeproc builds a /proc folder for a test, so that no test ever finds this machine's real servers.
package fakeproc

import (
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// FPM is the content of an executable that passes for PHP-FPM of a version.
func FPM(version string) string {
	return "\x7fELF\x00X-Powered-By: PHP/" + version + "\x00master process (%s)\x00"
}

// Process describes one process. Only PID and Args are needed.
type Process struct {
	PID, Parent int
	Args        []string
	Program     string   // the executable's content
	Root        string   // its "/", if it is in a container
	Listens     []string // paths, and IPv4 addresses with a port
	Environment []string
	Cgroup      string // the content of /proc/PID/cgroup
	PrivateMB   int
	RealUID     int // ours if 0
}

// Table is a made-up /proc.
type Table struct {
	Dir string
	t   testing.TB
}

// New makes a table of a host with 4 GB of RAM, of which processes use 1 GB.
func New(t testing.TB) *Table {
	table := &Table{Dir: t.TempDir(), t: t}
	table.Write("meminfo", "MemTotal: 4194304 kB\nAnonPages: 1048576 kB\n")
	table.Write("uptime", "1000.00 0.00\n")
	table.Write("self/mountinfo", "")
	table.link("/", "self/root")
	return table
}

// Write puts a file into the table.
func (t *Table) Write(name, content string) { WriteFiles(t.t, t.Dir, map[string]string{name: content}) }

func (t *Table) link(target, name string) {
	path := filepath.Join(t.Dir, name)
	t.check(os.MkdirAll(filepath.Dir(path), 0o755))
	t.check(os.Symlink(target, path))
}

func (t *Table) check(err error) {
	t.t.Helper()
	if err != nil {
		t.t.Fatal(err)
	}
}

// Add enters a process that started just now.
func (t *Table) Add(p Process) {
	dir := strconv.Itoa(p.PID) + "/"
	uid, realUID := os.Geteuid(), p.RealUID
	if realUID == 0 {
		realUID = uid
	}
	t.Write(dir+"cmdline", strings.Join(p.Args, "\x00")+"\x00")
	t.Write(dir+"environ", strings.Join(p.Environment, "\x00")+"\x00")
	t.Write(dir+"stat", fmt.Sprintf("%d (name) S %d%s 100000%s\n", p.PID, p.Parent, strings.Repeat(" 0", 17), strings.Repeat(" 0", 30)))
	t.Write(dir+"status", fmt.Sprintf("Uid:\t%d\t%d\t%[2]d\t%[2]d\nGid:\t%[1]d\t%[1]d\t%[1]d\t%[1]d\nGroups:\t7 8\nRssAnon:\t%[3]d kB\n", realUID, uid, p.PrivateMB<<10))
	t.Write(dir+"cgroup", p.Cgroup)
	t.Write(dir+"program", p.Program)
	t.link(filepath.Join(t.Dir, dir, "program"), dir+"exe")
	t.link(filepath.Join("/", p.Root), dir+"root")
	t.addSockets(dir, p.Listens)
}

func (t *Table) addSockets(dir string, listens []string) {
	t.link("/dev/null", dir+"fd/0")
	unix, tcp := "Num RefCount Protocol Flags Type St Inode Path\n", "sl local_address rem_address st\n"
	for i, listen := range listens {
		inode := 1000 + i
		t.link(fmt.Sprintf("socket:[%d]", inode), fmt.Sprintf("%sfd/%d", dir, 3+i))
		address, err := netip.ParseAddrPort(listen)
		if err != nil {
			unix += fmt.Sprintf("0000: 00000002 00000000 00010000 0001 01 %d %s\n", inode, listen)
			continue
		}
		ip := address.Addr().AsSlice()
		slices.Reverse(ip)
		tcp += fmt.Sprintf("%d: %X:%04X 00000000:0000 0A 00000000:00000000 00:00000000 00000000 0 0 %d\n", i, ip, address.Port(), inode)
	}
	t.Write(dir+"net/unix", unix)
	t.Write(dir+"net/tcp", tcp)
}

// WriteFiles writes files below a folder. A content that starts with "-> " makes a link.
func WriteFiles(t testing.TB, dir string, files map[string]string) {
	t.Helper()
	for name, content := range files {
		path := filepath.Join(dir, name)
		err := os.MkdirAll(filepath.Dir(path), 0o755)
		target, isLink := strings.CutPrefix(content, "-> ")
		if err == nil && isLink {
			err = os.Symlink(target, path)
		} else if err == nil {
			err = os.WriteFile(path, []byte(content), 0o644)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}
