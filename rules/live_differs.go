package rules

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/apctune/apctune/directives"
)

func init() {
	runningDefault := &Live{Started: map[string]string{opcacheMemory: "128"}}
	register(Rule{
		Name:     "live-differs",
		Title:    "The files differ from what is running",
		Severity: Warning,
		Needs:    NeedsServer,
		Explanation: "PHP reads its files only as it starts. A line that was changed since then takes effect at the next reload, " +
			"perhaps when nobody expects it. A difference can also mean that the server reads other files. A running value " +
			"that no file sets is a note.",
		Bad:   Example{Text: "opcache.memory_consumption=256", Given: "The server was started with the default of 128.", Live: runningDefault},
		Good:  Example{Text: "opcache.memory_consumption=128", Given: "The server was started with 128.", Live: runningDefault},
		check: checkLiveDiffers,
	})
}

func checkLiveDiffers(p *pass) {
	live := p.in.Live
	pool := p.poolAt(live.Listen)
	for _, d := range directives.For(p.Target) {
		if !p.differs(&d, p.Global, live.Started) && pool != nil {
			p.differs(&d, pool, live.InPool)
		}
	}
}

// poolAt finds the pool that listens at an address, or else the only one.
func (p *pass) poolAt(address string) *directives.View {
	pools := p.Pools()
	for _, pool := range pools {
		if listen := pool.Keys["listen"]; listen != nil && (listen.Raw == address || strings.HasSuffix(address, ":"+listen.Raw)) {
			return pool
		}
	}
	if len(pools) == 1 {
		return pools[0]
	}
	return nil
}

// differs reports a directive whose running value is not the one that the files give.
func (p *pass) differs(d *directives.Directive, files *directives.View, running map[string]string) bool {
	text, loaded := running[d.Name]
	written, actual := files.Values.Reading(d.Name), d.Read(text, p.Target)
	if !loaded || !files.Known(d.Name) || p.mayBeElsewhere(files, d.Name) || sameValue(d, written, actual) {
		return false
	}
	words := func(r directives.Reading) string { return cmp.Or(d.Describe(r), "empty") }
	a := files.Winner(d.Name)
	if a == nil {
		p.report(directives.Place{}, d.Name, fmt.Sprintf("the server runs with %s at %s, but the files leave it at %s", d.Name, words(actual), words(written)),
			"if you removed its line, reload PHP; otherwise look for it in another file, a -d option or a PHP_VALUE").noteIf(true)
		return true
	}
	p.onValue(a, fmt.Sprintf("this line sets %s to %s, but the server runs with %s", d.Name, words(written), words(actual)),
		"reload PHP, or check that it reads this file and that nothing overrides it")
	return true
}
