package rules_test

import (
	"cmp"
	"fmt"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/testkit/realphp"
	"github.com/apctune/apctune/rules"
)

// probe prints what the caches really are. ini_get would repeat a size that was set too late, so it is asked only
// about the settings that are read on each request.
const probe = `<?php
$opcache = function_exists('opcache_get_status') ? opcache_get_status(false) : null;
$apcu = function_exists('apcu_sma_info') ? @apcu_sma_info(true) : null;
echo json_encode([
    'free megabytes' => ($opcache['memory_usage']['free_memory'] ?? 0) >> 20,
    'keys' => $opcache['opcache_statistics']['max_cached_keys'] ?? 0,
    'strings' => $opcache['interned_strings_usage']['buffer_size'] ?? 0,
    'jit' => [$opcache['jit']['on'] ?? false, $opcache['jit']['buffer_size'] ?? 0],
    'preloaded' => isset($opcache['preload_statistics']),
    'file cache' => isset($opcache['file_cache']),
    'apcu' => [$apcu['num_seg'] ?? 0, $apcu['seg_size'] ?? 0],
    'setting' => ini_get(%q),
]);`

// claims pairs the words with which a finding makes a claim with the way to try it.
var claims = []struct {
	words   string
	confirm func(trial, *testing.T)
}{
	{"will not start", trial.confirmNoStart},
	{"PHP crashes", trial.confirmCrash},
	{"workers crash", trial.confirmCrash},
	{"line does nothing", trial.confirmNoEffect},
	{"the JIT stays off", trial.confirmJITOff},
	{"nothing is written to the file cache", trial.confirmEmptyFileCache},
}

// TestClaimsHoldOnRealFPM lints every example and case for each version of PHP, whichever version it was written
// for, and tries out what its findings claim.
func TestClaimsHoldOnRealFPM(t *testing.T) {
	scenes := slices.DeleteFunc(allScenes(t), func(s scene) bool { return !s.runsOnFPM(t) })
	realphp.Each(t, func(t *testing.T, php realphp.Build) {
		versions := fpmtest.Run(t, fpmtest.StartOn(t, php, fpm.Config{INI: php.Load("apcu")}),
			`<?php printf(" --php %d.%d.%d --apcu %s", PHP_MAJOR_VERSION, PHP_MINOR_VERSION, PHP_RELEASE_VERSION, phpversion("apcu"));`)
		for _, s := range scenes {
			s.flags += versions
			for _, f := range s.lint(t, s.needs) {
				trial{php, s, f}.run(t)
			}
		}
	})
}

// run tries each claim of a finding that fails a build, or that offers to delete a line.
func (tr trial) run(t *testing.T) {
	f := tr.finding
	offersDeletion := f.Fix != nil && f.Fix.Delete
	for _, claim := range claims {
		if !f.Fails(rules.Warning) && !offersDeletion || !strings.Contains(f.Message, claim.words) {
			continue
		}
		t.Run(claim.words+"/"+tr.scene.name, func(t *testing.T) {
			if !strings.Contains(tr.scene.Text, "memory_model=shm") { // two of these at once sometimes start
				t.Parallel()
			}
			claim.confirm(tr, t)
		})
	}
}

// runsOnFPM reports whether a scene needs nothing but FPM on this machine, with OPcache and APCu.
func (s scene) runsOnFPM(t *testing.T) bool {
	target := s.target(t).Completed()
	foreignFile := slices.ContainsFunc(s.Files(), func(f rules.File) bool { return path.Ext(f.Path) != ".ini" && path.Dir(f.Path) != "pool.d" })
	foreignExtension := strings.Contains(s.Text, "xdebug") || strings.Contains(s.Text, "pcov")
	return target.PHP.AtLeast("7.0") && cmp.Or(target.SAPI, directives.FPM) == directives.FPM && target.Platform == "" &&
		s.Live == nil && s.Forecast == nil && !foreignFile && !foreignExtension
}

// trial is one finding, to be tried on one PHP.
type trial struct {
	php     realphp.Build
	scene   scene
	finding rules.Finding
}

func (tr trial) confirmNoStart(t *testing.T) {
	config, _ := tr.setUp(t, tr.scene.Files())
	server, err := fpm.Start(t.Context(), config)
	if err == nil {
		server.Stop()
		t.Fatalf("FPM starts, but the finding says: %s", tr.finding.Message)
	}
	config, _ = tr.setUp(t, tr.withoutLine())
	fpmtest.StartOn(t, tr.php, config) // so it was that line
}

