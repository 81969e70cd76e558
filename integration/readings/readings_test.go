//go:build integration && linux

// Package readings tests the ways to a running PHP that need a web server or a process namespace.
package readings

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"

	"github.com/apctune/apctune/integration/command"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/testkit/realphp"
)

func TestMain(m *testing.M) { command.Main(m) }

type reading struct {
	Address string
	Target  struct{ SAPI string }
	OPcache struct {
		MemoryBytes int64 `json:"memory_bytes"`
	}
}

func decode(t *testing.T, output []byte) (r reading) {
	t.Helper()
	if err := json.Unmarshal(output, &r); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return r
}

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
}

// start runs a server in a process group of its own, and waits until it listens.
func start(t *testing.T, server *exec.Cmd, network, address string) {
	t.Helper()
	server.SysProcAttr, server.Stderr = &syscall.SysProcAttr{Setpgid: true}, t.Output()
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = syscall.Kill(-server.Process.Pid, syscall.SIGTERM)
		_ = server.Wait()
	})
	for range 600 {
		if conn, err := net.Dial(network, address); err == nil {
			_ = conn.Close()
			return
		}
		time.Sleep(50 * time.Millisecond)
	}
	t.Fatalf("%s does not listen", server.Path)
}

const apacheConfig = `ServerName localhost
Listen %[2]s
PidFile %[1]s/apache.pid
DefaultRuntimeDir %[1]s
ErrorLog /dev/stderr
User www-data
Group www-data
LoadModule mpm_prefork_module /usr/lib/apache2/modules/mod_mpm_prefork.so
LoadModule authz_core_module /usr/lib/apache2/modules/mod_authz_core.so
LoadModule php_module /usr/lib/apache2/modules/libphp8.2.so
PHPIniDir %[1]s
DocumentRoot %[1]s
SetHandler application/x-httpd-php
<Directory />
AllowOverride None
</Directory>
`

func freeAddress(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	return listener.Addr().String()
}

func TestAProbeOnModPHP(t *testing.T) {
	dir, address := fpmtest.Docroot(t, map[string]string{"php.ini": "opcache.memory_consumption=96"}), freeAddress(t)
	secret, url := filepath.Join(t.TempDir(), "secret"), "http://"+address+"/probe.php"
	write(t, dir+"/probe.php", string(command.Output(t, "status", "--print-probe", "--secret-file", secret)))
	write(t, dir+"/apache.conf", fmt.Sprintf(apacheConfig, dir, address))
	start(t, exec.Command(realphp.Path(t, "apache2"), "-f", dir+"/apache.conf", "-DFOREGROUND"), "tcp", address)

	got := decode(t, command.Output(t, "status", "--url", url, "--secret-file", secret, "--timeout", "1m", "--format", "json"))
	if got.OPcache.MemoryBytes != 96<<20 || got.Target.SAPI != "apache" {
		t.Errorf("got %+v", got)
	}
	if advice := string(command.Output(t, "tune", "--url", url, "--secret-file", secret, "--format", "json")); !strings.Contains(advice, `"opcache.memory_consumption": "96"`) {
		t.Errorf("tune printed\n%s", advice)
	}

	response, err := http.Get(url + "?APCTUNE_PROBE=lists")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	body, _ := io.ReadAll(response.Body)
	if response.StatusCode != http.StatusNotFound || len(body) > 0 {
		t.Errorf("a visitor got %s: %s", response.Status, body)
	}
	t.Setenv("APCTUNE_SECRET", "another")
	if output, _ := exec.Command(command.Binary, "status", "--url", url).CombinedOutput(); !strings.Contains(string(output), "404") {
		t.Errorf("with another secret: %s", output)
	}
}

// The namespaces stand in for a container: it has its own processes, and a /dev/shm that holds its socket.
func TestExecFindsThePoolInAContainer(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("only root can make namespaces")
	}
	php := realphp.Find(t, realphp.Debian)
	dir := fpmtest.Docroot(t, map[string]string{
		"php.ini":             php.Load("opcache") + "opcache.memory_consumption=80",
		"etc/fpm.conf":        "[global]\nerror_log=/dev/null\ninclude=etc/pool.d/*.conf\n",
		"etc/pool.d/www.conf": "[www]\nuser=www-data\nlisten=/dev/shm/overridden.sock\npm=static\npm.max_children=1\n",
		"etc/pool.d/zz.conf":  "[www]\nlisten = /dev/shm/$pool.sock ; as images have it\n",
	})
	script := `mount -t tmpfs none /dev/shm; PHP_INI_SCAN_DIR= "$1" -p "$2" -y "$2/etc/fpm.conf" -c "$2/php.ini" -D &&
		"$3" status --exec "env 'A=b c'" --timeout 1m --fail-on off --format json`
	inside := exec.CommandContext(t.Context(), "unshare", "--pid", "--fork", "--mount-proc", "--kill-child", "sh", "-c", script, "sh", php.FPM, dir, command.Binary)
	inside.Stderr = t.Output()
	output, err := inside.Output()
	got := decode(t, output)
	if err != nil || got.Address != "unix:/dev/shm/www.sock" || got.OPcache.MemoryBytes != 80<<20 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestTheDashboardFindsItsServer(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("only root can make namespaces")
	}
	php := realphp.Find(t, realphp.Debian)
	dir := fpmtest.Docroot(t, map[string]string{
		"php.ini":  php.Load("opcache") + "opcache.memory_consumption=80",
		"fpm.conf": "[global]\nerror_log=/dev/null\n[www]\nuser=www-data\nlisten=/dev/shm/www.sock\npm=static\npm.max_children=1\n",
	})
	script := `mount -t tmpfs none /dev/shm; PHP_INI_SCAN_DIR= "$1" -y "$2/fpm.conf" -c "$2/php.ini" -D && TERM=xterm exec "$3" dashboard`
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	inside := exec.CommandContext(ctx, "unshare", "--pid", "--fork", "--mount-proc", "--kill-child", "sh", "-c", script, "sh", php.FPM, dir, command.Binary)
	terminal, err := pty.StartWithSize(inside, &pty.Winsize{Cols: 160, Rows: 50})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = terminal.Close() }()
	var screen []byte
	for !bytes.Contains(screen, []byte("of 80 MB")) || !bytes.Contains(screen, []byte("unix:/dev/shm/www.sock")) {
		piece := make([]byte, 1<<16)
		n, err := terminal.Read(piece)
		if err != nil {
			t.Fatalf("%v after\n%s", err, screen)
		}
		screen = append(screen, piece[:n]...)
	}
	if _, err := terminal.WriteString("q"); err != nil {
		t.Fatal(err)
	}
	_, _ = io.Copy(io.Discard, terminal) // ends with an error when the program closes the terminal
	if err := inside.Wait(); err != nil {
		t.Error(err)
	}
}
