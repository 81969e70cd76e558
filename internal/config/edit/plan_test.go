package edit

import (
	"errors"
	"maps"
	"os"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/config/discover"
)

type files = map[string]string

func stageIn(t *testing.T, before files, settings ...Setting) (*Plan, error) {
	t.Helper()
	found, err := discover.InMemory(before, discover.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return Stage(found.Installations[0].Config, settings)
}

func TestWhereASettingIsWritten(t *testing.T) {
	for name, c := range map[string]struct {
		before   files
		settings []Setting
		want     files
	}{
		"the last of two values counts": {
			files{"php.ini": "apc.ttl=1\n"}, []Setting{{"apc.ttl", "2"}, {"apc.ttl", "3"}}, files{"php.ini": "apc.ttl=3\n"}},
		"a value that is in force changes no file": {
			files{"php.ini": "apc.ttl='1'\n"}, []Setting{{"apc.ttl", "1"}}, nil},
		"every pool that overrides it": {
			files{"php.ini": "opcache.revalidate_freq=1\n", "pool.d/a.conf": "[a]\nphp_value[opcache.revalidate_freq]=2\n[b]\nphp_value[opcache.revalidate_freq]=3\n"},
			[]Setting{{"opcache.revalidate_freq", "9"}},
			files{"pool.d/a.conf": "[a]\nphp_value[opcache.revalidate_freq]=9\n[b]\nphp_value[opcache.revalidate_freq]=9\n"}},
		"a line that two pools include": {
			files{"php-fpm.conf": "[a]\ninclude=shared.conf\n[b]\ninclude=shared.conf\n", "shared.conf": "php_value[opcache.revalidate_freq]=2\n"},
			[]Setting{{"opcache.revalidate_freq", "9"}}, files{"shared.conf": "php_value[opcache.revalidate_freq]=9\n"}},
		"beside related lines that work, not those that do nothing": {
			files{"php.ini": "", "conf.d/a.ini": "opcache.enable=1\n", "conf.d/b.ini": "opcache.memory_consumption=1\n"},
			[]Setting{{"opcache.revalidate_freq", "9"}}, files{"conf.d/a.ini": "opcache.enable=1\nopcache.revalidate_freq=9\n"}},
	} {
		plan, err := stageIn(t, c.before, c.settings...)
		if err != nil || !maps.Equal(plan.Overlay(), c.want) {
			t.Errorf("%s: got %q, %v", name, plan, err)
		}
	}
}

func TestEditsThatWouldNotWorkAreRefused(t *testing.T) {
	const image = "FROM php:8.4-fpm\nENV TTL=60\nCOPY a.ini /usr/local/etc/php/conf.d/\n"
	for name, c := range map[string]struct {
		before files
		want   string
	}{
		"an unknown variable":         {files{"php.ini": "apc.ttl=${TTL}\n"}, "php.ini:1: apc.ttl comes from a variable"},
		"a variable that is known":    {files{"Dockerfile": image, "a.ini": "apc.ttl=${TTL}\n"}, "a.ini:1: apc.ttl comes from a variable"},
		"no file is read at start-up": {files{".user.ini": "precision=3\n"}, "there is no php.ini"},
	} {
		plan, err := stageIn(t, c.before, Setting{"apc.ttl", "9"})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %q, %v", name, plan, err)
		}
	}
}

func TestAPlanIsWrittenWholeOrNotAtAll(t *testing.T) {
	first, second := oldFile(t), "second.ini"
	if err := os.WriteFile(second, []byte("edited"), 0o600); err != nil {
		t.Fatal(err)
	}
	plan := Plan{Changes: []Change{{first, "old", "new"}, {second, "old", "new"}}}
	if err := plan.Write(); !errors.Is(err, ErrChanged) || content(t, first) != "old" || content(t, second) != "edited" {
		t.Fatalf("got %v, with %q and %q", err, content(t, first), content(t, second))
	}
	plan.Changes[1].Before = "edited"
	if err := plan.Write(); err != nil || content(t, first) != "new" || content(t, second) != "new" {
		t.Errorf("got %v, with %q and %q", err, content(t, first), content(t, second))
	}
}
