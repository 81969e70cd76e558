package live

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/testkit/realphp"
)

func paste(t *testing.T, text string) *Status {
	t.Helper()
	if !LooksLikeReading([]byte(text)) {
		t.Errorf("not recognised: %.200s", text)
	}
	status, err := ReadPasted("pasted", []byte(text), directives.Version{})
	if err != nil {
		t.Fatal(err)
	}
	return status
}

func sizesOf(s *Status) string {
	o, v := s.OPcache, s.Started()
	if o == nil {
		return "no figures"
	}
	return fmt.Sprint(o.MemoryBytes, o.InternedBytes, o.MaxKeys, o.Full, v.Int("opcache.memory_consumption"), v.Int("opcache.interned_strings_buffer"))
}

func TestEveryPastedFormGivesTheProbesFigures(t *testing.T) {
	t.Parallel()
	realphp.Each(t, func(t *testing.T, php realphp.Build) {
		server := fpmtest.StartOn(t, php, fpm.Config{
			INI:  php.Load("json", "opcache", "apcu") + "opcache.memory_consumption=96\nopcache.interned_strings_buffer=12\nopcache.max_accelerated_files=5000\n",
			Pool: "env[DB_PASSWORD]=hunter2\nphp_admin_value[mysqli.default_pw]=hunter2",
		})
		want := sizesOf(read(t, readerOf(server)))
		run := func(code string) string { return fpmtest.Run(t, server, "<?php "+code+";") }
		page := run("phpinfo()")
		copied := regexp.MustCompile(`(?s)<style.*</style>|<[^>]*>`).ReplaceAllString(strings.ReplaceAll(page, "</td>", "\t"), "")
		const both = `['status' => opcache_get_status(), 'config' => opcache_get_configuration()]`
		for form, text := range map[string]string{
			"page":         page,
			"copied":       copied,
			"from a forum": strings.NewReplacer("\t", " ", "\n", "\r\n").Replace(copied),
			"json":         run("echo json_encode(" + both + ")"),
			"print_r":      run("print_r(" + both + ")"),
			"one line":     strings.Join(strings.Fields(run("print_r("+both+")")), " "),
			"var_dump":     run("var_dump(" + both + ")"),
			"var_export":   run("echo '<pre>'; var_export(" + both + ")"),
		} {
			status := paste(t, text)
			whole, _ := json.Marshal(status)
			if got := sizesOf(status); got != want || !strings.HasPrefix(status.Target.PHP.String(), php.Version) || strings.Contains(string(whole), "hunter2") {
				t.Errorf("%s: got %s on %s, want %s", form, got, status.Target.PHP, want)
			}
			for _, setting := range status.Settings {
				sized := strings.Contains("opcache.memory_consumption opcache.interned_strings_buffer opcache.max_accelerated_files ", setting.Name+" ")
				if (setting.Origin != FromDefault) != sized {
					t.Errorf("%s: %+v", form, setting)
				}
			}
		}
		bare := paste(t, run("var_dump(opcache_get_status())"))
		if got := bare.Started().Int("opcache.memory_consumption"); got != 96 || len(bare.OPcache.Scripts) == 0 || !strings.HasSuffix(bare.OPcache.Scripts[0].Path, "/run.php") {
			t.Errorf("got %d MB and %+v", got, bare.OPcache)
		}
	})
}

const commandLineInfo = `phpinfo()
PHP Version => 8.3.8

System => Linux host 6.1.0 #1 SMP aarch64
Server API => Command Line Interface
Loaded Configuration File => /etc/php.ini
Additional .ini files parsed => /etc/php.d/10-opcache.ini,
/etc/php.d/40-apcu.ini

open_basedir => /srv/hunter2 => /srv/hunter2

Zend OPcache

Opcode Caching => Up and Running
Cache hits => 10
Cache misses => 9000
Used memory => 67100000
Free memory => 8864
Wasted memory => 0
Interned Strings Used memory => 4000000
Interned Strings Free memory => 4388608
Cached scripts => 1500
Cached keys => 2000
Max keys => 16229
OOM restarts => 0

Directive => Local Value => Master Value
opcache.enable_cli => On => On
opcache.memory_consumption => 64 => 64

Environment

opcache.preload => hunter2 => hunter2
`

func TestPHPInfoOfTheCommandLine(t *testing.T) {
	status := paste(t, commandLineInfo)
	whole, _ := json.Marshal(status)
	if got := sizesOf(status); got != "67108864 8388608 16229 true 64 8" || strings.Contains(string(whole), "hunter2") {
		t.Errorf("got %s in %s", got, whole)
	}
	if target := status.Target; target.SAPI != directives.CLI || target.Platform != directives.ARM64 || len(status.IniFiles.Scanned) != 2 ||
		!strings.Contains(status.Notes[0], "a cache of its own") {
		t.Errorf("got %s", whole)
	}
}

func TestOurOwnJSONIsReadBack(t *testing.T) {
	status := paste(t, commandLineInfo)
	first, _ := json.Marshal(status)
	second, _ := json.Marshal(paste(t, string(first)+"\n"+string(first)))
	if string(first) != string(second) {
		t.Errorf("%s\nbecame\n%s", first, second)
	}
}

func TestOtherTextIsNoReading(t *testing.T) {
	for _, text := range []string{"", "password=hunter2", "opcache.enable\t=\t1\n; Server API\n", `{"opcache": 1}`,
		`<?php echo $status['memory_usage']['used_memory'], $status['opcache_enabled'];`} {
		_, err := ReadPasted("x", []byte(text), directives.Version{})
		if LooksLikeReading([]byte(text)) || err == nil || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func FuzzPasted(f *testing.F) {
	f.Add(commandLineInfo)
	f.Add(`{"opcache_enabled":true,"memory_usage":{"used_memory":1},"opcache_statistics":{"max_cached_keys":3},"scripts":{"a":{"full_path":"/a","hits":1}}}`)
	f.Add(`{"address":"","target":{"php":"8.2.1"},"opcache":{},"settings":[{"name":"opcache.enable","origin":"php.ini","file":"a","line":3}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		status, err := ReadPasted("x", []byte(text), directives.Version{})
		if err != nil {
			return
		}
		if _, err := json.Marshal(status); err != nil || status.Target.PHP.IsZero() {
			t.Errorf("%+v, %v", status, err)
		}
	})
}

func TestACounterThatIsNoNumberIsNotTakenForZero(t *testing.T) {
	const dump = `{"opcache_enabled":true,"memory_usage":{"used_memory":USED,"free_memory":125217728,"current_wasted_percentage":NAN},
		"opcache_statistics":{"max_cached_keys":16229,"hits":`
	for used, isRefused := range map[string]bool{"9000000": false, "null": true, `"n/a"`: true, "NaN": true} {
		_, err := ReadPasted("x", []byte(strings.Replace(dump, "USED", used, 1)), directives.Version{})
		if (err != nil) != isRefused || isRefused && !strings.Contains(err.Error(), "memory_usage.used_memory") {
			t.Errorf("%s: %v", used, err)
		}
	}
}
