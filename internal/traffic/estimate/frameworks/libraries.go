package frameworks

import (
	"path"
	"strings"

	"github.com/apctune/apctune/internal/traffic/estimate/reach"
)

// computedParts are the parts that a common library picks by a computed name. They follow a key file, and the
// patterns start at that file's folder.
var computedParts = []struct {
	key      string
	chance   float32
	patterns []string
}{
	{"doctrine/orm/**/EntityManager.php", reach.Often, []string{"*", "Query/*", "Persisters/**/*", "Internal/Hydration/*"}},
	{"doctrine/orm/**/EntityManager.php", reach.Sometimes, []string{"Query/*/*", "Mapping/*"}},
	{"symfony/form/FormFactory.php", reach.Usually, []string{"*"}},
	{"symfony/form/FormFactory.php", reach.Sometimes, []string{"Extension/**/*"}},
	{"symfony/validator/ValidatorBuilder.php", reach.Often, []string{"Validator/*", "Mapping/*", "Context/*"}},
	{"symfony/validator/ValidatorBuilder.php", reach.Seldom, []string{"Constraints/*"}},
	{"livewire/livewire/src/LivewireServiceProvider.php", reach.Usually, []string{"Features/*/Support*", "Mechanisms/**/*"}},
}

// libraries covers the packages that many frameworks share.
func libraries(p *project) {
	for _, part := range computedParts {
		for _, key := range p.tree.ScriptsNamed(path.Base(part.key)) {
			if matches(strings.Split("**/"+part.key, "/"), p.segments[key]) {
				p.Uses = append(p.Uses, reach.Uses{By: key, Files: p.under(p.folder(key), part.patterns...), Chance: part.chance})
			}
		}
	}
	// Requests seldom run these, though much code refers to them: commands, tests, and stand-ins for what PHP has.
	p.tooling(p.anywhere(
		"*Command.php", "symfony/console/**/*", "psy/psysh/**/*", "test/**/*", "Test/**/*", "examples/**/*", "migrations/*", "Migrations/*",
		"symfony/polyfill-*/Resources/**/*", "polyfill-mbstring/Mbstring.php", "polyfill-intl-idn/Idn.php",
		"sodium_compat/src/**/*", "sodium_compat/namespaced/**/*"))
}
