package fpm_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/testkit/realphp"
)

func TestSettingsReachPHP(t *testing.T) {
	const script = `<?php echo ini_get('precision'), ini_get('user_agent'), (int) extension_loaded('apcu');`
	for isolated, want := range map[bool]string{true: "7pool0", false: "7pool1"} {
		server := fpmtest.Start(t, fpm.Config{Isolated: isolated, INI: "precision=7", Pool: "php_value[user_agent]=pool"})
		if got := fpmtest.Run(t, server, script); got != want {
			t.Errorf("isolated=%v: got %q, want %q", isolated, got, want)
		}
	}
}

func TestStopLeavesNothing(t *testing.T) {
	server := fpmtest.Start(t, fpm.Config{Isolated: true, Workers: 2})
	worker := fpmtest.Run(t, server, `<?php echo getmypid();`)
	server.Stop()
	for _, path := range []string{filepath.Dir(server.Address.Socket()), "/proc/" + worker} {
		if _, err := os.Stat(path); err == nil {
			t.Errorf("%s is still there", path)
		}
	}
}

func TestFailedStartSaysWhy(t *testing.T) {
	_, err := fpm.Start(t.Context(), fpm.Config{
		Program: realphp.Path(t, realphp.FPM), Isolated: true, INI: fpmtest.OPcache + "opcache.memory_consumption=8",
	})
	if err == nil || !strings.Contains(err.Error(), "Insufficient shared memory") {
		t.Errorf("got %v", err)
	}
}
