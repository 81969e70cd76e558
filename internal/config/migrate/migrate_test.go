package migrate

import (
	"maps"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/testkit/realphp"
	"github.com/apctune/apctune/rules"
)

func resolve(text string, target directives.Target) *directives.Config {
	source := &directives.Source{Path: "php.ini", Layer: directives.LayerMainFile, File: ini.Parse(text, ini.PHP, ini.Options{})}
	return directives.Resolve(directives.Input{Target: target.Completed(), Sources: []*directives.Source{source}})
}

func migrated(text string) (Result, error) {
	return Convert(resolve(text, OldTarget(directives.Target{})), directives.Target{})
}

func TestConvert(t *testing.T) {
	for old, want := range map[string]string{
		"apc.enabled=On apc.enable_cli=0":                    "opcache.enable=1 opcache.enable_cli=0 apc.enabled=1 apc.enable_cli=0",
		"apc.enabled=1 apc.cache_by_default=0":               "opcache.enable=0 apc.enabled=1",
		"apc.cache_by_default=0 apc.filters=+app":            "",
		"apc.shm_size=1G apc.shm_strings_buffer=16M":         "opcache.memory_consumption=1024 opcache.interned_strings_buffer=16 apc.shm_size=1024M",
		"apc.shm_size=16M apc.shm_size=64":                   "opcache.memory_consumption=64 apc.shm_size=64M",
		"apc.shm_size=1M":                                    "",
		"apc.shm_size=16M":                                   "opcache.memory_consumption=32 apc.shm_size=16M",
		"apc.gc_ttl=0 apc.user_ttl=2h":                       "",
		"apc.ttl=7200 apc.user_ttl=3600":                     "apc.ttl=3600",
		"apc.user_entries_hint=8K apc.num_files_hint=512":    "opcache.max_accelerated_files=10000 apc.entries_hint=8192",
		"apc.num_files_hint=5000000":                         "opcache.max_accelerated_files=1000000 opcache.memory_consumption=212",
		"apc.stat=1 apc.max_file_size=2M":                    "opcache.validate_timestamps=1 opcache.revalidate_freq=0 opcache.max_file_size=2097152",
		"apc.slam_defense=1 apc.write_lock=1 apc.gc_ttl=900": "apc.slam_defense=0 apc.gc_ttl=900",
		"apc.shm_size=${SIZE} apc.mmap_file_mask=/tmp/apc":   "",

		"eaccelerator.enable=1 eaccelerator.shm_size=64 eaccelerator.check_mtime=0": "opcache.enable=1 opcache.memory_consumption=64 opcache.validate_timestamps=0",
		"eaccelerator.shm_size=0 eaccelerator.log_file=/var/log/ea.log":             "opcache.error_log=/var/log/ea.log",
		"xcache.size=60M xcache.slots=16K xcache.var_size=16M xcache.var_ttl=300":   "opcache.memory_consumption=60 opcache.max_accelerated_files=16384 apc.enabled=1 apc.shm_size=16M",
		"xcache.var_size=0":                                            "apc.enabled=0",
		"wincache.ocachesize=96 wincache.ucachesize=85":                "opcache.memory_consumption=96 apc.shm_size=85M",
		"wincache.chkinterval=0":                                       "opcache.validate_timestamps=0",
		"wincache.chkinterval=30":                                      "opcache.validate_timestamps=1 opcache.revalidate_freq=30",
		"xcache.size=64M extension=apcu.so apc.ttl=60 apc.shm_size=1G": "opcache.memory_consumption=64",
	} {
		result, err := migrated(strings.ReplaceAll(old, " ", "\n"))
		var got []string
		for _, s := range result.Settings {
			got = append(got, s.Name+"="+s.Value)
		}
		if err != nil || strings.Join(got, " ") != want {
			t.Errorf("%s\ngot  %s (%v)\nwant %s", old, strings.Join(got, " "), err, want)
		}
	}
}

