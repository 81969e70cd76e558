package frameworks

import (
	"bytes"
	"path"
	"slices"

	"github.com/apctune/apctune/internal/traffic/estimate/reach"
)

// How many of the warmed services and translation catalogues a site's requests use.
const usualServices, usualLanguages = 150, 10

// symfony follows the compiled container, which names every service. Without one it follows the bundles.
func symfony(p *project) {
	root := p.tree.Root
	if !exists(root+"/config/bundles.php") && !exists(root+"/app/AppKernel.php") {
		return
	}
	bundleLists := p.under(root, "config/bundles.php", "app/AppKernel.php")
	p.start(reach.Always, bundleLists)
	p.start(reach.Always, p.under(root, "src/Kernel.php"))
	p.start(reach.Often, p.under(root+"/src", "**/Controller/**/*", "**/Entity/*"))
	container, ok := p.symfonyContainer()
	if !ok {
		p.symfonyWithoutCache(bundleLists)
		return
	}
	cache := path.Dir(p.folder(container))
	p.bar(p.under(root+"/var/cache", "**/*")) // other environments, and older containers
	for _, file := range slices.Concat(p.under(p.folder(container), "*"), p.under(cache, "*", "twig/**/*", "translations/*", "doctrine/**/*")) {
		p.Limits[file] = reach.Always
	}
	p.bar(p.under(cache, "*.preload.php"))
	p.start(reach.Always, append(p.under(cache, "*Container.php", "url_*"), container))
	// Warming the cache writes all of these, used or not.
	p.startSome(usualServices, p.under(p.folder(container), "*"))
	p.start(reach.Sometimes, p.under(cache, "*", "doctrine/**/*"))
	p.symfonyTemplates(p.under(cache, "twig/**/*"))
	p.startSome(usualLanguages, p.under(cache, "translations/*"))
	p.expect(reach.Seldom, cache+"/pools/system", "", growth{0, 1}) // these scripts have no extension
	if len(p.under(cache, "twig/**/*")) == 0 {
		p.expect(reach.Often, root+"/templates", ".twig", twigGrowth)
	}
	p.bar(p.containerCompiler())
}

// symfonyTemplates tells the application's own templates from those of bundles, whose names start with an @.
func (p *project) symfonyTemplates(compiled []int) {
	for _, file := range compiled {
		if bytes.Contains(reach.ReadText(p.path(file)), []byte(`return "@`)) {
			p.start(reach.Seldom*reach.Sometimes, []int{file})
		} else {
			p.start(reach.Often, []int{file})
		}
	}
}

// symfonyContainer finds the container class in use: that of production, if it has been built.
func (p *project) symfonyContainer() (int, bool) {
	for _, environment := range []string{"prod*", "*"} {
		for _, stub := range p.under(p.tree.Root+"/var/cache", environment+"/*Container.php") {
			for _, file := range p.tree.Named(stub) {
				if path.Dir(p.folder(file)) == p.folder(stub) {
					return file, true
				}
			}
		}
	}
	return 0, false
}

// containerCompiler lists the code that only builds a container.
func (p *project) containerCompiler() []int {
	return p.anywhere(
		"symfony/dependency-injection/Compiler/*", "symfony/dependency-injection/Loader/**/*", "symfony/dependency-injection/Dumper/*",
		"symfony/dependency-injection/ContainerBuilder.php", "symfony/config/Definition/**/*", "symfony/config/Builder/*",
		"DependencyInjection/**/*Pass.php", "DependencyInjection/*Extension.php", "DependencyInjection/*Configuration.php",
		"DependencyInjection/Security/**/*", "Resources/config/**/*")
}

// symfonyWithoutCache stands in for the container with the service definitions of the bundles. The compiler counts
// too, as the first request will run it.
func (p *project) symfonyWithoutCache(bundleLists []int) {
	root := p.tree.Root
	p.LowerBounds = append(p.LowerBounds, "The folder "+root+"/var/cache holds no compiled container, so the generated code is a guess. "+
		"Run bin/console cache:warmup --env=prod, then try again.")
	for _, list := range bundleLists {
		for _, bundle := range p.classesIn(withoutDevelopmentBundles(reach.ReadText(p.path(list))), list) {
			definitions := p.under(p.folder(bundle), "Resources/config/*")
			p.start(reach.Always, []int{bundle})
			p.start(reach.Sometimes, p.classesUsedBy(definitions))
		}
	}
	p.start(reach.Often, p.under(root+"/src", "**/*"))
	p.expect(reach.Often, root+"/templates", ".twig", twigGrowth)
	p.Pending = append(p.Pending, Pending{root + "/var/cache/prod/Container.php", symfonyGeneratedBytes, reach.Always})
}

// symfonyGeneratedBytes is about the source of the container, routes and catalogues that a small application loads.
const symfonyGeneratedBytes = 1 << 20

// withoutDevelopmentBundles drops the lines such as DebugBundle::class => ['dev' => true].
func withoutDevelopmentBundles(list []byte) (kept []byte) {
	for line := range bytes.Lines(list) {
		if !bytes.Contains(line, []byte("=> true")) || bytes.Contains(line, []byte("'all'")) || bytes.Contains(line, []byte("'prod'")) {
			kept = append(kept, line...)
		}
	}
	return kept
}
