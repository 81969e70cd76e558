package rules

import "github.com/apctune/apctune/directives"

func init() {
	register(Rule{
		Name:     "live-no-opcache",
		Title:    "The server runs without OPcache",
		Severity: Warning,
		Needs:    NeedsServer,
		Explanation: "Without the extension, PHP ignores every opcache setting and compiles each script on each request. That makes a typical " +
			"page several times slower. In development it is a note.",
		Bad:   Example{Text: "opcache.memory_consumption=128", Given: "The OPcache extension is not loaded.", Live: &Live{OPcacheMissing: true}},
		Good:  healthyServer(),
		check: checkLiveNoOPcache,
	})
}

func checkLiveNoOPcache(p *pass) {
	if p.in.Live.OPcacheMissing {
		p.report(directives.Place{}, "zend_extension", "OPcache is not loaded, so every script is compiled on each request",
			"install the extension, write zend_extension=opcache in php.ini, and restart PHP").noteIf(p.inDevelopment())
	}
}
