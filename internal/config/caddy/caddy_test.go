package caddy

import (
	"testing"

	"github.com/apctune/apctune/internal/config/initree"
	"github.com/apctune/apctune/internal/config/source/sourcetest"
)

const project = `
-- Caddyfile --
{
	frankenphp {
		php_ini opcache.jit "tracing" # the usual mode
		# php_ini opcache.enable 0
		php_ini {
			opcache.memory_consumption {$MB:1G}
			apc.shm_size {$APC}
		}
		num_threads 4
	}
}
-- conf.d/app.ini --
opcache.jit=off
`

func TestSettingsJoinTheFilesNearby(t *testing.T) {
	sourcetest.Check(t, project, `
conf.d/app.ini frankenphp
  conf.d/app.ini:1:13 conf.d opcache.jit=
  Caddyfile:3:24 -d opcache.jit=tracing
  Caddyfile:6:36 -d opcache.memory_consumption=1G
  Caddyfile:7:17 -d apc.shm_size=(unknown)
`, initree.Read, Read)
}

func TestFPMDoesNotReadACaddyfile(t *testing.T) {
	sourcetest.Check(t, "-- Caddyfile --\nphp_ini apc.ttl 1\n-- fpm/php.ini --\n", `
fpm/php.ini fpm
Caddyfile frankenphp
  Caddyfile:1:17 -d apc.ttl=1
`, initree.Read, Read)
}

func FuzzRead(f *testing.F) { sourcetest.Fuzz(f, project, Read) }
