package check

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/testkit/fakeproc"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/rules"
)

const (
	megabyte = 1 << 20
	logLine  = `192.0.2.1 - - [01/Jan/2026:10:00:00 +0000] "GET %s HTTP/1.1" 200 6 "-" "curl"` + "\n"
)

// fakeHost is a made-up /proc with a cgroup, and a folder for the masters' files.
type fakeHost struct {
	t     *testing.T
	dir   string
	table *fakeproc.Table
}

func newFakeHost(t *testing.T) *fakeHost {
	h := &fakeHost{t, t.TempDir(), fakeproc.New(t)}
	h.table.Write("self/mountinfo", "36 32 0:33 / "+h.dir+"/cgroup rw - cgroup2 cgroup2 rw\n")
	return h
}

// write takes "@" for the host's folder.
func (h *fakeHost) write(files map[string]string) {
	for name, content := range files {
		fakeproc.WriteFiles(h.t, h.dir, map[string]string{name: strings.ReplaceAll(content, "@", h.dir)})
	}
}

// addMaster adds a master with workers of 50 MB each. Nothing listens at its socket.
func (h *fakeHost) addMaster(pid int, poolLines string, workers int) {
	config, socket := fmt.Sprintf("fpm%d.conf", pid), fmt.Sprintf("%s/%d.sock", h.dir, pid)
	h.write(map[string]string{config: "[www]\nlisten = " + socket + "\n" + poolLines})
	h.table.Add(fakeproc.Process{
		PID: pid, Args: []string{"php-fpm: master process (" + h.dir + "/" + config + ")"},
		Program: fakeproc.FPM("8.2.1"), Listens: []string{socket}, Cgroup: "0::/php\n",
	})
	for n := range workers {
		h.table.Add(fakeproc.Process{PID: pid + 1 + n, Parent: pid, Args: []string{"php-fpm: pool www"}, PrivateMB: 50})
	}
}

// reading is a server whose OPcache has 128 MB.
type reading struct {
	dir    string
	usedMB int
}

func (r reading) Read(context.Context) (*live.Status, error) {
	text := fmt.Sprintf(`{"opcache_enabled":true,"cache_full":%v,"restart_pending":false,
		"memory_usage":{"used_memory":%d,"free_memory":%d,"wasted_memory":0},
		"interned_strings_usage":{"buffer_size":8388608,"used_memory":3000000},
		"opcache_statistics":{"num_cached_scripts":3000,"num_cached_keys":3000,"max_cached_keys":16229,"hits":9000,"misses":9000}}`,
		r.usedMB == 128, r.usedMB*megabyte, (128-r.usedMB)*megabyte)
	version, _ := directives.ParseVersion("8.2.1")
	status, err := live.ReadPasted("reading", []byte(text), version)
	if err == nil {
		status.IniFiles.Main = r.dir + "/php.ini"
	}
	return status, err
}

func (h *fakeHost) check(usedMB int, traffic load.Inputs) (*Result, *Server) {
	h.t.Helper()
	result, err := Start(h.t.Context(), Options{Search: host.Options{ProcDir: h.table.Dir, PID: 10}, Source: reading{h.dir, usedMB}, Traffic: traffic})
	if err == nil {
		err = result.ReadTraffic(h.t.Context())
	}
	if err != nil {
		h.t.Fatal(err)
	}
	return result, result.Servers[0]
}

func TestAdviceStaysUnderTheTightestLimit(t *testing.T) {
	for _, c := range []struct {
		limitMB, wantMB int64
		fits            bool
	}{
		{500, 250, true}, // a tenth is kept back, and four workers take 200 MB
		{300, 128, false},
	} {
		h := newFakeHost(t)
		h.write(map[string]string{"php.ini": "", "cgroup/php/memory.max": fmt.Sprint(c.limitMB * megabyte)})
		h.addMaster(10, "pm.max_children = 10\n", 4)
		_, s := h.check(128, load.Inputs{})
		if got := s.Recommended.Values.Int("opcache.memory_consumption"); got != c.wantMB || !s.Capped {
			t.Errorf("under %d MB the advice is %d MB, want %d", c.limitMB, got, c.wantMB)
		}
		if l := s.Limit; l.Cgroup != "/php" || l.Fits != c.fits || l.PeakBytes != (c.wantMB+500)*megabyte {
			t.Errorf("under %d MB the limit is %+v", c.limitMB, l)
		}
	}
}

