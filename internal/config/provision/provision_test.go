package provision

import (
	"testing"

	"github.com/apctune/apctune/internal/config/initree"
	"github.com/apctune/apctune/internal/config/source/sourcetest"
)

const recipes = `
-- attributes/default.rb --
default['php']['directives']['opcache.jit'] = 'tracing'
default['php']['opcache']['revalidate_freq'] = 60
default['php']['apc']['shm_size'] = 64
-- data/common.yaml --
php::globals::php_version: '8.2'
php::extensions:
  opcache:
    settings:
      memory_consumption: 1G
php::cli::settings:
  PHP/realpath_cache_size: 16K
-- host.nix --
{
  phpOptions = lib.mkIf cfg.fast ''
    opcache.validate_timestamps = 0
  '';
  settings = {
    "php_admin_value[apc.ttl]" = "5";
    "php_admin_value[apc.gc_ttl]" = toString cfg.ttl;
  };
}
-- php/manifests/init.pp --
class php ($size = '1G') {}
-- php/templates/cache.ini.erb --
opcache.memory_consumption=<%= @size %>
`

func TestLiterals(t *testing.T) {
	sourcetest.Check(t, recipes, `
php/templates/cache.ini.erb
  php/manifests/init.pp:1:21 conf.d opcache.memory_consumption=1G
attributes/default.rb
  attributes/default.rb:1:48 conf.d opcache.jit=tracing
  attributes/default.rb:2:48 conf.d opcache.revalidate_freq=60 !
data/common.yaml 8.2
  data/common.yaml:5:27 conf.d opcache.memory_consumption=1G
data/common.yaml 8.2 cli
  data/common.yaml:7:28 conf.d realpath_cache_size=16K
host.nix
  host.nix:3:35 conf.d opcache.validate_timestamps=0 ?
host.nix
  host.nix:6:35 pool apc.ttl=5
`, RenderTemplates, initree.Read, Read)
}

func FuzzRead(f *testing.F) { sourcetest.Fuzz(f, recipes, RenderTemplates, initree.Read, Read) }
