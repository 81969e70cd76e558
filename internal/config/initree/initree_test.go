package initree

import (
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/source/sourcetest"
)

func TestAFileIsNeverReadAsAFormatThatItIsNot(t *testing.T) {
	for _, c := range []struct {
		path, content string
		want          directives.Layer
	}{
		{"php.yaml", "opcache.enable: 1\n", ""},
		{"Caddyfile", "{\n}\n", ""},
		{"php.ini.sh", "opcache.enable=1\n", ""},
		{"entrypoint", "#!/bin/sh\nA=1\n", ""},
		{"php-fpm.conf", "[program:php-fpm]\ncommand=php-fpm\n", ""},
		{"parsers.d/php-fpm.conf", "[PARSER]\n    Name php-fpm\n    Format regex\n", ""},
		{"snippets/php-fpm.conf", "fastcgi_pass 127.0.0.1:9000;\ninclude fastcgi_params;\n", directives.LayerNginx},
		{"conf-available/php-fpm.conf", "<FilesMatch \\.php$>\nSetHandler proxy\n</FilesMatch>\n", directives.LayerApache},
		{"php-fpm.conf", "[global]\nbroken\nlines\n", directives.LayerPool},
		{"agent.d/php-fpm.conf", "# checks\nUserParameter=php.ping,curl localhost\n", directives.LayerScanDir},
		{"php-fpm.conf", "{% if new %}\n[global]\n{% else %}\n<?xml version=\"1.0\" ?>\n{% endif %}\n", ""},
		{"php-fpm.conf", "opcache.enable=1\n", directives.LayerPool},
		{"settings", "cache:\n  opcache.enable: 1\n", ""},
		{"settings", "; cache\nopcache.enable=1\n", directives.LayerScanDir},
		{"php.ini-production.j2", "", directives.LayerMainFile},
		{"default", "server {\n}\n", directives.LayerNginx},
		{"site", "<VirtualHost *>\n", directives.LayerApache},
		{"site", "[www]\npm = static\n", directives.LayerPool},
	} {
		if layer, ok := LayerOf(c.path, c.content); ok != (c.want != "") || ok && layer != c.want {
			t.Errorf("%s with %q: got %q, %v", c.path, c.content, layer, ok)
		}
	}
}

const templatesAndSamples = `
-- conf.d/a.ini.tmpl --
opcache.jit={{ getenv "JIT" "tracing" }}
apc.shm_size=${SIZE:-64}M
apc.ttl=$TTL
-- conf.d/b.ini.dist --
apc.ttl=1
-- conf.d/c.ini.bak --
apc.ttl=2
-- tox.ini --
commands = php -d apc.enable_cli=1
`

func TestTemplatesAndSamples(t *testing.T) {
	sourcetest.Check(t, templatesAndSamples, `
conf.d/a.ini.tmpl
  conf.d/a.ini.tmpl:1:30 conf.d opcache.jit=tracing
  conf.d/a.ini.tmpl:2:22 conf.d apc.shm_size=64M !
  conf.d/a.ini.tmpl:3:9 conf.d apc.ttl=(unknown)
conf.d/b.ini.dist
  conf.d/b.ini.dist:1:9 conf.d apc.ttl=1
`, Read)
}

func FuzzRead(f *testing.F) { sourcetest.Fuzz(f, templatesAndSamples, Read) }
