package discover

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
)

// summary gives a line for each installation: its files, then what was inferred, with "?" after a guess from a hint.
func summary(result *Result) string {
	var lines []string
	for _, in := range result.Installations {
		var words []string
		for _, source := range in.Files() {
			if !source.Stock {
				words = append(words, filepath.ToSlash(source.Path))
			}
		}
		words = append(words, "|")
		for _, a := range in.Assumptions {
			if a.Certainty == directives.Inferred {
				words = append(words, a.Value)
			} else if a.Evidence != "" {
				words = append(words, a.Field+"="+a.Value+"?")
			}
		}
		if in.Fragment {
			words = append(words, "fragment")
		}
		lines = append(lines, strings.Join(words, " "))
	}
	return strings.Join(lines, "\n")
}

func TestLayouts(t *testing.T) {
	const set, pool = "opcache.enable=1\n", "[www]\npm = static\n"
	for name, c := range map[string]struct {
		files map[string]string
		want  string
	}{
		"Debian": {map[string]string{
			"8.1/cli/php.ini": "", "8.2/fpm/php.ini": "", "8.2/fpm/conf.d/a.ini": set, "8.2/fpm/pool.d/www.conf": pool,
			"8.2/fpm/php-fpm.conf": "include=/etc/php/8.2/fpm/pool.d/*.conf\n", "8.2/mods-available/off.ini": set, "8.2/fpm/conf.d/a.ini.dpkg-old": set,
		}, "8.1/cli/php.ini | 8.1 cli\n8.2/fpm/php.ini 8.2/fpm/conf.d/a.ini 8.2/fpm/php-fpm.conf 8.2/fpm/pool.d/www.conf | 8.2 fpm\n" +
			"8.2/mods-available/off.ini | 8.2 fragment"},
		"RHEL": {map[string]string{"php.ini": "", "php.d/a.ini": set, "php-fpm.d/www.conf": pool, "other/conf.d/x.ini": "[x]\n"},
			"php.ini php.d/a.ini php-fpm.d/www.conf | fpm"},
		"stock files": {map[string]string{"php.ini-development": "", "php.ini-production": "", "conf.d/a.ini": set},
			"php.ini-development conf.d/a.ini | development\nphp.ini-production conf.d/a.ini | production"},
		"drop-ins by environment": {map[string]string{"conf.d/10-app.ini": set, "conf.d/20-app.dev.ini": set, "conf.d/20-app.prod.ini": set, "conf.d/30-last.ini": set},
			"conf.d/10-app.ini conf.d/20-app.dev.ini conf.d/30-last.ini | development\nconf.d/10-app.ini conf.d/20-app.prod.ini conf.d/30-last.ini | production"},
		"alternatives": {map[string]string{"big.ini": set, "small.ini": set, "tox.ini": "[tox]\n", "vendor/a/php.ini": set},
			"big.ini | fragment\nsmall.ini | fragment"},
		"composer": {map[string]string{"composer.json": `{"require": {"php": "^8.1", "laravel/framework": "^10"}}`, "docker/php.ini": set, "public/.user.ini": set},
			"docker/php.ini public/.user.ini | php=8.1? laravel"},
		"image": {map[string]string{
			"Dockerfile": "FROM php:7.4-apache\nCOPY etc/x.ini $PHP_INI_DIR/conf.d/z.ini\nRUN pecl install apcu-5.1.21 && echo apc.ttl=1 > $PHP_INI_DIR/conf.d/a.ini\n", "etc/x.ini": set,
		}, "Dockerfile etc/x.ini | 7.4 5.1.21 apache container"},
		"mounted into an image": {map[string]string{"Dockerfile": "FROM php:8.3-fpm\nRUN docker-php-ext-install opcache\n", "php.ini": set}, "php.ini | 8.3 sapi=fpm?"},
		"legacy APC":            {map[string]string{"apc.ini": "apc.stat=0\n"}, "apc.ini | apc=3.1.13? fragment"},
		"APC's names in APCu":   {map[string]string{"apc.ini": "extension=apcu\napc.stat=0\n"}, "apc.ini | fragment"},
		"fallback":              {map[string]string{"php.ini": "opcache.enable=${ON:-1}\n"}, "php.ini |"},
		"release folder":        {map[string]string{"7.1.4/php.ini": set}, "7.1.4/php.ini |"},
		"Windows":               {map[string]string{"php.ini": "zend_extension=php_opcache.dll\n"}, "php.ini | windows"},
		"Apache before FPM":     {map[string]string{"php.ini": "", "a.conf": "<VirtualHost *>\nSetEnv PHP_VALUE apc.ttl=1\n</VirtualHost>\n"}, "php.ini a.conf a.conf | fpm"},
		"include loop":          {map[string]string{"pool.d/a.conf": pool + "include=pool.d/*.conf\n"}, "pool.d/a.conf | fpm fragment"},
	} {
		result, err := InMemory(c.files, Options{})
		if err != nil || summary(result) != c.want {
			t.Errorf("%s: %v\n got %s\nwant %s", name, err, summary(result), c.want)
		}
	}
}

