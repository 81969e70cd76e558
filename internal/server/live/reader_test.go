package live

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
)

const bothCaches = fpmtest.OPcache + fpmtest.APCu

func start(t *testing.T, ini, pool string) *fpm.Server {
	t.Helper()
	return fpmtest.Start(t, fpm.Config{Isolated: true, INI: ini, Pool: pool})
}

func readerOf(server *fpm.Server) *Reader {
	return &Reader{Client: fastcgi.Client{Address: server.Address, Timeout: time.Minute}}
}

func read(t *testing.T, reader *Reader) *Status {
	t.Helper()
	status, err := reader.Read(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return status
}

func needRoot(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("only root can start such a pool")
	}
}

func TestFiguresAreThoseThatPHPGives(t *testing.T) {
	t.Parallel()
	server := start(t, bothCaches, "")
	want := fpmtest.Run(t, server, `<?php apcu_store('k', 'v'); apcu_fetch('k'); apcu_fetch('no'); apcu_fetch('no');
		$m = apcu_sma_info(true); echo opcache_get_status(false)['memory_usage']['used_memory'], ' ', $m['seg_size'] - $m['avail_mem'];`)
	status := read(t, readerOf(server))
	o, a := status.OPcache, status.APCu
	if got := fmt.Sprint(o.UsedBytes, a.UsedBytes); got != want {
		t.Errorf("used: got %s, want %s", got, want)
	}
	if o.MemoryBytes != 128<<20 || o.Entries != 1 || o.Misses != 1 || a.MemoryBytes != 32<<20 || a.Hits != 1 || a.Misses != 2 {
		t.Errorf("%+v\n%+v", o, a)
	}
	if r := status.Realpath; r.MemoryBytes != 4<<20 || r.Entries == 0 {
		t.Errorf("%+v", r)
	}
	for _, setting := range status.Settings {
		if setting.Origin != FromDefault || setting.Ignored != nil {
			t.Errorf("%+v", setting)
		}
	}
}

func TestAPoolCannotChangeTheMappedMemory(t *testing.T) {
	t.Parallel()
	for _, claimed := range []int64{32, 512} {
		status := read(t, readerOf(start(t, bothCaches+"opcache.memory_consumption=96",
			fmt.Sprintf("php_admin_value[opcache.memory_consumption]=%d\nphp_value[apc.shm_size]=256M\nphp_value[opcache.revalidate_freq]=60", claimed))))
		if o := status.OPcache; o.MemoryBytes != 96<<20 || o.ReportedMemoryBytes != claimed<<20 || o.UsedBytes != 9_038_112 || status.APCu.MemoryBytes != 32<<20 {
			t.Errorf("%+v", o)
		}
		memory, frequency := status.Setting("opcache.memory_consumption"), status.Setting("opcache.revalidate_freq")
		if got := fmt.Sprintln(memory.Effective, memory.Origin, *memory.Ignored, frequency.Effective, frequency.Origin); got != fmt.Sprintln("96 php.ini", claimed, "60 pool") {
			t.Errorf("got %s", got)
		}
	}
}

