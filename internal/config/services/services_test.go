package services

import (
	"testing"

	"github.com/apctune/apctune/internal/config/source/sourcetest"
)

const units = `
-- Procfile --
web: php-fpm -d apc.shm_size=1GB
-- queue.conf --
[program:queue]
command = php -d opcache.enable_cli=1
    -d opcache.jit=%(ENV_JIT)s artisan queue:work
autostart = true
-- cron.service --
[Service]
Type=oneshot
ExecStart=-/usr/bin/php8.3 \
  --define apc.enable_cli cron.php
-- .rr.yaml --
server:
  command: php -dopcache.enable_cli=1 worker.php
`

func TestCommands(t *testing.T) {
	sourcetest.Check(t, units, `
.rr.yaml (line 2) worker
  .rr.yaml:2:37 -d opcache.enable_cli=1
Procfile (line 1) fpm
  Procfile:1:30 -d apc.shm_size=1GB
cron.service (line 3) 8.3 cli
  cron.service:4:12 -d apc.enable_cli=1 !
queue.conf (line 2) worker
  queue.conf:2:37 -d opcache.enable_cli=1
  queue.conf:3:20 -d opcache.jit=(unknown)
`, Read)
}

func FuzzRead(f *testing.F) { sourcetest.Fuzz(f, units, Read) }
