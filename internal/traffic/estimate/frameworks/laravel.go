package frameworks

import (
	"slices"

	"github.com/apctune/apctune/internal/traffic/estimate/reach"
)

// laravel starts from the service providers, the settings, the routes and the compiled views.
func laravel(p *project) {
	root := p.tree.Root
	bootstrap := p.under(root, "bootstrap/app.php")
	if len(bootstrap) == 0 || !exists(root+"/artisan") {
		return
	}
	framework := root + "/vendor/laravel/framework"
	for _, pkg := range readInstalled(root + "/vendor/composer").Packages {
		p.start(reach.Always, p.classesIn(pkg.Extra.Laravel, bootstrap[0]))
	}
	p.start(reach.Always, p.under(root, "app/Providers/**/*", "bootstrap/providers.php", "app/Http/Kernel.php", "app/Exceptions/Handler.php"))
	p.start(reach.Always, p.under(framework+"/src/Illuminate/Foundation", "Bootstrap/*", "Http/Kernel.php"))
	p.start(reach.Usually, p.under(framework, "src/Illuminate/*/*ServiceProvider.php", "src/Illuminate/Foundation/Providers/F*", "src/Illuminate/**/Middleware/*"))
	p.generated(p.under(root+"/bootstrap/cache", "**/*"))
	if !exists(root + "/bootstrap/cache/config.php") {
		p.start(reach.Always, p.under(root+"/config", "**/*"))
		p.start(reach.Always, p.under(framework, "config/*"))
	}
	p.start(reach.Usually, p.under(root, "routes/*", "app/Http/Middleware/*", "app/Models/*"))
	p.start(reach.Sometimes, p.under(root+"/app", "**/*"))
	// Filament and Livewire find their components by listing these folders.
	p.start(reach.Usually, p.under(root+"/app", "Filament/**/*", "Livewire/**/*", "Http/Livewire/**/*"))

	// Requests never run these, though every provider lists them.
	p.tooling(p.anywhere("Console/**/*", "Commands/**/*", "Testing/**/*"))
	p.laravelViews()
}

// laravelViews counts compiled views in the place of their sources, which PHP never includes.
func (p *project) laravelViews() {
	root := p.tree.Root
	p.bar(p.anywhere("*.blade.php"))
	compiled := p.under(root+"/storage/framework/views", "*")
	sources := p.anywhere("resources/views/**/*.blade.php")
	switch {
	case len(compiled) == 0:
		p.LowerBounds = append(p.LowerBounds, "The folder "+root+"/storage/framework/views holds no compiled views, so they are a guess. "+
			"Use a copy that has served requests.")
		own := p.under(root+"/resources/views", "**/*.blade.php")
		for _, file := range sources {
			chance := float32(reach.Seldom)
			if slices.Contains(own, file) {
				chance = reach.Often
			}
			p.Pending = append(p.Pending, Pending{p.path(file) + ".compiled", bladeGrowth * p.tree.Files[file].Bytes, chance})
		}
	case len(compiled) >= len(sources): // artisan view:cache has compiled them all, used or not
		p.start(reach.Often, compiled)
	default:
		p.generated(compiled)
	}
}

// bladeGrowth is about how many times longer a view is once compiled. Each component's tag becomes 20 lines.
const bladeGrowth = 3
