package fpmtest_test

import (
	"testing"

	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/testkit/realphp"
)

func TestEachVersionStartsWithItsExtensions(t *testing.T) {
	realphp.Each(t, func(t *testing.T, php realphp.Build) {
		server := fpmtest.StartOn(t, php, fpm.Config{INI: php.LoadUsual()})
		got := fpmtest.Run(t, server, `<?php echo PHP_MAJOR_VERSION, ".", PHP_MINOR_VERSION, " ", json_encode([(bool) opcache_get_status(), apcu_enabled()]);`)
		if want := php.Version + " [true,true]"; got != want {
			t.Errorf("got %q, want %q\n%s", got, want, server.Log())
		}
	})
}
