package mention

import (
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/source/sourcetest"
)

func read(tree *source.Tree, found *source.Found) { Read(tree, found) }

// Each line is judged as the setting shown, or listed as "unread", or left out.
var lines = []struct{ path, line, want string }{
	{"a.toml", `"opcache.memory_consumption" = "1G"`, "opcache.memory_consumption=1G"},
	{"a.json", `{"x": 1, "opcache.jit": "tracing"}`, "opcache.jit=tracing"},
	{"a.json", `"test": "php -d apc.enable_cli=1 bin/run"`, "apc.enable_cli=1"},
	{"Makefile", "\tphp -dopcache.validate_timestamp=0 run.php", "opcache.validate_timestamp=0"},
	{"a.ps1", `Add-Content php.ini "apcu.shm_size=1GB"`, "apcu.shm_size=1GB"},
	{"a.txt", `sed -i 's/;apc.ttl=0/apc.ttl=2h/g' php.ini`, "apc.ttl=2h"},
	{"a.txt", `sed -i "s|apc.ttl = .*|apc.ttl = 5|" php.ini`, "apc.ttl=5"},
	{"a.txt", `printf "a=1\napc.ttl=5\n"`, "apc.ttl=5"},
	{"a.txt", `crudini --set php.ini PHP realpath_cache_size 16M`, "realpath_cache_size=16M"},
	{"a.txt", `FRANKENPHP_CONFIG: php_ini opcache.jit tracing`, "opcache.jit=tracing"},
	{"crontab", `*/5 * * * * www php --define apc.enable_cli=1 cron.php`, "apc.enable_cli=1"},
	{"crontab", `* * * * * www php -d apc.enable_cli=1 cron.php`, "apc.enable_cli=1"},
	{"a.py", `config['opcache']['opcache.jit'] = 'off'`, "opcache.jit="},
	{"a.py", `{'opcache.max_accelerated_files': 12_000}`, "opcache.max_accelerated_files=12000"},
	{"a.sh", `set_ini apc.ttl 2h "$FILE"`, "apc.ttl=2h"},
	{"a.yml", `- { k: apc.ttl, v: 2h }`, "apc.ttl=2h"},
	{"a.xml", `<ini name="apc.ttl" value="2h"/>`, "apc.ttl=2h"},
	{"a.txt", `apc.shm_size=${SIZE:-64M}`, "apc.shm_size=64M"},

	{"a.txt", `echo "apc.shm_size=$SIZE"`, "unread"},
	{"a.py", `config['opcache.memory_consumption'] = size`, "unread"},
	{"a.py", `write("opcache.memory_consumption=%d" % size)`, "unread"},
	{"a.py", `write("opcache.memory_consumption=" + size)`, "unread"},
	{"a.tf", `"opcache.jit_buffer_size" = 64 * 1024`, "unread"},
	{"a.yml", "- value: 1\n  option: apc.ttl\n  section: PHP", "unread"},
	{"a.sh", `set_ini "apc.ttl" "$TTL" php.ini`, "unread"},
	{"a.py", `ini.set('PHP', 'apc.ttl', ttl)`, "unread"},
	{"a.ps1", "\xff\xfe" + strings.Join(strings.Split("apc.ttl=5 ", ""), "\x00"), "unread"},
	{"a.php", `ini_set('opcache.enable', 0);`, "unread"},
	{".env", `PHP_OPCACHE_MEMORY_CONSUMPTION=256`, "unread"},
	{"a.yml", `opcache_mem_size: 256`, "unread"},
	{"a.yml", "- name: PHP_APCU_SHM_SIZE\n  value: 64M", "unread"},
	{"a.yml", "opcache:\n  memoryConsumption: 256", "unread"},

	{"known.json", `{"directive": "apc.ttl", "fingerprint": "0a"}`, ""},
	{"README.md", `opcache.enable=1`, ""},
	{"tests/run.sh", `php -d opcache.enable=1`, ""},
	{"a.sh", `# opcache.enable=1`, ""},
	{"a.sh", `run # with opcache.enable=1`, ""},
	{"a.sh", `echo "Please set opcache.enable=1 in php.ini"`, ""},
	{"a.sh", `grep -q "opcache.enable=1" php.ini`, ""},
	{"a.sh", `cp opcache.ini conf.d/opcache.ini:ro`, ""},
	{"a.php", `if (ini_get('opcache.enable') == 1) {`, ""},
	{"a.php", `$opcache_enable = 1;`, ""},
	{"a.php", `'opcache.jit' => $config['jit'],`, ""},
	{"a.yml", `opcache.enable: Turn the cache on`, ""},
	{"a.yml", `check: 'realpath_cache_ttl >= 3600'`, ""},
	{"a.properties", `apc.hostname=ups1`, ""},
	{".env", `INSTALL_OPCACHE=true`, ""},
	{"a.yml", `PHP_OPCACHE_JIT: ${PHP_OPCACHE_JIT}`, ""},
}

func TestLines(t *testing.T) {
	for _, c := range lines {
		got := sourcetest.Describe(t, map[string]string{c.path: c.line + "\n"}, read)
		if _, setting, judged := strings.Cut(got, " conf.d "); judged {
			got = strings.TrimSuffix(strings.TrimSpace(setting), " !")
		} else {
			got, _, _ = strings.Cut(got, " ")
		}
		if got != c.want {
			t.Errorf("%s in %s: got %q, want %q", c.line, c.path, got, c.want)
		}
	}
}

func TestAVariableIsJudgedAsTheDirectiveThatUsesIt(t *testing.T) {
	sourcetest.Check(t, "-- cache.txt --\napc.shm_size=@SHM_MB@M\n-- site.env --\nSHM_MB=64\n", `
site.env
  site.env:1:8 conf.d apc.shm_size=64M !
`, read)
}

func FuzzRead(f *testing.F) {
	for _, c := range lines {
		f.Add(c.line)
	}
	f.Fuzz(func(t *testing.T, text string) {
		sourcetest.Describe(t, map[string]string{"a.txt": text, "a.php": text}, read)
	})
}
