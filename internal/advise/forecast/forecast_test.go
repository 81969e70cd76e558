package forecast

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/rules"
)

const memory = "opcache.memory_consumption"

func mustOpen(t *testing.T, request Request) *Session {
	t.Helper()
	s, err := Open(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func mustSimulate(t *testing.T, s *Session, files ...string) Simulation {
	t.Helper()
	candidates, err := s.Candidates(files)
	if err != nil {
		t.Fatal(err)
	}
	simulation, err := s.Simulate(t.Context(), candidates, nil)
	if err != nil {
		t.Fatal(err)
	}
	return simulation
}

func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestSetBeatsACandidateFileWhichBeatsTheIni(t *testing.T) {
	s := mustOpen(t, Request{Demo: true,
		Ini:    []string{writeFile(t, "php.ini", memory+"=64\nopcache.revalidate_freq=9\nopcache.max_wasted_percentage=7\n")},
		Set:    []Setting{{"opcache.revalidate_freq", "1"}},
		Sweeps: []Sweep{{memory, []string{"96", "256"}}}})
	simulation := mustSimulate(t, s, writeFile(t, "new.ini", memory+"=512\nopcache.revalidate_freq=5\n"))
	var got []string
	for _, o := range simulation.Candidates {
		got = append(got, o.Settings[memory]+" "+o.Settings["opcache.revalidate_freq"]+" "+o.Settings["opcache.max_wasted_percentage"])
	}
	if want := []string{"96 1 7", "256 1 7", "512 1 7"}; !slices.Equal(got, want) || !slices.Equal(simulation.Varying(), []string{memory}) {
		t.Errorf("got %q, varying in %q", got, simulation.Varying())
	}
}

func TestTheGate(t *testing.T) {
	for name, c := range map[string]struct {
		settings []Setting
		gate     Gate
		want     string
	}{
		"healthy":             {[]Setting{{memory, "256"}}, Gate{0, 0.95}, ""},
		"few enough restarts": {[]Setting{{memory, "96"}}, Gate{3, -1}, ""},
		"one too many":        {[]Setting{{memory, "96"}}, Gate{2, -1}, "count is 3"},
		"stuck full":          {[]Setting{{memory, "64"}, {"opcache.validate_timestamps", "0"}}, Gate{100, -1}, "stuck full"},
		"not asked":           {[]Setting{{memory, "64"}}, Gate{-1, -1}, ""},
		"too few hits":        {[]Setting{{memory, "256"}}, Gate{-1, 0.96}, "hit ratio"},
	} {
		got := strings.Join(mustSimulate(t, mustOpen(t, Request{Demo: true, Set: c.settings})).Missed(c.gate), "; ")
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestLintSimulateAndTuneAgree(t *testing.T) {
	s := mustOpen(t, Request{Demo: true, Set: []Setting{{memory, "64"}}})
	tuning, err := s.Tune(t.Context(), s.Current.Values, verdict.Options{})
	if err != nil {
		t.Fatal(err)
	}
	forRules, err := s.ForRules(t.Context(), s.Current.Values)
	if err != nil {
		t.Fatal(err)
	}
	simulated, cache := mustSimulate(t, s).Candidates[0], forRules.Caches[0]
	if tuning.State != verdict.StuckFull || simulated.Verdict != tuning.State || simulated.Text != tuning.Text || !cache.StuckFull {
		t.Errorf("tune: %s; simulate: %s; lint: %+v", tuning.Text, simulated.Text, cache)
	}
	if want := memory + "=192"; cache.Cure != want || !slices.Equal(tuning.Lines, []string{want}) {
		t.Errorf("tune: %q; lint: %q", tuning.Lines, cache.Cure)
	}
}

func TestEachInstallationGetsItsOwnApplication(t *testing.T) {
	log := writeFile(t, "access.log", `192.0.2.1 - - [10/Oct/2023:13:55:36 +0000] "GET /index.php HTTP/1.1" 200 1`+"\n")
	forecastsFor := func(apps ...string) map[string]rules.CacheForecast {
		advisor, err := NewAdvisor(t.Context(), Request{Inputs: load.Inputs{Logs: []string{log}}})
		if err != nil {
			t.Fatal(err)
		}
		forecasts := map[string]rules.CacheForecast{}
		for _, app := range apps {
			found, err := discover.InMemory(map[string]string{"php.ini": memory + "=16"}, discover.Options{Given: directives.Target{App: app}})
			if err != nil {
				t.Fatal(err)
			}
			forecast, err := advisor.Forecast(t.Context(), found.Installations[0])
			if err != nil {
				t.Fatal(err)
			}
			forecasts[app] = forecast.Caches[0]
		}
		return forecasts
	}
	one, other := forecastsFor("wordpress", "magento"), forecastsFor("magento", "wordpress")
	if one["magento"] != other["magento"] || one["wordpress"] != other["wordpress"] || one["magento"] == one["wordpress"] {
		t.Errorf("in one order %+v, in the other %+v", one, other)
	}
}

func TestTheJITCountsInTheForecast(t *testing.T) {
	used := func(mode string) int64 {
		settings := []Setting{{memory, "512"}, {"opcache.jit", mode}, {"opcache.jit_buffer_size", "64M"}}
		return mustSimulate(t, mustOpen(t, Request{Demo: true, Set: settings})).Candidates[0].PeakBytes
	}
	if plain, tracing := used("function"), used("tracing"); tracing < plain*14/10 || tracing > plain*16/10 {
		t.Errorf("%d bytes with the function JIT, and %d with the tracing JIT", plain, tracing)
	}
}
