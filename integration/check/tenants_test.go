//go:build integration && linux

package check

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/apctune/apctune/internal/testkit/realphp"
)

func TestProcessThatPretendsToBeFPM(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	listener, err := net.Listen("unix", m.path("run/service.sock"))
	must(t, err)
	var reached atomic.Bool
	go func() {
		_, err := listener.Accept()
		reached.Store(err == nil)
	}()
	m.write(map[string]string{"etc/fake.conf": "[www]\nlisten = @/run/service.sock\n"})
	// PHP's command line can take any title, and has PHP's version in it as well.
	title := "php-fpm: master process (" + m.path("etc/fake.conf") + ")"
	cmd := exec.Command(realphp.Path(t, realphp.CLI), "-n", "-r", "cli_set_process_title($argv[1]); sleep(600);", title)
	cmd.SysProcAttr = as(tenant)
	m.start(cmd)
	m.await("the title", func() bool {
		text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", cmd.Process.Pid))
		return strings.HasPrefix(string(text), title)
	})
	m.expect(m.check("--apply", "--yes"), 2, "is another program", "no PHP-FPM is running")
	if reached.Load() || cmd.Process.Signal(syscall.Signal(0)) != nil {
		t.Error("the socket was reached, or the process got a signal")
	}
}

func TestTenantsMasterIsRehearsedAsTheTenant(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	m.startFull(fpm{user: tenant})
	// Only the private masters read this before the reload, and each leaves a log with its owner.
	m.write(map[string]string{"etc/php/conf.d/50-log.ini": "opcache.log_verbosity_level=4\nopcache.error_log=@/log/opcache.log\nopcache.blacklist_filename=@/etc/.keep\n"})
	before := m.settings()
	m.expect(m.check("--apply", "--yes"), 0, "in force")
	for _, name := range []string{"log/opcache.log", "etc/php/conf.d/10-opcache.ini"} {
		info, err := os.Stat(m.path(name))
		must(t, err)
		if owner := info.Sys().(*syscall.Stat_t).Uid; owner != tenant {
			t.Errorf("%s belongs to user %d", name, owner)
		}
	}
	m.expect(m.check("--undo"), 0)
	m.expectSettings(before)
}

func TestTenantsLinkIsNotWrittenThrough(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	m.write(map[string]string{"etc/elsewhere/.keep": "", "etc/php/conf.d": "-> @/etc/elsewhere"})
	must(t, os.Lchown(m.path("etc/php/conf.d"), tenant, tenant))
	m.startFull(fpm{})
	before := m.settings()
	m.expect(m.check("--apply", "--yes"), 2, "@/etc/php/conf.d is a link that another user controls", "nothing was changed")
	m.expectSettings(before)
}

func TestApplicationCodeIsNeverRun(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	m.write(map[string]string{"www/mark.php": "<?php file_put_contents('@/marks/runs', 'x', FILE_APPEND);", "marks/.keep": ""})
	must(t, os.Chmod(m.path("marks"), 0o777))
	runs := func() int {
		marks, _ := os.ReadFile(m.path("marks/runs"))
		return len(marks)
	}
	m.startFPM(fpm{name: "locked", version: realphp.Debian, pools: map[string]string{"a": "php_admin_value[auto_prepend_file] = @/www/mark.php"}})
	m.expect(m.check(), 2, "auto_prepend_file", "--fcgi unix:@/run/a.sock")
	if runs() != 0 {
		t.Fatal("the locked file was run")
	}

	pid := m.startFull(fpm{ini: "auto_prepend_file=@/www/mark.php\nopcache.preload=@/www/mark.php\nopcache.preload_user=www-data\n"})
	before := runs()
	m.expect(m.check("--pid", fmt.Sprint(pid), "--apply", "--yes"), 0, "in force")
	if got := runs() - before; got != 1 {
		t.Errorf("the file ran %d times; only the real master's preloading may run it", got)
	}
}

func TestPoolsOfAHostingPanel(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	m.write(map[string]string{"www/ann/.keep": "", "jail/tmp/.keep": ""})
	m.startFPM(fpm{name: "basedir", version: realphp.Debian, pools: map[string]string{"ann": "php_admin_value[open_basedir] = @/www/ann"}})
	m.startFPM(fpm{name: "chroot", version: realphp.Debian, pools: map[string]string{"bob": "chroot = @/jail"}})
	for _, s := range m.servers() {
		if s.OPcache.MemoryBytes != 512<<20 {
			t.Errorf("got %+v", s)
		}
	}
	for _, dir := range []string{"www/ann", "jail/tmp"} {
		if left, _ := os.ReadDir(m.path(dir)); len(left) != 1 {
			t.Errorf("%s holds %v", dir, left)
		}
	}
}