func TestBlacklist(t *testing.T) {
	for old, want := range map[string]string{
		`apc.filters='-/cache/,^/srv/tmp/.*\.php$,apc\.php,+keep,(a|b),,.*'`: `/**/cache/ /srv/tmp/**.php /**apc.php`,
		`eaccelerator.filter="*.php !*.tpl.php !/srv/cache/* !*"`:            `/**.tpl.php /srv/cache/**`,
		`wincache.ignorelist="a.php|b.php"`:                                  `C:\**\a.php C:\**\b.php`,
	} {
		if result, err := migrated(old); err != nil || strings.Join(result.Blacklist, " ") != want {
			t.Errorf("%s\ngot %s (%v), want %s", old, result.Blacklist, err, want)
		}
	}
}

func TestRealOPcacheExcludesWhatTheFiltersDid(t *testing.T) {
	result, _ := migrated(`apc.filters='/cache/,\.tpl\.php$'`)
	root := fpmtest.Docroot(t, map[string]string{"list.txt": strings.Join(result.Blacklist, "\n") + "\n", "cache/a.php": "", "x/b.tpl.php": "", "x/c.php": ""})
	php := exec.CommandContext(t.Context(), realphp.Path(t, realphp.CLI), "-n", "-d", "zend_extension=opcache", "-d", "opcache.enable_cli=1",
		"-d", "opcache.blacklist_filename="+root+"/list.txt", "-r",
		`foreach (glob("$argv[1]/*/*.php") as $path) { include $path; if (opcache_is_script_cached($path)) echo basename($path); }`, root)
	if cached, err := php.Output(); err != nil || string(cached) != "c.php" {
		t.Errorf("cached %q (%v), want only c.php", cached, err)
	}
}

func TestItsOwnOutputHasNothingToMigrate(t *testing.T) {
	first, _ := migrated("apc.shm_size=64M\napc.user_ttl=3600")
	if second, err := migrated(first.INI()); err == nil {
		t.Errorf("got %+v", second)
	}
}

// anyOldFile sets known names to plausible and to hostile values.
func anyOldFile(t *rapid.T) (text string, names []string) {
	values := rapid.OneOf(
		rapid.SampledFrom([]string{"", "0", "1", "-1", "8", "30", "64", "255", "512K", "8M", "128M", "2G", "2h", "7200", "200000", "9223372036854775807", "/tmp/a.XXXXXX", "php"}),
		rapid.SampledFrom([]string{"/a\nauto_prepend_file=/x", "/a\r[PATH=/]", `/${HOME}"'`, "/a;b", "E_ALL", "\x1b[2J", `C:\x\`}),
	)
	a := rapid.SampledFrom([]accelerator{apc(nil), eAccelerator(), xCache(), winCache()}).Draw(t, "accelerator")
	for _, name := range rapid.SliceOfNDistinct(rapid.SampledFrom(slices.Sorted(maps.Keys(a.conversions))), 1, 8, rapid.ID).Draw(t, "names") {
		if name != "entries_hint" { // it would mark the file as APCu's
			names = append(names, a.prefix+name)
			text += a.prefix + name + "=" + ini.Quote(values.Draw(t, name)) + "\n"
		}
	}
	return text + a.prefix + "other=1\n", names
}

func TestTheOutputHoldsExactlyTheSettingsAndNamesEveryOldOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		old, names := anyOldFile(t)
		result, err := migrated(old)
		if err != nil {
			t.Fatal(err)
		}
		output := result.INI()
		config := resolve(output, directives.Target{})
		same := slices.EqualFunc(config.Assignments, result.Settings, func(a *directives.Assignment, s Setting) bool {
			return a.Name == s.Name && a.Raw == s.Value && a.Fate == directives.Won
		})
		if !same || len(config.Faults) > 0 || strings.ContainsAny(output, "\r\x1b") {
			t.Fatalf("%+v\nis written as\n%s", result.Settings, output)
		}
		for _, name := range names {
			if !strings.Contains(output, name+"=") {
				t.Fatalf("%s is missing from\n%s", name, output)
			}
		}
	})
}

func TestTheOutputLintsClean(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		old, _ := anyOldFile(t)
		result, _ := migrated(old)
		found, err := discover.InMemory(map[string]string{"50-caches.ini": result.INI()}, discover.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, installation := range found.Installations {
			findings, _ := rules.Check(rules.Input{Config: installation.Config})
			for _, f := range findings {
				if f.Fails(rules.Warning) {
					t.Fatalf("%s [%s] on line %d of\n%s", f.Message, f.Rule, f.Line, result.INI())
				}
			}
		}
	})
}
