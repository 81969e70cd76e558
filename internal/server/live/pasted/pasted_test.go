package pasted

import (
	"fmt"
	"testing"
)

func TestRows(t *testing.T) {
	const want = "[{opcache.jit  tracing} {opcache.enable 1 0}]"
	for _, text := range []string{
		"opcache.jit => no value => tracing\nsmtp => a => b\nopcache.enable => On => Off",
		"Opcode Caching Disabled\nopcache.jit no value tracing\nopcache.enable On Off\nopcache.enable Off Off",
		`<tr><td>opcache.jit</td><td><i>no value</i></td><td>tracing</td></tr><tr><td>opcache.enable</td><td>On</td><td>Off</td></tr>`,
	} {
		if got := fmt.Sprint(Read(text).Settings); got != want {
			t.Errorf("%q: got %s", text, got)
		}
	}
}

func TestDumpsThatWereCutShort(t *testing.T) {
	const want = "map[cache_full:0 memory_usage.used_memory:12 opcache_enabled:1] [{/a b.php 0 3 0}]"
	for _, text := range []string{
		`{"opcache_enabled":true,"cache_full":false,"memory_usage":{"used_memory":12},"scripts":{"\/a b.php":{"full_path":"\/a b.php","hits":3,`,
		"Array ( [opcache_enabled] => 1 [cache_full] => [memory_usage] => Array ( [used_memory] => 12 ) [scripts] => Array ( [/a b.php] => Array ( [full_path] => /a b.php [hits] => 3",
		"[\"opcache_enabled\"]=>\n bool(true)\n[\"cache_full\"]=>\n bool(false)\n[\"memory_usage\"]=>\n array(1) {\n[\"used_memory\"]=>\n int(12)\n}\n" +
			"[\"scripts\"]=>\n array(1) {\n[\"full_path\"]=>\n string(8) \"/a b.php\"\n[\"hits\"]=>\n int(3)",
		"'opcache_enabled' => boolean true\n'cache_full' => boolean false\n'memory_usage' =>\n array (size=1)\n'used_memory' => int 12\n" +
			"'scripts' =>\n'full_path' => string '/a b.php' (length=8)\n'hits' => int 3",
	} {
		facts := Read(text)
		if got := fmt.Sprint(facts.Figures, facts.Scripts); got != want {
			t.Errorf("%q: got %s", text, got)
		}
	}
}
