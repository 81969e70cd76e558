//go:build integration && linux

package check

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/testkit/realphp"
)

func TestTwelveSitesOnTwoVersions(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	// Ten sites need more than twice the cache of the first master. Two have plenty of room on the second.
	nginx, apache := map[string]string{}, map[string]string{}
	for n := 1; n <= 12; n++ {
		site := fmt.Sprintf("site%d.test", n)
		m.writeSite(site, 50)
		switch {
		case n <= 6:
			nginx[site] = "unix:@/run/www.sock"
		case n <= 10:
			apache[site] = "fcgi://127.0.0.1:9000"
		case n == 11:
			nginx[site] = "unix:@/run/new.sock"
		default:
			apache[site] = "unix:@/run/new.sock|fcgi://127.0.0.1"
		}
	}
	m.write(map[string]string{"etc/old/conf.d/05-loses.ini": "opcache.memory_consumption=64\n"})
	fullPID := m.startFPM(fpm{name: "old", version: "8.2", ini: "; small\nopcache.memory_consumption = 32\n",
		pools: map[string]string{"www": "", "shop": "listen = 127.0.0.1:9000"}})
	m.startFPM(fpm{name: "new", version: "8.4", pools: map[string]string{"new": ""}})
	m.startNginx(nginx)
	m.startApache(apache)
	traffic := func() {
		for range 2 {
			for address, sites := range map[string]map[string]string{nginxAddress: nginx, apacheAddress: apache} {
				for site := range sites {
					m.browse(address, site)
				}
			}
		}
	}
	traffic()
	before := m.settings()

	text := m.check()
	t.Log("\n" + text.stdout)
	m.expect(text, 1, "stuck full", "@/etc/old/conf.d/10-opcache.ini:2", "apctune check --apply")
	servers := m.servers()
	if len(servers) != 2 {
		t.Fatalf("found %d servers", len(servers))
	}
	full, sound := servers[0], servers[1]
	if full.PID != fullPID || full.State != "stuck full" || full.Healthy || !strings.HasPrefix(full.PHP, "8.2.") || len(full.Sites) != 10 {
		t.Errorf("the first server is %+v", full)
	}
	if !sound.Healthy || len(sound.Changes) > 0 || !strings.HasPrefix(sound.PHP, "8.4.") || len(sound.Sites) != 2 {
		t.Errorf("the second server is %+v", sound)
	}
	for _, site := range append(full.Sites, sound.Sites...) {
		if site.Docroot != m.path("www/"+site.Name) || site.Requests != 2 {
			t.Errorf("the site is %+v", site)
		}
	}
	change := full.Changes[0]
	if change.Name != "opcache.memory_consumption" || change.From != "32" || change.File != m.path("etc/old/conf.d/10-opcache.ini") {
		t.Errorf("the first change is %+v", change)
	}
	if only := m.servers("--pid", strconv.Itoa(sound.PID)); len(only) != 1 || only[0].PID != sound.PID {
		t.Errorf("--pid gave %+v", only)
	}
	for _, format := range []string{"markdown", "html"} {
		m.expect(m.check("--format", format), 1, "stuck full", "site12.test", change.Name+"="+change.To)
	}
	m.expect(m.check("--fail-on", "off"), 0)
	m.expect(m.check("--apply"), 2, "-opcache.memory_consumption = 32", "empties the caches", "--yes")
	m.expectSettings(before)

	applied := m.check("--apply", "--yes")
	t.Log("\n" + applied.stderr)
	m.expect(applied, 0, "in force")
	traffic()
	misses := m.servers()[1].OPcache.Misses // the reloaded master has a new, higher id
	traffic()
	// The one miss is the probe, which is kept out of the cache.
	if after := m.servers()[1]; !after.Healthy || after.OPcache.Misses != misses+1 || len(after.Changes) > 0 || len(after.Sites) != 10 {
		t.Errorf("after --apply the server is %+v", after)
	}
	if m.starts("old") != 2 || m.starts("new") != 1 {
		t.Errorf("the masters started %d and %d times", m.starts("old"), m.starts("new"))
	}

	m.expect(m.check("--undo"), 0, "old settings are in force")
	m.expectSettings(before)
	if got := m.servers()[1].OPcache.MemoryBytes; got != 32<<20 {
		t.Errorf("after --undo OPcache has %d bytes", got)
	}
	m.expect(m.check("--undo"), 2, "nothing to undo")
}

func TestNoPHP(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	m.expect(m.check(), 2, "no PHP-FPM is running", "apctune lint")
	m.expect(m.check("--format", "json"), 2, `"servers": []`)
}

func TestEveryVersionIsMended(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	m.writeSite("app", 50)
	for _, version := range realphp.Versions() {
		m.startFPM(fpm{name: version, version: version, ini: "opcache.memory_consumption=12\n", pools: map[string]string{version: ""}})
		m.visit(version, "app")
	}
	before := m.settings()
	m.expect(m.check("--apply", "--yes"), 0)
	for _, version := range realphp.Versions() {
		m.visit(version, "app")
		m.visit(version, "app")
	}
	for _, s := range m.servers() {
		if !s.Healthy || s.OPcache.MemoryBytes <= 12<<20 {
			t.Errorf("got %+v", s)
		}
	}
	m.expect(m.check("--undo"), 0)
	m.expectSettings(before)
}

