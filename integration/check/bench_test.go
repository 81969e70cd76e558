//go:build integration && linux

package check

import (
	"bufio"
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/apctune/apctune/internal/testkit/realphp"
)

const (
	benchSites = 50
	benchLines = 1_000_000
)

// BenchmarkAgainstGoAccess compares a whole check of 50 sites with GoAccess reading their million log lines. On a
// full server, the check also weighs the sites that found no room.
func BenchmarkAgainstGoAccess(b *testing.B) {
	if !inNamespaces(b) {
		fmt.Print(runIsolated(b, "-test.run=^$", "-test.bench=^"+b.Name()+"$", "-test.benchtime=1x"))
		b.SkipNow() // the figures are those of the isolated run
	}
	goaccess := realphp.Path(b, "goaccess")
	m := newMachine(b)
	backends := map[string]string{}
	var logs []string
	for n := range benchSites {
		site := fmt.Sprintf("site%d.test", n)
		m.writeSite(site, 20)
		logs = append(logs, m.writeLog(site, benchLines/benchSites))
		backends[site] = "unix:@/run/www.sock"
	}
	m.startNginx(backends)
	peer := m.cost(exec.Command(goaccess, append(logs, "--log-format=COMBINED", "--no-global-config", "--no-progress", "-o", m.path("log/report.json"))...))
	b.ReportMetric(peer.elapsed.Seconds(), "goaccess-s")
	b.ReportMetric(peer.cpu.Seconds(), "goaccess-cpu-s")

	for state, megabytes := range map[string]int{"healthy": 512, "full": 48} {
		pid := m.startFPM(fpm{name: state, version: realphp.Debian, ini: fmt.Sprintf("opcache.memory_consumption=%d\n", megabytes), pools: map[string]string{"www": ""}})
		for site := range backends {
			m.visit("www", site)
		}
		s := m.servers()[0]
		if !strings.HasSuffix(s.State, state) || len(s.Sites) != benchSites || s.Traffic.LogEntries != benchLines {
			b.Fatalf("the check did not do its work: %+v", s)
		}
		var costs []cost
		for range 3 {
			costs = append(costs, m.cost(m.command("--fail-on", "off")))
		}
		slices.SortFunc(costs, func(a, b cost) int { return cmp.Compare(a.elapsed, b.elapsed) })
		median := costs[1]
		b.ReportMetric(median.elapsed.Seconds(), state+"-s")
		b.ReportMetric(median.cpu.Seconds(), state+"-cpu-s")
		b.ReportMetric(peer.elapsed.Seconds()/median.elapsed.Seconds(), state+"-times-as-fast")
		m.stop(pid)
	}
}

type cost struct{ elapsed, cpu time.Duration }

func (m *machine) cost(cmd *exec.Cmd) cost {
	start := time.Now()
	m.expect(m.run(cmd), 0)
	return cost{time.Since(start), cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()}
}

// writeLog writes a day of a site's traffic, half of it for static files.
func (m *machine) writeLog(site string, lines int) string {
	path := m.path("log/" + site + ".log")
	file, err := os.Create(path)
	must(m.t, err)
	out := bufio.NewWriter(file)
	random := rand.New(rand.NewPCG(1, uint64(len(site))))
	start := time.Now().Add(-25 * time.Hour)
	for line := range lines {
		url := fmt.Sprintf([]string{"/index.php?page=%d", "/articles/%d", "/images/%d.png", "/assets/%d.css"}[line%4], random.IntN(500))
		when := start.Add(time.Duration(line) * 24 * time.Hour / time.Duration(lines))
		fmt.Fprintf(out, "192.0.2.%d - - [%s] \"GET %s HTTP/1.1\" 200 %d \"https://%s/\" \"Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0\"\n",
			random.IntN(250), when.Format("02/Jan/2006:15:04:05 -0700"), url, random.IntN(50000), site)
	}
	must(m.t, out.Flush())
	must(m.t, file.Close())
	return path
}