func TestHealthyCacheThatDoesNotFitIsAWarning(t *testing.T) {
	h := newFakeHost(t)
	h.write(map[string]string{"php.ini": "", "cgroup/php/memory.max": fmt.Sprint(200 * megabyte)})
	h.addMaster(10, "", 2)
	result, s := h.check(30, load.Inputs{})
	if !s.Healthy || !result.Fails(rules.Warning) || result.Fails(rules.Error) || !strings.HasPrefix(s.Limit.Text, "RAM is short") {
		t.Errorf("%s %s", s.Text, s.Limit.Text)
	}
}

func TestUnreadServerStillGetsItsFilesChecked(t *testing.T) {
	h := newFakeHost(t)
	h.write(map[string]string{"php.ini": "opcache.memory_consumption=1G\n"})
	h.addMaster(10, "php_admin_value[apc.shm_size] = 64M\n", 1)
	result, err := Start(t.Context(), Options{Search: host.Options{ProcDir: h.table.Dir}})
	if err != nil {
		t.Fatal(err)
	}
	s := result.Servers[0]
	if s.State != verdict.Unknown || s.Healthy || len(result.Unread()) != 1 || !strings.Contains(s.Cures[0], "no such socket") {
		t.Errorf("%s %v", s.Text, s.Cures)
	}
	for _, file := range []string{"/php.ini", "/fpm10.conf"} {
		if !slices.ContainsFunc(s.Findings, func(f rules.Finding) bool { return f.File == h.dir+file }) {
			t.Errorf("no finding in %s: %v", file, s.Findings)
		}
	}
}

func (h *fakeHost) addSites() {
	h.write(map[string]string{
		"php.ini": "", "10.sock": "", "a/index.php": "<?php echo 1;", "b/index.php": "<?php echo 2;",
		"a.log": fmt.Sprintf(logLine+logLine+logLine, "/", "/index.php", "/a.png"), "b.log": "", "b.log.1": fmt.Sprintf(logLine, "/"),
		"nginx.conf": `http {
			server { server_name a; root @/a; access_log @/a.log; location / { fastcgi_pass unix:@/10.sock; } }
			server { server_name b; root @/b; access_log @/b.log; location / { fastcgi_pass unix:@/10.sock; } } }`,
	})
	h.addMaster(10, "", 1)
	h.table.Add(fakeproc.Process{PID: 30, Args: []string{"nginx: master process nginx -c " + h.dir + "/nginx.conf"}})
}

func requests(s *Server) map[string]int {
	counts := map[string]int{}
	for _, site := range s.Sites {
		if site.Requests != nil {
			counts[site.Name] = *site.Requests
		}
	}
	return counts
}

func TestLogsAreCountedAndNotReplayed(t *testing.T) {
	for _, usedMB := range []int{30, 128} {
		h := newFakeHost(t)
		h.addSites()
		_, s := h.check(usedMB, load.Inputs{})
		if got := requests(s); s.Traffic.Replayed || s.Traffic.LogEntries != 3 || got["a"] != 2 || got["b"] != 0 {
			t.Errorf("with %d MB used: %+v, %v", usedMB, s.Traffic, got)
		}
	}
}

func TestGivenLogReplacesThoseFound(t *testing.T) {
	h := newFakeHost(t)
	h.addSites()
	_, s := h.check(30, load.Inputs{Logs: []string{h.dir + "/b.log.1"}})
	if got := requests(s); len(got) != 1 || got["b"] != 1 {
		t.Errorf("got %v", got)
	}
}

func TestLogOfNoKnownSiteNeedsAMaster(t *testing.T) {
	h := newFakeHost(t)
	h.addSites()
	h.addMaster(20, "", 1)
	_, err := Start(t.Context(), Options{Search: host.Options{ProcDir: h.table.Dir}, Traffic: load.Inputs{Logs: []string{"other.log"}}})
	if err == nil || !strings.Contains(err.Error(), "--pid (10, 20)") {
		t.Errorf("got %v", err)
	}
}
