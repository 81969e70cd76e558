package hosting

import (
	"testing"

	"github.com/apctune/apctune/internal/config/source/sourcetest"
)

const projects = `
-- .upsun/config.yaml --
applications:
  shop:
    source: {root: /shop}
    type: php:8.4
    variables:
      php:
        opcache.preload: config/preload.php
  front:
    type: nodejs:22
-- shop/php.ini --
apc.ttl=5
-- old/.platform.app.yaml --
stack:
  - "php@8.1": {extensions: [apcu]}
variables: {php: {apc.shm_size: 64M}}
-- .ddev/config.yaml --
php_version: "8.2"
-- .ddev/php/cache.ini --
opcache.enable=0
`

func TestPlatforms(t *testing.T) {
	sourcetest.Check(t, projects, `
.upsun/config.yaml 8.4
  shop/php.ini:1:9 conf.d apc.ttl=5
  .upsun/config.yaml:7:26 conf.d opcache.preload=config/preload.php
old/.platform.app.yaml 8.1
  old/.platform.app.yaml:3:33 conf.d apc.shm_size=64M
.ddev/config.yaml 8.2 fpm development
  .ddev/php/cache.ini:1:16 conf.d opcache.enable=0
`, ReadUpsun, ReadDDEV)
}

func FuzzRead(f *testing.F) { sourcetest.Fuzz(f, projects, ReadUpsun, ReadDDEV) }
