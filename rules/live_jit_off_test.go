package rules_test

import (
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/rules"
)

func TestWhyTheJITIsOff(t *testing.T) {
	jit := func(mode, buffer string) map[string]string {
		return map[string]string{"opcache.jit": mode, "opcache.jit_buffer_size": buffer}
	}
	asked := jit("tracing", "64M")
	for _, c := range []struct {
		php    string
		live   rules.Live
		why    string
		warned bool
	}{
		{"8.3", rules.Live{Started: jit("tracing", "0")}, "opcache.jit_buffer_size was 0", false},
		{"8.3", rules.Live{Started: jit("1255", "0")}, "opcache.jit_buffer_size was 0", true},
		{"8.3", rules.Live{Started: jit("tracing", "0"), InPool: asked}, "opcache.jit_buffer_size was 0", true},
		{"8.4", rules.Live{Started: jit("disable", "64M")}, "opcache.jit is disable", false},
		{"8.4", rules.Live{Started: asked, InPool: jit("", "64M")}, "opcache.jit is off", false},
		{"8.4", rules.Live{Started: jit("tracing", "3G")}, "at most 2 GB", true},
		{"8.4", rules.Live{Started: asked, Extensions: []string{"Core", "Xdebug"}}, "Xdebug is active", true},
		{"8.4", rules.Live{Started: asked, Extensions: []string{"xdebug", "pcov"}, ExtensionSettings: map[string]string{"xdebug.mode": "off", "pcov.enabled": "1"}}, "pcov is active", true},
		{"8.4", rules.Live{Started: asked}, "PHP turned it off", true},
	} {
		c.live.JIT = &rules.LiveJIT{}
		in := fragment(server(c.php))
		found := summary(rules.Input{Config: directives.Resolve(in), Live: &c.live})
		if why := c.live.WhyJITIsOff(in.Target); !strings.Contains(why, c.why) || (found == "warning live-jit-off :0") != c.warned {
			t.Errorf("%+v: the cause is %q, with the findings %q", c.live, why, found)
		}
	}
}

func TestServerOverrulesTheFilesAboutTheJIT(t *testing.T) {
	config := directives.Resolve(server("8.4", file("a", "opcache.jit=function\nzend_extension=xdebug\n")))
	live := &rules.Live{Started: map[string]string{"opcache.jit": "function"}, JIT: &rules.LiveJIT{}, Extensions: []string{"Xdebug"}}
	if got := summary(rules.Input{Config: config, Live: live}); got != "warning jit-blocked a:1" {
		t.Errorf("one cause must give one finding, got %q", got)
	}
	live.JIT = &rules.LiveJIT{Enabled: true, On: true}
	if got := summary(rules.Input{Config: config, Live: live}); got != "" {
		t.Errorf("the JIT runs, got %q", got)
	}
}

func TestCrowdedAPCuSlots(t *testing.T) {
	for entries, want := range map[int64]string{4999: "", 5000: "note live-apcu-slots :0", 20_000: "warning live-apcu-slots :0"} {
		live := &rules.Live{APCu: &rules.LiveAPCu{Slots: 1000, Entries: entries}}
		if got := summary(rules.Input{Config: directives.Resolve(server("8.4")), Live: live}); got != want {
			t.Errorf("%d entries: got %q, want %q", entries, got, want)
		}
	}
}

func TestFindingsOnAServerNameTheirSetting(t *testing.T) {
	config := directives.Resolve(server("8.4", file("a", "opcache.use_cwd=0\n")))
	findings, _ := rules.Check(rules.Input{Config: config, Live: &rules.Live{}})
	if len(findings) != 1 || !strings.HasPrefix(findings[0].Message, "opcache.use_cwd=0: ") {
		t.Errorf("got %+v", findings)
	}
}
