//go:build integration && linux

// Package check runs `apctune check` on real servers. Each test has process and network namespaces of its own, so that
// it can find, reach and change only the servers that it started.
package check

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

// programVariable holds the path of the apctune under test. It is set only inside a test's namespaces.
const programVariable = "APCTUNE_CHECK_PROGRAM"

var program = os.Getenv(programVariable)

func TestMain(m *testing.M) {
	if program != "" {
		os.Exit(m.Run())
	}
	dir, err := os.MkdirTemp("", "apctune-check-")
	if err == nil {
		program = filepath.Join(dir, "apctune")
		build := exec.Command("go", "build", "-o", program, "../../cmd/apctune")
		build.Stderr = os.Stderr
		err = build.Run()
	}
	if err == nil {
		err = os.Chmod(dir, 0o755)
	}
	status := 1
	if err != nil {
		fmt.Println("cannot build apctune:", err)
	} else {
		status = m.Run()
	}
	_ = os.RemoveAll(dir)
	os.Exit(status)
}

// isolated runs the calling test again in new namespaces, and reports whether this is that second run. All that the
// test starts ends with it.
func isolated(t *testing.T) bool {
	if inNamespaces(t) {
		return true
	}
	output := runIsolated(t, "-test.v", "-test.run=^"+t.Name()+"$")
	if strings.Contains(output, "--- SKIP") {
		t.Skip(output)
	}
	t.Log(output)
	return false
}

func inNamespaces(t testing.TB) bool {
	if os.Getpid() != 1 || os.Getenv(programVariable) == "" {
		return false
	}
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM, 0)
	must(t, err)
	defer func() { _ = unix.Close(socket) }()
	loopback, err := unix.NewIfreq("lo")
	must(t, err)
	loopback.SetUint16(unix.IFF_UP)
	must(t, unix.IoctlIfreq(socket, unix.SIOCSIFFLAGS, loopback))
	return true
}

func runIsolated(t testing.TB, flags ...string) string {
	if os.Geteuid() != 0 {
		t.Skip("only root can make namespaces and run servers as several users")
	}
	cmd := exec.Command("unshare", append([]string{"--pid", "--fork", "--mount-proc", "--net", "--kill-child", os.Args[0]}, flags...)...)
	cmd.Env = append(os.Environ(), programVariable+"="+program)
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return string(output)
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
