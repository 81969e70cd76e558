//go:build integration

package apps

import (
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"testing"
	"time"

	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/realphp"
)

// startMariaDB runs a server with an empty database "test" and no network, and gives its socket.
func startMariaDB(t testing.TB) string {
	t.Helper()
	dir, err := os.MkdirTemp("", "apctune-db-") //nolint:usetesting // a test's own folder can be too long for a socket
	check(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	account, err := user.Current()
	check(t, err)
	socket, log := filepath.Join(dir, "db.sock"), filepath.Join(dir, "db.log")
	options := []string{
		"--no-defaults", "--user=" + account.Username, "--datadir=" + filepath.Join(dir, "data"),
		"--innodb-log-file-size=8M", "--innodb-flush-log-at-trx-commit=0", "--skip-name-resolve",
	}
	run(t, "", "mariadb-install-db", options...)

	server := exec.Command(realphp.Path(t, "mariadbd"),
		append(options, "--socket="+socket, "--log-error="+log, "--skip-networking", "--skip-grant-tables")...)
	server.SysProcAttr = fpm.EndWithParent()
	check(t, server.Start())
	t.Cleanup(func() {
		_ = server.Process.Kill()
		_ = server.Wait()
	})
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		if conn, err := net.Dial("unix", socket); err == nil {
			_ = conn.Close()
			return socket
		}
	}
	text, _ := os.ReadFile(log)
	t.Fatalf("mariadbd did not start:\n%s", text)
	return ""
}
