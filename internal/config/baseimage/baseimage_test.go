package baseimage

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/config/source"
)

func TestNames(t *testing.T) {
	for name, want := range map[string]string{
		"php:8.3-fpm-alpine3.21":                       "8.3 fpm ",
		"public.ecr.aws/docker/library/php:7.4-apache": "7.4 apache ",
		"php:$VERSION":                                 "  ",
		"dunglas/frankenphp:1.4-php8.4-bookworm":       "8.4 frankenphp ",
		"dunglas/frankenphp:1":                         " frankenphp ",
		"wordpress:7.0-php8.2":                         "8.2 apache wordpress",
		"nextcloud:8.1-fpm":                            " fpm nextcloud",
		"phpmyadmin:5.2":                               " apache ",
		"ghcr.io/serversideup/php:8.4-fpm-apache":      "8.4 fpm ",
		"webdevops/php-apache:8.2":                     "8.2 fpm ",
		"wodby/drupal-php:8.3-4.50":                    "8.3 fpm drupal",
		"phpswoole/swoole:5.1-php8.3":                  "8.3 worker ",
		"mysql:8.0":                                    "  ",
	} {
		clues := Lookup(name).Clues("")
		if got := clues.Best("php").Value + " " + clues.Best("sapi").Value + " " + clues.Best("app").Value; got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestWhichOfficialImagesLoadOPcache(t *testing.T) {
	for tag, want := range map[string]string{
		"8.0-fpm": "no", "8.1": "yes", "8.4.14-cli": "yes", "8.3.10-fpm": "no", "8.3-alpine3.19": "no", "8.5-fpm": "no", "8.3-fpm@sha256:0": "maybe",
	} {
		image, got := Lookup("php:"+tag), "no"
		if slices.Contains(image.Doubtful, LoaderFile("opcache")) {
			got = "maybe"
		} else if image.Files[LoaderFile("opcache")] != "" {
			got = "yes"
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", tag, got, want)
		}
	}
}

func TestVariables(t *testing.T) {
	for _, c := range [][3]string{
		{"serversideup/php:8.4-fpm", "PHP_OPCACHE_ENABLE", "opcache.enable_cli"},
		{"wodby/php:8.3", "PHP_APCU_SHM_SIZE", "apc.shm_size"},
		{"bitnami/wordpress", "PHP_ENABLE_OPCACHE", "opcache.enable"},
		{"webdevops/php-nginx:8.3", "php.opcache.jit", "opcache.jit"},
		{"thecodingmachine/php:8.3-v4-fpm", "PHP_INI_OPCACHE__MEMORY_CONSUMPTION", "opcache.memory_consumption"},
		{"nextcloud:31", "PHP_OPCACHE_MEMORY_CONSUMPTION", "opcache.memory_consumption"},
	} {
		lines, used := Lookup(c[0]).Variables.Render(map[string]source.Text{c[1]: source.Literal("7"), "OTHER": source.Literal("8")})
		if !strings.Contains(lines.String(), c[2]+"=7\n") || !slices.Contains(used, c[1]) || slices.Contains(used, "OTHER") {
			t.Errorf("%s: got %q from %v", c[0], lines, used)
		}
	}
}

func TestLayouts(t *testing.T) {
	for file, want := range map[string]string{
		"/usr/local/etc/php-fpm.d/www.conf":   "/usr/local/etc/php/conf.d  ",
		"/etc/php/8.2/fpm/pool.d/www.conf":    "/etc/php/8.2/fpm/conf.d 8.2 fpm",
		"/etc/php/$V/apache2/php.ini":         "/etc/php/$V/apache2/conf.d  apache",
		"/etc/php84/conf.d/a.ini":             "/etc/php84/conf.d 8.4 ",
		"/etc/php.d/10-opcache.ini":           "/etc/php.d  ",
		"/etc/mysql/conf.d/a.ini":             "",
		"/app/docker/php/conf.d/a.ini":        "",
		"/usr/local/etc/php-fpm.d/tuning.ini": "",
	} {
		got := ""
		if l := LayoutOf(file); l != nil {
			got = fmt.Sprintf("%s %s %s", l.ScanDir, l.PHP, l.SAPI)
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", file, got, want)
		}
	}
}

func TestStockINIHasPHPsOwnLines(t *testing.T) {
	content, err := os.ReadFile("/usr/lib/php/8.2/php.ini-production")
	if err != nil {
		t.Skip("Debian's PHP 8.2 is not installed")
	}
	stock := StockINI("8.2")
	for line := range strings.Lines(stock) {
		if !strings.Contains(string(content), line) {
			t.Errorf("PHP's file lacks %q", line)
		}
	}
	for line := range strings.Lines(string(content)) {
		if strings.HasPrefix(line, ";opcache.") && !strings.Contains(stock, line) {
			t.Errorf("StockINI lacks %q", line)
		}
	}
}