func TestSharedLinkIsNotEdited(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	const shared = "opcache.memory_consumption=12\n"
	m.write(map[string]string{"etc/mods-available/opcache.ini": shared, "etc/php/conf.d/20-opcache.ini": "-> @/etc/mods-available/opcache.ini"})
	m.startFull(fpm{args: []string{"--nodaemonize"}})
	before := m.settings()
	if got := m.servers()[0].Changes[0].File; got != m.path("etc/php/conf.d/99-apctune.ini") {
		t.Errorf("the change is to go in %s", got)
	}
	m.expect(m.check("--apply", "--yes"), 0, "in force")
	if text, _ := os.ReadFile(m.path("etc/mods-available/opcache.ini")); string(text) != shared {
		t.Errorf("the shared file is now %q", text)
	}
	m.expect(m.check("--undo"), 0)
	m.expectSettings(before)
}

func TestSettingThatWaitsForAReload(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	m.startFull(fpm{})
	m.write(map[string]string{"etc/php/conf.d/50-later.ini": "opcache.memory_consumption=300\n"})
	m.expect(m.check(), 1, "@/etc/php/conf.d/50-later.ini:1", "live-differs")
	m.expect(m.check("--apply", "--yes"), 0, "in force")
	if got := m.servers()[0].OPcache.MemoryBytes; got != 300<<20 {
		t.Errorf("OPcache has %d bytes", got)
	}
}

func TestMasterInASandbox(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	// As under systemd with ProtectSystem and fewer capabilities: the master itself cannot write its settings.
	const enter = `mount -o bind,ro "$0" "$0" && exec setpriv --bounding-set -sys_admin,-sys_module "$@"`
	m.startFull(fpm{wrapper: []string{"unshare", "--mount", "sh", "-c", enter, m.path("etc")}, args: []string{"--nodaemonize"}})
	before := m.settings()
	m.expect(m.check("--apply", "--yes"), 0, "Change in @/etc/php/conf.d/10-opcache.ini", "in force")
	m.expect(m.check("--undo"), 0)
	m.expectSettings(before)
}

func TestMasterInAContainer(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	php := realphp.Find(t, realphp.Debian)
	m.write(map[string]string{
		"image/usr/.keep": "", "image/tmp/.keep": "", "image/dev/null": "", "image/lib": "-> usr/lib", "image/lib64": "-> usr/lib64",
		"image/app/php-fpm.conf": "[global]\nerror_log = /tmp/log\ninclude = pools/*.conf\n",
		"image/app/pools/a.conf": "[www]\nuser = 33\ngroup = 33\nlisten = 127.0.0.1:9000\npm = static\npm.max_children = 1\n",
		"image/app/php.ini":      "-> /app/real.ini",
		"image/app/real.ini":     php.Load("opcache") + "opcache.memory_consumption=1G\n",
	})
	// The mounts are read-only, and exist only in the container's own namespace.
	const enter = `mount -o bind,ro /usr "$1/usr" && mount -o bind /dev/null "$1/dev/null" && ip link set lo up &&
		exec chroot "$1" "$2" -F -p /app -y /app/php-fpm.conf -c /app/php.ini`
	m.start(exec.Command("unshare", "--mount", "--net", "--pid", "--fork", "sh", "-c", enter, "sh", m.path("image"), php.FPM))
	m.await("the container", func() bool {
		log, _ := os.ReadFile(m.path("image/tmp/log"))
		return strings.Contains(string(log), "ready to handle")
	})
	s := m.servers()[0]
	if s.OPcache.MemoryBytes != 128<<20 || s.Findings[0].File != fmt.Sprintf("/proc/%d/root/app/real.ini", s.PID) {
		t.Errorf("got %+v", s)
	}
}

func TestVerdictComesBeforeTheLogs(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	m.startFull(fpm{})
	cmd := m.command("--log", "-", "--docroot", m.path("www/app"))
	log, err := cmd.StdinPipe()
	must(t, err)
	stdout, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	lines := bufio.NewReader(stdout)
	// Not one byte of the log exists before the verdict is there.
	if first, _ := lines.ReadString('\n'); !strings.Contains(first, "stuck full") {
		t.Errorf("the first line is %q", first)
	}
	fmt.Fprintln(log, `192.0.2.1 - - [01/Jan/2026:10:00:00 +0000] "GET /index.php HTTP/1.1" 200 6 "-" "curl"`)
	must(t, log.Close())
	rest, _ := io.ReadAll(lines)
	_ = cmd.Wait()
	m.expect(outcome{status: cmd.ProcessState.ExitCode(), stdout: string(rest)}, 1, "opcache.memory_consumption from 12 to")
}
