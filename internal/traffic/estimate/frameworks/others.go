package frameworks

import (
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/traffic/estimate/model"
	"github.com/apctune/apctune/internal/traffic/estimate/php"
	"github.com/apctune/apctune/internal/traffic/estimate/reach"
)

// conventions is code that an application loads because of where it lies. A pattern matches the end of a path.
var conventions = []struct {
	chance   float32
	patterns []string
}{
	{reach.Usually, []string{"lib/plugins/*/action.php", "lib/plugins/*/syntax.php"}},                // DokuWiki
	{reach.Usually, []string{"apps/*/appinfo/routes.php", "apps/*/lib/AppInfo/Application.php"}},     // Nextcloud
	{reach.Usually, []string{"ext_localconf.php", "var/cache/code/*/*"}},                             // TYPO3
	{reach.Usually, []string{"registration.php", "generated/metadata/*"}},                            // Magento
	{reach.Usually, []string{"site/plugins/*/index.php", "site/config/config.php", "site/models/*"}}, // Kirby
	{reach.Often, []string{"kirby/config/**/*", "site/templates/*", "site/snippets/**/*", "site/controllers/*"}},
	{reach.Usually, []string{"plugins/*/Plugin.php", "extensions/*/extension.php", "plugins/*/*/services/provider.php"}},
	{reach.Often, []string{"config/app.php", "routes/*"}},
}

// others covers the applications that need no more than a row in conventions.
func others(p *project) {
	for _, convention := range conventions {
		p.start(convention.chance, p.anywhere(convention.patterns...))
	}
}

// twigGrowth is about the length of a compiled Twig template: a class, and a few statements for each tag.
var twigGrowth = growth{2000, 3}

// templates covers templates outside the frameworks above: those written in PHP, and those compiled when first used.
func templates(p *project) {
	p.generated(p.anywhere("templates_c/**/*"))
	for id, file := range p.tree.Files {
		switch {
		case p.Roles[id] != model.Ordinary || p.chances[id] > 0 || p.Limits[id] == 0: // a framework has placed it
		case isHashName(path.Base(file.Path)):
			p.generated([]int{id})
		case len(file.Classes) == 0 && isTemplatePath(strings.TrimPrefix(file.Path, p.tree.Root)):
			p.Roles[id] = model.Template
		case len(file.Classes) == 0 && len(file.Units) == 1 && isMostlyData(file.Counts):
			p.Roles[id] = model.Data
		}
	}
	// Twig may write its classes anywhere, and often does so outside the project.
	_, hasTwig := p.tree.Declaring(php.SymbolOf(`Twig\Environment`), 0)
	if hasTwig && len(p.Pending) == 0 && !p.hasCompiledTemplates() {
		p.expect(reach.Sometimes, p.tree.Root+"/templates", ".twig", twigGrowth)
	}
}

func (p *project) hasCompiledTemplates() bool {
	return slices.ContainsFunc(p.tree.Files, func(file reach.File) bool { return isHashName(path.Base(file.Path)) })
}

// isMostlyData holds for long texts and for tables. A row of a table is four tokens.
func isMostlyData(c php.Counts) bool { return c.TextBytes > 4*c.Tokens || 8*c.Pairs > c.Tokens }

func isHashName(base string) bool {
	const shortestHash = 32
	stem, _, _ := strings.Cut(base, ".")
	return len(stem) >= shortestHash && strings.Trim(stem, "0123456789abcdef") == ""
}

func isTemplatePath(name string) bool {
	name = strings.ToLower(name)
	isInFolder := strings.Contains(name, "/template") || strings.Contains(name, "/view") || strings.Contains(name, "/tmpl/")
	return !strings.Contains(name, "/vendor/") && (isInFolder || strings.HasSuffix(name, ".phtml"))
}
