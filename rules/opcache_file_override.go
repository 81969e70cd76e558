package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "opcache-file-override",
		Title:    "file_exists() stays true for deleted scripts",
		Severity: Warning,
		Explanation: "With opcache.enable_file_override=1, file_exists, is_file and is_readable are true for any cached script. With " +
			"opcache.validate_timestamps=0 they stay true after the file is deleted, for example when an application clears " +
			"its own cache folder.",
		Flags: "--deploy in-place --app symfony",
		Bad: Example{Text: `
opcache.enable_file_override=1
opcache.validate_timestamps=0`},
		Good: Example{Text: `
opcache.enable_file_override=1
opcache.validate_timestamps=1`},
		check: checkOPcacheFileOverride,
	})
}

func checkOPcacheFileOverride(p *pass) {
	for _, a := range p.nonZero("opcache.enable_file_override") {
		view := p.viewOf(a)
		if !p.app.needs(a.Name) && settled(view, opcacheTimestamps) && !view.Values.Bool(opcacheTimestamps) {
			p.onValue(a, "file_exists() stays true for a cached script that has been deleted", "write 0 unless no PHP file is deleted while PHP runs").
				noteIf(p.Target.Deploy != directives.InPlace || p.guessed("deploy") || p.Target.App == "shopware")
		}
	}
}