func TestTheProbeLeavesNoTrace(t *testing.T) {
	temp := fpmtest.Docroot(t, nil)
	t.Setenv("TMPDIR", temp)
	const state = `<?php echo json_encode([ini_get_all(), opcache_get_status(false)['opcache_enabled']]);`
	for _, ini := range []string{"", "opcache.validate_timestamps=0\nopcache.file_update_protection=0\nopcache.jit=tracing\nopcache.jit_buffer_size=8M"} {
		server := start(t, bothCaches+ini, "")
		before := fpmtest.Run(t, server, state)
		reader := readerOf(server)
		first, second := read(t, reader), read(t, reader)
		reader.Lists = true
		listed := read(t, reader)
		if second.OPcache.Misses != 1 || listed.OPcache.Keys != 1 || len(listed.OPcache.Scripts) != 1 || *listed.Realpath != *first.Realpath {
			t.Errorf("%q: %+v\n%+v, %+v", ini, listed.OPcache, first.Realpath, listed.Realpath)
		}
		if after := fpmtest.Run(t, server, state); after != before {
			t.Errorf("%q: the worker's settings have changed", ini)
		}
		server.Stop()
	}
	if left, _ := filepath.Glob(temp + "/apctune-*"); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestAPoolThatForcesOPcacheOn(t *testing.T) {
	t.Parallel()
	reader := readerOf(start(t, bothCaches+"display_errors=1\ndisplay_startup_errors=1", "php_admin_flag[opcache.enable]=on"))
	if status := read(t, reader); status.OPcache.Entries != 0 || len(status.Notes) != 0 {
		t.Errorf("%+v, %q", status.OPcache, status.Notes)
	}
}

func TestAPoolOfAnotherUser(t *testing.T) {
	needRoot(t)
	// The pool cannot enter this folder, which is how /tmp looks from behind systemd's PrivateTmp.
	hidden := t.TempDir()
	if err := os.Chmod(hidden, 0o700); err != nil {
		t.Fatal(err)
	}
	server := fpmtest.Start(t, fpm.Config{User: "www-data"})
	for _, temp := range []string{"/tmp", hidden} {
		t.Setenv("TMPDIR", temp)
		if status := read(t, readerOf(server)); status.OPcache == nil || status.APCu == nil {
			t.Errorf("%s: %+v", temp, status)
		}
	}
}

func TestMissingFiguresAreExplained(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		ini, part, want string
		denied          bool
	}{
		{fpmtest.APCu, "opcache", "extension is not loaded", false},
		{fpmtest.OPcache, "apcu", "extension is not loaded", false},
		{bothCaches + "opcache.enable=0", "opcache", "set opcache.enable=1", false},
		{bothCaches + "apc.enabled=0", "apcu", "set apc.enabled=1", false},
		{bothCaches + "opcache.file_cache_only=1\nopcache.file_cache=" + t.TempDir(), "opcache", "file_cache_only", false},
		{bothCaches + "opcache.restrict_api=/srv/admin", "opcache", "restrict_api keeps the probe", true},
		{bothCaches + "disable_functions=opcache_get_status", "opcache", "takes away opcache_get_status", true},
		{bothCaches + "disable_functions=ini_get_all", "settings", "takes away ini_get_all", true},
		{bothCaches + "open_basedir=/dev/shm:" + os.TempDir(), "realpath", "open_basedir", false},
	} {
		server := start(t, c.ini, "")
		status := read(t, readerOf(server))
		if len(status.Missing) != 1 || !strings.Contains(status.WhyMissing(c.part), c.want) || (status.Denied() != "") != c.denied {
			t.Errorf("%q: %+v", c.ini, status.Missing)
		}
		server.Stop()
	}
}

