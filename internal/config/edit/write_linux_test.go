package edit

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"
)

func newContent() string { return strings.Repeat("new\n", 1<<18) }

// TestMain doubles as the writer that the tests starve and kill.
func TestMain(m *testing.M) {
	var err error
	switch os.Getenv("WRITER") {
	case "":
		os.Exit(m.Run())
	case "no room":
		err = syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1000, Max: 1000})
	case "no right":
		err = os.Chmod(".", 0o555)
		if err == nil && os.Getuid() == 0 {
			err = syscall.Setuid(65534)
		}
	case "endless":
		fmt.Println("started")
	}
	for err == nil {
		err = WriteFile("php.ini", []byte(newContent()))
	}
	fmt.Println(err)
}

func writer(t *testing.T, mode string) *exec.Cmd {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), self)
	cmd.Env = append(os.Environ(), "WRITER="+mode)
	return cmd
}

func TestFailedWriteLeavesTheOldFile(t *testing.T) {
	for mode, cause := range map[string]string{"no room": "file too large", "no right": "permission denied"} {
		path := oldFile(t)
		out, _ := writer(t, mode).Output()
		if err := os.Chmod(".", 0o755); err != nil {
			t.Fatal(err)
		}
		left, _ := os.ReadDir(".")
		if !strings.Contains(string(out), "cannot write php.ini: "+cause) || content(t, path) != "old" || len(left) != 1 {
			t.Errorf("%s: got %q and %d files", mode, out, len(left))
		}
	}
}

func TestKillLeavesAWholeFile(t *testing.T) {
	for round := range 8 {
		path, cmd := oldFile(t), writer(t, "endless")
		out, err := cmd.StdoutPipe()
		if err != nil || cmd.Start() != nil || !bufio.NewScanner(out).Scan() {
			t.Fatal("the writer did not start:", err)
		}
		time.Sleep(time.Duration(round*round) * time.Millisecond)
		_, _ = cmd.Process.Kill(), cmd.Wait()
		if got := content(t, path); got != "old" && got != newContent() {
			t.Errorf("the file has %d bytes", len(got))
		}
	}
}

func TestLinkAndModeStay(t *testing.T) {
	path := oldFile(t)
	if err := os.Symlink(path, "link.ini"); err != nil {
		t.Fatal(err)
	}
	if err := Replace("link.ini", "old", "new"); err != nil {
		t.Fatal(err)
	}
	target, _ := os.Readlink("link.ini")
	info, _ := os.Stat(path)
	if target != path || content(t, path) != "new" || info.Mode() != 0o640 {
		t.Errorf("link to %q, mode %v", target, info.Mode())
	}
}
