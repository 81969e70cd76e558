package check

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/testkit/fakeproc"
)

// fullOfSites is a full OPcache of 128 MB that has hardly missed yet, so that its figures hint at little more code.
type fullOfSites struct {
	dir      string
	cachedMB map[string]int64 // by site
}

func (f fullOfSites) Read(ctx context.Context) (*live.Status, error) {
	status, err := reading{f.dir, 128}.Read(ctx)
	if err != nil {
		return nil, err
	}
	status.OPcache.Misses = status.OPcache.Entries
	for site, size := range f.cachedMB {
		status.OPcache.Scripts = append(status.OPcache.Scripts, live.Script{Path: f.dir + "/" + site + "/main.php", Bytes: size * megabyte})
	}
	return status, nil
}

// checkSites gives each named site a page, a folder named after its first letter, and one request unless it is "idle".
// Sites with the same first letter are so copies of one application.
func (h *fakeHost) checkSites(names string, cachedMB map[string]int64, charts bool) *Server {
	var servers string
	for name := range strings.FieldsSeq(names) {
		log := fmt.Sprintf(logLine, "/")
		if strings.Contains(name, "idle") {
			log = ""
		}
		h.write(map[string]string{name + "/index.php": "<?php echo 1;", name + "/" + name[:1] + "/notes.txt": "", name + ".log": log})
		servers += fmt.Sprintf("server { server_name %s; root @/%[1]s; access_log @/%[1]s.log; location / { fastcgi_pass unix:@/10.sock; } }\n", name)
	}
	h.write(map[string]string{"php.ini": "", "10.sock": "", "nginx.conf": "http {" + servers + "}"})
	h.addMaster(10, "", 1)
	h.table.Add(fakeproc.Process{PID: 30, Args: []string{"nginx: master process nginx -c " + h.dir + "/nginx.conf"}})
	result, err := Start(h.t.Context(), Options{Search: host.Options{ProcDir: h.table.Dir, PID: 10}, Source: fullOfSites{h.dir, cachedMB}, Charts: charts})
	if err == nil {
		err = result.ReadTraffic(h.t.Context())
	}
	if err != nil {
		h.t.Fatal(err)
	}
	return result.Servers[0]
}

func TestSitesThatFoundNoRoomAreCounted(t *testing.T) {
	twoCopies := map[string]int64{"a1": 60, "a2": 59}
	for name, c := range map[string]struct {
		sites     string
		cachedMB  map[string]int64
		missingMB int64
		advice    string
	}{
		"a lone site":                      {"a1", map[string]int64{"a1": 119}, 0, "256"},
		"all sites are in the cache":       {"a1 a2", twoCopies, 0, "256"},
		"a copy is as large as the others": {"a1 a2 a3 a4", twoCopies, 121, "512"},
		"sites without visits":             {"a1 a2 a-idle1 a-idle2", twoCopies, 0, "256"},
		"small sites are estimated":        {"a1 a2 b c", twoCopies, 0, "256"},
		"the rest is of the average size":  {"a1 a2 b c d e f", twoCopies, 61, "384"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newFakeHost(t).checkSites(c.sites, c.cachedMB, false)
			missing, advice := s.reading.MissingSiteBytes/megabyte, s.Advised()["opcache.memory_consumption"]
			if missing != c.missingMB || advice != c.advice {
				t.Errorf("%d MB are missing and the advice is %s MB, want %d and %s", missing, advice, c.missingMB, c.advice)
			}
		})
	}
}

func TestChartsChangeNoAdvice(t *testing.T) {
	for _, charts := range []bool{false, true} {
		s := newFakeHost(t).checkSites("a1 a2 a3 a4", map[string]int64{"a1": 60, "a2": 59}, charts)
		if advice := s.Advised()["opcache.memory_consumption"]; advice != "512" || (s.Charts != nil) != charts {
			t.Fatalf("with charts %v the advice is %s MB, and the problems are %v", charts, advice, s.Problems)
		}
		if charts && s.Charts.Recommended.Counters.MemoryBytes != 512*megabyte {
			t.Errorf("the charts show %d bytes as recommended", s.Charts.Recommended.Counters.MemoryBytes)
		}
	}
}
