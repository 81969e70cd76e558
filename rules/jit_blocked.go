package rules

func init() {
	register(Rule{
		Name:     "jit-blocked",
		Title:    "Another extension keeps the JIT off",
		Severity: Warning,
		Explanation: "An extension that replaces PHP's executor turns the JIT off, with a warning at every start. Xdebug does so in " +
			"every mode but off, and pcov unless pcov.enabled=0. The variable XDEBUG_MODE overrides xdebug.mode: give it " +
			"with --var. Some releases of monitoring extensions do the same, which is a note.",
		Flags: "--php 8.4",
		Bad: Example{Text: `
zend_extension=xdebug
opcache.jit=tracing`},
		Good: Example{Text: `
zend_extension=xdebug
xdebug.mode=off
opcache.jit=tracing`},
		check: checkJITBlocked,
	})
}

func checkJITBlocked(p *pass) {
	request := p.jitRequest()
	blocker, certain := p.jitBlocker()
	if request == nil || blocker == nil || p.in.Live.runsJIT() {
		return
	}
	message := "the JIT stays off, because " + blocker.title + " is active"
	if !certain {
		message = "the JIT may stay off, because " + blocker.title + " can replace PHP's executor"
	}
	p.onValue(request, message, blocker.cure()).noteIf(!certain)
}