func TestAProbeOutOfReachIsExplainedAndCanBePlacedByHand(t *testing.T) {
	t.Parallel()
	dir := fpmtest.Docroot(t, map[string]string{"probe.php": Probe, "probe.php8": Probe})
	for _, c := range []struct{ name, pool, want, probe string }{
		{"open_basedir", "php_admin_value[open_basedir]=" + dir, "open_basedir keeps", dir + "/probe.php"},
		{"quiet open_basedir", "php_admin_value[open_basedir]=" + dir + "\nphp_admin_value[error_reporting]=0", "open_basedir keeps", dir + "/probe.php"},
		{"extensions", "security.limit_extensions=.php8", "security.limit_extensions", dir + "/probe.php8"},
		{"chroot", "chroot=" + dir, "in a chroot", "/probe.php"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.name == "chroot" {
				needRoot(t)
			}
			reader := readerOf(start(t, bothCaches, c.pool))
			if _, err := reader.Read(t.Context()); err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), "--print-probe") {
				t.Errorf("got %v", err)
			}
			reader.Probe = c.probe
			if status := read(t, reader); status.OPcache == nil || len(status.Notes) != 1 {
				t.Errorf("%+v", status)
			}
			reader.Probe = "/wrong" + c.probe
			if _, err := reader.Read(t.Context()); err == nil || !strings.Contains(err.Error(), "cannot open /wrong") {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestThePlacedProbeAnswersNoVisitor(t *testing.T) {
	t.Parallel()
	if got := fpmtest.Run(t, start(t, bothCaches, ""), Probe); got != "" {
		t.Errorf("got %s", got)
	}
}

func TestAFileThatIsNotTheProbe(t *testing.T) {
	t.Parallel()
	dir := fpmtest.Docroot(t, map[string]string{"page.php": "a page", "old.php": strings.Replace(Probe, "VERSION = 1;", "VERSION = 99;", 1)})
	reader := readerOf(start(t, bothCaches, ""))
	for name, want := range map[string]string{"page.php": "check that it holds the output of --print-probe", "old.php": "another release"} {
		reader.Probe = filepath.Join(dir, name)
		if _, err := reader.Read(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAPoolsOwnPrependedFile(t *testing.T) {
	t.Parallel()
	dir := fpmtest.Docroot(t, map[string]string{"noisy.php": `<?php echo '{"noise":1}';`, "login.php": `<?php exit('log in first');`})
	if status := read(t, readerOf(start(t, bothCaches, "php_admin_value[auto_prepend_file]="+dir+"/noisy.php"))); status.OPcache == nil {
		t.Errorf("%+v", status)
	}
	_, err := readerOf(start(t, bothCaches, "php_admin_value[auto_prepend_file]="+dir+"/login.php")).Read(t.Context())
	if err == nil || !strings.Contains(err.Error(), "log in first") {
		t.Errorf("got %v", err)
	}
}

func TestKeysAreHashedUnlessAskedFor(t *testing.T) {
	t.Parallel()
	server := start(t, bothCaches, "")
	fpmtest.Run(t, server, `<?php apcu_store('session:alice', 'secret');`)
	for _, show := range []bool{false, true} {
		reader := readerOf(server)
		reader.Lists, reader.ShowKeys = true, show
		cache := read(t, reader).APCu
		if entry := cache.List[0]; (entry.Key == "session:alice") != show || entry.KeyBytes != 13 || cache.Hits != 0 {
			t.Errorf("show=%v: %+v", show, cache)
		}
	}
}

func FuzzReport(f *testing.F) {
	f.Add(`{"version":1,"php":"8.2.1","opcache_loaded":true,"opcache":{"status":{"memory_usage":{"used_memory":1}},"scripts":[{"path":"/a","hits":3}]},
		"settings":[{"name":"opcache.enable","pool":"0","started":"1"}],"apcu_version":"5.1.22","apcu":{"memory":{"seg_size":9},"entries":[{"key":"k"}]}}`)
	f.Add(`{"version":1,"php":"7.0.0","opcache_loaded":true,"opcache":{"status":{"memory_usage":{}},"scripts":[{"hits":-9}]},"realpath":{}}`)
	f.Fuzz(func(t *testing.T, text string) {
		report, err := parseReport([]byte(reportMark + text))
		if err != nil {
			return
		}
		status, err := newStatus("unix:x", report)
		if err != nil {
			return
		}
		if _, err := json.Marshal(status); err != nil {
			t.Error(err)
		}
		_, _ = status.Workload()
	})
}

func TestTheProbeNeedsNoJSONExtension(t *testing.T) {
	t.Parallel()
	server := start(t, bothCaches+"disable_functions=json_encode", "")
	fpmtest.Run(t, server, `<?php apcu_store("a\"b\\c\n", 1);`)
	reader := readerOf(server)
	reader.Lists, reader.ShowKeys = true, true
	if status := read(t, reader); len(status.OPcache.Scripts) != 1 || status.APCu.List[0].Key != "a\"b\\c\n" {
		t.Errorf("%+v\n%+v", status.OPcache, status.APCu)
	}
}
