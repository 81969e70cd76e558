package ansible

import (
	"testing"

	"github.com/apctune/apctune/internal/config/initree"
	"github.com/apctune/apctune/internal/config/mention"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/source/sourcetest"
)

const playbook = `
-- group_vars/all.yml --
php_opcache_memory_consumption: 256
-- group_vars/development/php.yml --
freq: 0
-- group_vars/mail.yml --
relay: none
-- roles/php/defaults/main.yml --
php_version: "8.3"
php_opcache_memory_consumption: 1G
freq: "{{ usual_freq }}"
usual_freq: 60
ttl: 2h
-- roles/php/templates/cache.j2 --
opcache.memory_consumption={{ php_opcache_memory_consumption }}
opcache.revalidate_freq={{ freq }}
-- roles/php/tasks/main.yml --
- template: {src: cache.j2, dest: "/etc/php/{{ php_version }}/fpm/conf.d/99.ini"}
- ini_file:
    option: apc.ttl
    value: "{{ ttl }}"
- lineinfile:
    line: apc.stat=0
    state: absent
`

func searchTheRest(tree *source.Tree, found *source.Found) { mention.Read(tree, found) }

func TestVariablesFollowAnsiblesPrecedence(t *testing.T) {
	sourcetest.Check(t, playbook, `
roles/php/tasks/main.yml 8.3
  roles/php/defaults/main.yml:5:6 conf.d apc.ttl=2h
roles/php/templates/cache.j2 8.3 fpm
  group_vars/all.yml:1:33 conf.d opcache.memory_consumption=256
  roles/php/defaults/main.yml:4:13 conf.d opcache.revalidate_freq=60
roles/php/templates/cache.j2 (group_vars/development) 8.3 fpm development
  group_vars/all.yml:1:33 conf.d opcache.memory_consumption=256
  group_vars/development/php.yml:1:7 conf.d opcache.revalidate_freq=0
`, Read, initree.Read, searchTheRest)
}

func FuzzRead(f *testing.F) { sourcetest.Fuzz(f, playbook, Read, initree.Read, searchTheRest) }
