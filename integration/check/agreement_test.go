//go:build integration && linux

package check

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"testing"

	"github.com/apctune/apctune/internal/testkit/realphp"
)

func TestCheckAdvisesAsStatusAndTuneDo(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	m.startFPM(fpm{name: "php", version: realphp.Debian, ini: "opcache.memory_consumption=48\n", pools: map[string]string{"www": ""}})
	backends := map[string]string{}
	for n := range 6 {
		site := fmt.Sprintf("site%d.test", n)
		m.writeSite(site, 120)
		backends[site] = "unix:@/run/www.sock"
	}
	m.startNginx(backends)
	for site := range backends {
		m.browse(nginxAddress, site)
	}
	checked := m.servers()[0]
	for _, command := range []string{"status", "tune"} {
		out, _ := exec.Command(m.command().Path, command, "--fcgi", m.path("run/www.sock"), "--format", "json").Output() // status exits with 1
		var other struct {
			Verdict string
			Changes []struct{ Name, From, To, File string }
		}
		must(t, json.Unmarshal(out, &other))
		if checked.State != "stuck full" || other.Verdict != checked.Verdict || fmt.Sprint(other.Changes) != fmt.Sprint(checked.Changes) {
			t.Errorf("check says %s %v, and %s says %+v", checked.Verdict, checked.Changes, command, other)
		}
	}
}

func TestPoolWithoutOPcacheDoesNotSpeakForItsMaster(t *testing.T) {
	if !isolated(t) {
		return
	}
	m := newMachine(t)
	const off = "php_admin_flag[opcache.enable] = off"
	m.writeSite("app", 5)
	m.startFPM(fpm{name: "php", version: realphp.Debian, pools: map[string]string{"a": off, "live": "", "z": off}})
	m.visit("live", "app")
	if s := m.servers()[0]; !s.Healthy {
		t.Errorf("got %s", s.Verdict)
	}
}
