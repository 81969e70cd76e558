package live

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/testkit/realphp"
)

func TestARelayedReadingEqualsADirectOne(t *testing.T) {
	t.Parallel()
	realphp.Each(t, func(t *testing.T, php realphp.Build) {
		server := fpmtest.StartOn(t, php, fpm.Config{INI: php.Load("json", "opcache", "apcu") + "opcache.memory_consumption=96"})
		fpmtest.Run(t, server, `<?php apcu_store('k', 'v');`)
		relay := &Relay{Command: []string{"env", php.CLI}, Pool: readerOf(server)}
		relay.Pool.Lists = true
		relayed, err := relay.Read(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		direct := read(t, readerOf(server))
		if relayed.OPcache.UsedBytes != direct.OPcache.UsedBytes || len(relayed.OPcache.Scripts) != 1 || relayed.APCu.Entries != 1 || len(relayed.Notes) > 0 {
			t.Errorf("%+v\n%+v\n%q", relayed.OPcache, direct.OPcache, relayed.Notes)
		}
		if left, _ := filepath.Glob("/tmp/apctune-lists-" + relay.Pool.name[:8]); len(left) > 0 {
			t.Errorf("%v is left", left)
		}
	})
}

func TestARelayExplainsItsFailures(t *testing.T) {
	t.Parallel()
	php := realphp.Path(t, realphp.CLI)
	absent := fastcgi.Client{Address: fastcgi.Unix(filepath.Join(t.TempDir(), "absent.sock")), Timeout: time.Minute}
	for want, command := range map[string][]string{
		"there is no such socket":            {php},
		"must pass on its standard input":    {"true"},
		`there is no program "no-such-tool"`: {"no-such-tool", "exec"},
		"end the command with that name":     {"env", "PATH=/nowhere"},
	} {
		_, err := (&Relay{Command: command, Pool: &Reader{Client: absent}}).Read(t.Context())
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", command, err)
		}
	}
}
