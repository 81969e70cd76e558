package directives

import (
	"strings"
	"testing"
)

func php(version string) Target { return Target{PHP: MustParseVersion(version)} }
func apc(version string) Target { return Target{APC: MustParseVersion(version)} }

func TestReadings(t *testing.T) {
	for _, c := range []struct {
		target   Target
		setting  string
		want     int64
		flaw     Flaw
		intended string
	}{
		{php("8.2"), "opcache.memory_consumption=256", 256, "", ""},
		{php("8.2"), "opcache.memory_consumption=256M", 256, UnitIgnored, "256"},
		{php("8.2"), "opcache.memory_consumption=1G", 128, UnitIgnored, "1024"},
		{php("7.4"), "opcache.memory_consumption=1G", 8, UnitIgnored, "1024"},
		{php("7.0"), "opcache.memory_consumption=“256”", 8, NotANumber, "256"},
		{php("8.2"), "opcache.memory_consumption=", 128, Empty, ""},
		{php("8.2"), "opcache.interned_strings_buffer=32M", 8, SuffixMultiplies, "32"},
		{php("8.1"), "opcache.interned_strings_buffer=16M", 16 << 20, SuffixMultiplies, "16"},
		{php("8.2"), "opcache.interned_strings_buffer=4096", 8, OutOfRange, ""},
		{php("8.4"), "opcache.interned_strings_buffer=4096", 4096, "", ""},
		{php("8.2"), "opcache.max_accelerated_files=20,000", 10000, NumberCut, "20000"},
		{php("8.2"), "opcache.max_accelerated_files=20.000", 10000, NumberCut, ""},
		{php("7.4"), "opcache.max_accelerated_files=20k", 200, UnitIgnored, "20000"},
		{php("7.4"), "opcache.max_accelerated_files=1000001", 1000000, OutOfRange, ""},
		{php("8.2"), "opcache.revalidate_freq=60 # check", 61440, NumberCut, "60"},
		{php("8.2"), "opcache.revalidate_freq=5m", 5 << 20, SuffixMultiplies, "300"},
		{php("8.2"), "opcache.optimization_level=0xffffffff", 0xffffffff, "", ""},
		{php("8.2"), "opcache.enable=enabled", 0, NotASwitch, "1"},
		{php("8.2"), "opcache.enable=", 0, "", ""},
		{php("8.2"), "opcache.jit=disabled", 1254, Invalid, "disable"},
		{php("8.2"), "opcache.jit=1245", 1254, Invalid, ""},
		{php("8.2"), "opcache.jit=function", 1205, "", ""},
		{php("8.2"), "opcache.jit_buffer_size=64MB", 64, UnitIgnored, "64M"},
		{php("8.2"), "opcache.jit_buffer_size=64M ", 64 << 20, "", ""},
		{php("8.1"), "opcache.jit_buffer_size=64M ", 64, UnitIgnored, "64M"},
		{php("8.2"), "opcache.jit_buffer_size=0b101", 5, "", ""},
		{php("8.2"), "apc.shm_size=64", 64 << 20, SuffixMissing, "64M"},
		{php("8.2"), "apc.shm_size=512K", 512 << 30, SuffixMissing, ""},
		{php("8.2"), "apc.shm_size=0.5G", 32 << 20, NumberCut, "512M"},
		{php("8.2"), "apc.shm_size=064M", 52 << 20, Octal, "64M"},
		{php("8.2"), "apc.shm_size=0", 32 << 20, OutOfRange, ""},
		{php("8.2"), "apc.entries_hint=4k", 4096, "", ""},
		{apc("3.1.13"), "apc.ttl=2h", 2, UnitIgnored, "7200"},
		{apc("3.1.13"), "apc.rfc1867_freq=101%", 0, OutOfRange, ""},
		{apc("3.1.3p1"), "apc.shm_size=32", 32 << 20, "", ""},
		{apc("3.1.3p1"), "apc.shm_size=32M", 32 << 40, SuffixMultiplies, "32"},
		{apc("3.1.3p1"), "apc.shm_size=0", 30 << 20, OutOfRange, ""},
	} {
		name, raw, _ := strings.Cut(c.setting, "=")
		values, err := Defaults(c.target).With(name, raw)
		r := values.Reading(name)
		if err != nil || r.Int != c.want || r.Flaw != c.flaw || r.Intended != c.intended || (r.Why == "") != (c.flaw == "") {
			t.Errorf("%s on PHP %s: got %+v, %v", c.setting, values.Target().PHP, r, err)
		}
	}
}

func TestWithLeavesTheOriginal(t *testing.T) {
	first, _ := Defaults(Target{}).With("apc.ttl", "5")
	second, _ := first.With("apc.ttl", "6")
	if first.Int("apc.ttl") != 5 || second.Int("apc.ttl") != 6 {
		t.Errorf("got %d and %d", first.Int("apc.ttl"), second.Int("apc.ttl"))
	}
}

func TestMissingNamesAreExplained(t *testing.T) {
	for name, want := range map[string]string{
		"opcache.memory_consumtion": "did you mean opcache.memory_consumption?",
		"apcu.shm_size":             "did you mean apc.shm_size?",
		"apc.enabled_cli":           "did you mean apc.enable_cli?",
		"memory_consumption":        "did you mean opcache.memory_consumption?",
		"opcache.fast_shutdown":     "does not exist in PHP 8.4",
		"apc.stat":                  "give its version with --apc",
		"memory_limit":              "lists the known ones",
	} {
		if _, err := Defaults(Target{}).With(name, "1"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
