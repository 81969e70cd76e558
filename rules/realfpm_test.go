package rules_test

import (
	"cmp"
	"fmt"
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
    'file cache' => $opcache['file_cache'] ?? '',
    'apcu' => [$apcu['num_seg'] ?? 0, $apcu['seg_size'] ?? 0],
    'setting' => ini_get(%q),
]);`

// TestClaimsHoldOnRealFPM takes every example and case that Debian's PHP can run, and tries out each finding that
// says PHP will not start or that a line does nothing.
func TestClaimsHoldOnRealFPM(t *testing.T) {
	realphp.Path(t, realphp.FPM)
	scenes := readCases(t)
	for _, rule := range rules.All() {
		scenes = append(scenes, scene{name: rule.Name, flags: rule.Flags, Example: rule.Bad})
	}
	for _, s := range slices.DeleteFunc(scenes, func(s scene) bool { return !s.runsOnFPM82(t) }) {
		needs := rules.Need("")
		if s.Given != "" {
			needs = rules.NeedsDisk
		}
		for _, f := range s.lint(t, needs) {
			switch {
			case !f.Fails(rules.Warning):
			case strings.Contains(f.Message, "will not start"):
				t.Run("no start/"+s.name, func(t *testing.T) { confirmNoStart(t, s, f) })
			case strings.Contains(f.Message, "line does nothing"):
				t.Run("no effect/"+s.name, func(t *testing.T) { confirmNoEffect(t, s, f) })
			}
		}
	}
}

func (s scene) runsOnFPM82(t *testing.T) bool {
	target := s.target(t).Completed()
	return target.PHP.String() == "8.2" && target.APCu.String() == "5.1.22" && cmp.Or(target.SAPI, directives.FPM) == directives.FPM &&
		!slices.ContainsFunc(s.Files(), func(f rules.File) bool { return f.Path == "nginx.conf" || f.Path == "Dockerfile" })
}

func confirmNoStart(t *testing.T, s scene, f rules.Finding) {
	t.Parallel()
	config, _ := setUp(t, s.Files())
	server, err := fpm.Start(t.Context(), config)
	if err == nil {
		server.Stop()
		t.Fatalf("FPM starts, but the finding says: %s", f.Message)
	}
	t.Log(err)
	config, _ = setUp(t, without(s.Files(), f))
	fpmtest.Start(t, config) // so it was that line
}

func confirmNoEffect(t *testing.T, s scene, f rules.Finding) {
	t.Parallel()
	setting := f.Directive
	if d, _ := directives.Lookup(setting, directives.Target{}); d.StartupOnly ||
		slices.Contains([]string{"apc.enabled", "apc.shm_segments", "opcache.file_cache", "opcache.jit"}, setting) {
		setting = ""
	}
	observe := func(files []rules.File) string {
		config, scripts := setUp(t, files)
		scripts["probe.php"] = fmt.Sprintf(probe, setting)
		body := string(fpmtest.Get(t, fpmtest.Start(t, config), fastcgi.Page{Docroot: fpmtest.Docroot(t, scripts), Script: "/probe.php"}).Body)
		_, state, found := strings.Cut(body, `{"free megabytes"`)
		if !found {
			t.Fatalf("the probe printed %q", body)
		}
		return state
	}
	if with, lacking := observe(s.Files()), observe(without(s.Files(), f)); with != lacking {
		t.Errorf("the finding says: %s\nwith the line: %s\nwithout it:    %s", f.Message, with, lacking)
	}
}

// without takes out the finding's line. A line that loads an extension leaves a trace, so that setUp adds no other.
func without(files []rules.File, f rules.Finding) []rules.File {
	for i, file := range files {
		if lines := strings.Split(file.Text, "\n"); file.Path == f.File {
			lines[f.Line-1] = ";" + lines[f.Line-1]
			files[i].Text = strings.Join(lines, "\n")
		}
	}
	return files
}

func setUp(t *testing.T, files []rules.File) (config fpm.Config, docroot map[string]string) {
	config, docroot = fpm.Config{Program: realphp.Path(t, realphp.FPM), Isolated: true}, map[string]string{}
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
	for extension, loader := range map[string]string{"opcache": fpmtest.OPcache, "apcu": fpmtest.APCu} {
		if !strings.Contains(config.INI, "extension="+extension) && !strings.Contains(config.Pool, "extension] = "+extension) {
			config.INI = loader + config.INI
		}
	}
	return config, docroot
}