// confirmCrash accepts a crash at start, on a request, or on the restart that the first request asks for.
func (tr trial) confirmCrash(t *testing.T) {
	page := fastcgi.Page{Docroot: fpmtest.Docroot(t, map[string]string{"reset.php": "<?php opcache_reset();"}), Script: "/reset.php"}
	survives := func(files []rules.File) bool {
		config, _ := tr.setUp(t, files)
		server, err := fpm.Start(t.Context(), config)
		if err != nil {
			return false
		}
		defer server.Stop()
		for range 2 {
			if _, err := (fastcgi.Client{Address: server.Address}).Do(t.Context(), page.Request()); err != nil {
				return false
			}
		}
		return true
	}
	if with, without := survives(tr.scene.Files()), survives(tr.withoutLine()); with || !without {
		t.Errorf("the finding says: %s\nPHP survives with the line: %t, without it: %t", tr.finding.Message, with, without)
	}
}

func (tr trial) confirmNoEffect(t *testing.T) {
	if with, without := tr.observe(t, tr.scene.Files()), tr.observe(t, tr.withoutLine()); with != without {
		t.Errorf("the finding says: %s\nwith the line: %s\nwithout it:    %s", tr.finding.Message, with, without)
	}
}

func (tr trial) confirmJITOff(t *testing.T) {
	if state := tr.observe(t, tr.scene.Files()); !strings.Contains(state, `"jit":[false`) {
		t.Errorf("the finding says: %s\nPHP says: %s", tr.finding.Message, state)
	}
}

func (tr trial) confirmEmptyFileCache(t *testing.T) {
	for extra, want := range map[string]string{"": "0", "opcache.jit=disable\n": "1"} {
		config, _ := tr.setUp(t, tr.scene.Files())
		config.INI += extra
		got := fpmtest.Run(t, fpmtest.StartOn(t, tr.php, config), `<?php echo count(glob(ini_get("opcache.file_cache") . "/*" . __FILE__ . ".bin"));`)
		if got != want {
			t.Errorf("with %q the file cache has %s files, want %s", extra, got, want)
		}
	}
}

func (tr trial) observe(t *testing.T, files []rules.File) string {
	setting := tr.finding.Directive
	if d, _ := directives.Lookup(setting, directives.Target{}); d.StartupOnly ||
		slices.Contains([]string{"apc.enabled", "apc.shm_segments", "opcache.file_cache", "opcache.jit"}, setting) {
		setting = ""
	}
	config, scripts := tr.setUp(t, files)
	scripts["probe.php"] = fmt.Sprintf(probe, setting)
	body := string(fpmtest.Get(t, fpmtest.StartOn(t, tr.php, config), fastcgi.Page{Docroot: fpmtest.Docroot(t, scripts), Script: "/probe.php"}).Body)
	_, state, found := strings.Cut(body, `{"free megabytes"`)
	if !found {
		t.Fatalf("the probe printed %q", body)
	}
	return state
}

// withoutLine comments out the finding's line. A line that loads an extension leaves a trace, so that setUp adds no other.
func (tr trial) withoutLine() []rules.File {
	files := tr.scene.Files()
	for i, file := range files {
		if file.Path == tr.finding.File {
			lines := strings.Split(file.Text, "\n")
			lines[tr.finding.Line-1] = ";" + lines[tr.finding.Line-1]
			files[i].Text = strings.Join(lines, "\n")
		}
	}
	return files
}

func (tr trial) setUp(t *testing.T, files []rules.File) (config fpm.Config, docroot map[string]string) {
	config, docroot = fpm.Config{Program: tr.php.FPM, Isolated: true}, map[string]string{}
	for _, file := range files {
		switch {
		case strings.HasPrefix(file.Path, "pool.d/"):
			config.Pool = strings.TrimPrefix(file.Text, "[www]\n")
		case file.Path == ".user.ini":
			docroot[file.Path] = file.Text
		default:
			config.INI += file.Text
		}
	}
	if strings.Contains(config.INI, exampleFileCache) {
		config.INI = strings.ReplaceAll(config.INI, exampleFileCache, writableFolder(t))
	}
	load := []string{"json"}
	for _, extension := range []string{"opcache", "apcu"} {
		if !strings.Contains(config.INI, "extension="+extension) && !strings.Contains(config.Pool, "extension] = "+extension) {
			load = append(load, extension)
		}
	}
	config.INI = tr.php.Load(load...) + config.INI
	return config, docroot
}

// exampleFileCache is the folder that examples name where they mean one that exists.
const exampleFileCache = "/var/cache/opcache"

func writableFolder(t *testing.T) string {
	folder := fpmtest.Docroot(t, nil)
	if err := os.Chmod(folder, 0o777); err != nil {
		t.Fatal(err)
	}
	return folder
}