func TestAwkwardFolders(t *testing.T) {
	t.Chdir(t.TempDir())
	deep := strings.Repeat("d/", 41)
	for _, err := range []error{
		os.MkdirAll("café é/conf.d", 0o755), os.MkdirAll(deep, 0o755),
		os.WriteFile("café é/conf.d/a b.ini", []byte("apc.ttl=5\n"), 0o644),
		os.WriteFile("huge.ini", make([]byte, 4<<20+1), 0o644),
		os.WriteFile("config.php", []byte("<?php define('YAPC_DEBUG', true);"), 0o644),
		os.Symlink(".", "loop"), os.Symlink("self.ini", "self.ini"), os.Symlink("..", "café é/conf.d/conf.d"),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	result, err := Find(nil, Options{})
	if err != nil || summary(result) != "café é/conf.d/a b.ini |" || len(result.Defines) != 1 {
		t.Fatalf("got %q, %v", summary(result), err)
	}
	if skipped := fmt.Sprint(result.Skipped); !strings.Contains(skipped, "folders deep") || !strings.Contains(skipped, "larger than 4 MB") {
		t.Errorf("skipped: %s", skipped)
	}
}

func TestResultsDoNotDependOnTheWorkingDirectoryOrTheOrderOfPaths(t *testing.T) {
	root := filepath.Join(t.TempDir(), "shop")
	for path, content := range map[string]string{
		"composer.json": `{"require": {"laravel/framework": "^11"}}`, "docker/php-dev/conf.d/a.ini": "apc.ttl=1\n", "docker/php-dev/conf.d/b.ini": "apc.ttl=2\n",
	} {
		path = filepath.Join(root, path)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(content), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	const folder = "docker/php-dev/conf.d"
	for _, run := range [][]string{
		{".", "."}, {".", folder}, {folder, "."}, {"..", "shop"}, {"docker", filepath.Join(root, folder)}, {folder, "b.ini", "a.ini"}, {folder, "a.ini", "b.ini"},
	} {
		t.Chdir(filepath.Join(root, run[0]))
		found, err := One(run[1:], Options{})
		if err != nil {
			t.Fatal(err)
		}
		if found.Target.Env != directives.Development || found.Target.App != "laravel" || found.Global.Winner("apc.ttl").Raw != "2" {
			t.Errorf("%q: got %+v", run, found.Target)
		}
	}
}

func TestEveryPlaceIsJudgedOrListed(t *testing.T) {
	result, err := InMemory(map[string]string{
		"php.ini":    "apc.ttl=1\napc.gc_ttl=${NOWHERE}\napc.shm_size=${APC_SIZE}\n",
		"site.env":   "APC_SIZE=64M\n",
		"tool.toml":  `"opcache.jit" = "off"` + "\n",
		"deploy.py":  "\nini['opcache.jit'] = mode\n",
		"site.conf":  "server {\n  set $unused 'opcache.jit=$mode';\n}\n",
		"broken.yml": "a: b: apc.ttl=1\n",
	}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, isolated := range result.Isolated {
		got = append(got, isolated.Name)
	}
	for _, remark := range slices.Concat(result.Unread, result.Notes) {
		got = append(got, fmt.Sprintf("%s:%d", remark.File, remark.Line))
	}
	if want := "site.env broken.yml tool.toml deploy.py:2 php.ini:2 site.conf:2 broken.yml:1"; strings.Join(got, " ") != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
