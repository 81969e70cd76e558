package process

import (
	"errors"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"syscall"
	"testing"

	"github.com/apctune/apctune/internal/testkit/fakeproc"
)

const tenant = 4242

func only(t *testing.T, table *fakeproc.Table, p fakeproc.Process) *Process {
	t.Helper()
	table.Add(p)
	all, err := List(table.Dir)
	if err != nil || len(all) != 1 {
		t.Fatalf("List gave %v, %v", all, err)
	}
	return all[0]
}

func needRoot(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("only root can act for another user")
	}
}

// openDir gives a folder that every user can enter.
func openDir(t *testing.T) string {
	dir := t.TempDir()
	if err := os.Chmod(filepath.Dir(dir), 0o755); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestSetUIDProgramHasItsStartersRights(t *testing.T) {
	p := only(t, fakeproc.New(t), fakeproc.Process{PID: 5, Args: []string{"passwd"}, RealUID: tenant})
	got, err := p.Account()
	if want := (Account{tenant, tenant, []int{7, 8}}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestReusedIDIsNotAlive(t *testing.T) {
	table := fakeproc.New(t)
	p := only(t, table, fakeproc.Process{PID: 5, Args: []string{"a"}})
	if !p.Alive() {
		t.Fatal("the process is not alive")
	}
	stat, _ := os.ReadFile(p.path("stat"))
	table.Write("5/stat", strings.Replace(string(stat), "100000", "100001", 1))
	if p.Alive() {
		t.Error("a later process with the same id counts as the same")
	}
}

func TestProgramTextsAcrossChunks(t *testing.T) {
	program := strings.Repeat("\x00", chunkBytes-3) + "first=1\x00" + strings.Repeat("\x00", chunkBytes) + "second=2\x00"
	p := only(t, fakeproc.New(t), fakeproc.Process{PID: 5, Args: []string{"a"}, Program: program})
	got, err := p.ProgramTexts("first=", "second=", "third=")
	if want := map[string]string{"first=": "1", "second=": "2"}; err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestLimits(t *testing.T) {
	const megabyte = 1 << 20
	ram := Limit{Bytes: 4096 * megabyte, PrivateBytes: 1024 * megabyte}
	for name, c := range map[string]struct {
		cgroup, root, kind string
		files              map[string]string
		want               []Limit
	}{
		"version 2, limited above the service": {"0::/web.slice/php.service\n", "/", "cgroup2 cgroup2 rw", map[string]string{
			"web.slice/php.service/memory.max": "max\n", "web.slice/memory.max": "1073741824\n",
			"web.slice/memory.high": "536870912\n", "web.slice/memory.stat": "anon_thp 1\nanon 1048576\n",
		}, []Limit{ram, {"/web.slice", 512 * megabyte, megabyte}}},
		"version 1, with no limit at the top": {"5:cpu:/other\n4:memory:/php\n", "/", "cgroup cgroup rw,memory", map[string]string{
			"memory.limit_in_bytes": "9223372036854771712\n", "php/memory.limit_in_bytes": "268435456\n",
			"php/memory.stat": "rss 1\ntotal_rss 2097152\n", "other/memory.limit_in_bytes": "1\n",
		}, []Limit{ram, {"/php", 256 * megabyte, 2 * megabyte}}},
		"a container that has only its own part": {"4:memory:/docker/abc\n", "/docker/abc", "cgroup cgroup rw,memory", map[string]string{
			"memory.limit_in_bytes": "268435456\n",
		}, []Limit{ram, {"/docker/abc", 256 * megabyte, 0}}},
	} {
		t.Run(name, func(t *testing.T) {
			table, mount := fakeproc.New(t), filepath.Join(t.TempDir(), "cgroup")
			fakeproc.WriteFiles(t, mount, c.files)
			table.Write("self/mountinfo", "36 32 0:33 "+c.root+" "+mount+" rw - "+c.kind+"\n")
			got := only(t, table, fakeproc.Process{PID: 5, Args: []string{"a"}, Cgroup: c.cgroup}).Limits()
			if !reflect.DeepEqual(got, c.want) {
				t.Errorf("got %v, want %v", got, c.want)
			}
		})
	}
}

func TestPipeIsNotRead(t *testing.T) {
	pipe := filepath.Join(t.TempDir(), "pool.conf")
	if err := syscall.Mkfifo(pipe, 0o644); err != nil {
		t.Fatal(err)
	}
	if _, err := (Files{}).ReadFile(pipe); !errors.Is(err, ErrNotRegular) {
		t.Errorf("got %v", err)
	}
}

func TestTenantsLinkGivesOnlyTenantsRights(t *testing.T) {
	needRoot(t)
	dir := openDir(t)
	fakeproc.WriteFiles(t, dir, map[string]string{"secret": "x", "open": "y", "pool.conf": "-> secret"})
	if err := os.Chmod(dir+"/secret", 0o600); err != nil {
		t.Fatal(err)
	}
	files := Files{Account: Account{UID: tenant, GID: tenant}}
	if text, err := files.ReadFile(dir + "/pool.conf"); !errors.Is(err, fs.ErrPermission) {
		t.Errorf("the tenant's view read %q, %v", text, err)
	}
	if text, err := files.ReadFile(dir + "/open"); text != "y" {
		t.Errorf("the tenant's view cannot read an open file: %v", err)
	}
	if _, err := os.ReadFile(dir + "/secret"); err != nil {
		t.Errorf("our own rights were lost: %v", err)
	}
}

func TestLinksStayInsideAContainer(t *testing.T) {
	needRoot(t)
	root := t.TempDir()
	fakeproc.WriteFiles(t, root, map[string]string{"etc/passwd": "inside", "a.ini": "-> /etc/passwd", "b.ini": "-> ../../../../../etc/passwd"})
	for _, name := range []string{"/a.ini", "/b.ini"} {
		if text, err := (Files{Root: root}).ReadFile(name); text != "inside" {
			t.Errorf("%s gave %q, %v", name, text, err)
		}
	}
}

func TestResolveLinks(t *testing.T) {
	needRoot(t)
	dir := t.TempDir()
	fakeproc.WriteFiles(t, dir, map[string]string{"real/a": "", "ours": "-> real", "theirs": "-> real", "home/ours": "-> ../real", "loop": "-> loop"})
	if err := errors.Join(os.Lchown(dir+"/theirs", tenant, tenant), os.Chown(dir+"/home", tenant, tenant)); err != nil {
		t.Fatal(err)
	}
	if got, err := ResolveLinks(dir+"/ours/new", 0); got != dir+"/real/new" {
		t.Errorf("root's link gave %q, %v", got, err)
	}
	for _, link := range []string{"/theirs", "/home/ours"} {
		_, err := ResolveLinks(dir+link+"/a", 0)
		if foreign, is := errors.AsType[*ForeignLink](err); !is || foreign.Path != dir+link {
			t.Errorf("%s gave %v", link, err)
		}
	}
	if _, err := ResolveLinks(dir+"/loop", 0); err == nil {
		t.Error("a loop was resolved")
	}
}

func TestDialRefusesALinkToAnotherSocket(t *testing.T) {
	dir := t.TempDir()
	listener, err := net.Listen("unix", dir+"/other")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	fakeproc.WriteFiles(t, dir, map[string]string{"php": "-> other"})
	p := only(t, fakeproc.New(t), fakeproc.Process{PID: 5, Args: []string{"a"}})
	connect := func(name string) (net.Conn, error) {
		dial, err := p.Dialer(Socket{Path: dir + "/" + name})
		if err != nil {
			t.Fatal(err)
		}
		return dial(t.Context(), "", "")
	}
	if _, err := connect("php"); err == nil || !strings.Contains(err.Error(), "link to another socket") {
		t.Errorf("got %v", err)
	}
	conn, err := connect("other")
	if err != nil {
		t.Fatal(err)
	}
	_ = conn.Close()
}

func TestStartedProgramGetsNoMoreCapabilities(t *testing.T) {
	needRoot(t)
	table := fakeproc.New(t)
	p := only(t, table, fakeproc.Process{PID: 5, Args: []string{"a"}})
	table.Write("5/status", "CapEff:\t00000000000000c0\n") // CAP_SETGID and CAP_SETUID
	var status []byte
	err := p.WithinPrivileges(func() (err error) {
		status, err = exec.Command("cat", "/proc/self/status").Output()
		return err
	})
	for _, want := range []string{"CapEff:\t00000000000000c0", "NoNewPrivs:\t1"} {
		if !strings.Contains(string(status), want) {
			t.Errorf("%q is not in the status (%v):\n%s", want, err, status)
		}
	}
}
