package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "preload-cli",
		Title:    "Command-line tools get the application's preloaded classes",
		Severity: Warning,
		Explanation: "With opcache.enable_cli=1, every php command runs opcache.preload first. A tool such as Composer or PHPUnit " +
			"then finds the application's version of a class in place of its own, and can crash. It is a note unless the " +
			"command line is known to read these files, as it does in an image.",
		Flags: "--php 8.4 --sapi cli",
		Bad: Example{Text: `
opcache.enable_cli=1
opcache.preload=/srv/app/preload.php`},
		Good: Example{Text: `
opcache.enable_cli=0
opcache.preload=/srv/app/preload.php`},
		check: checkPreloadCLI,
	})
}

func checkPreloadCLI(p *pass) {
	preload := p.atStartup(opcachePreload)
	if preload == nil || preload.Raw == "" || preload.Layer == directives.LayerDefine || p.onWindows() {
		return
	}
	for _, a := range p.nonZero("opcache.enable_cli") {
		if a.Layer == directives.LayerDefine || !a.Layer.AtStartup() {
			continue
		}
		readByCLI := p.serves(directives.CLI) && !p.guessed("sapi") || a.Source.Installed != "" && preload.Source.Installed != ""
		p.onValue(a, "every php command preloads the application, so its classes can collide with those of tools such as Composer",
			"write 0, and give php -d opcache.enable_cli=1 to the commands that need it").
			noteIf(!readByCLI || p.serves(directives.Worker) || !p.Global.Known(opcachePreload))
	}
}
