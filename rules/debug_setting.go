package rules

func init() {
	register(Rule{
		Name:     "debug-setting",
		Title:    "A debugging setting is on in production",
		Severity: Warning,
		Explanation: "These settings are for people who work on PHP itself. They cost time on every request, or fill the log. In " +
			"development they get no finding.",
		Flags: "--env production",
		Bad:   Example{Text: "opcache.protect_memory=1"},
		Good:  Example{Text: "opcache.protect_memory=0"},
		check: checkDebugSetting,
	})
}

func checkDebugSetting(p *pass) {
	if p.inDevelopment() {
		return
	}
	report := func(a *line, message, value string) *Finding {
		return p.onValue(a, message, "write "+value+", or remove the line").noteIf(p.guessed("env"))
	}
	for _, a := range p.nonZero("opcache.protect_memory", "opcache.consistency_checks") {
		report(a, "OPcache spends time on every request checking its own memory", "0")
	}
	for _, a := range p.nonZero("opcache.opt_debug_level", "opcache.jit_debug") {
		report(a, "the compiler writes debugging output for every script", "0")
	}
	for _, a := range p.inForce("opcache.log_verbosity_level") {
		const info = 3
		if a.Reading.Int >= info {
			report(a, "OPcache logs a line for every script that it stores", "2").noteIf(a.Reading.Int == info)
		}
	}
	for _, a := range p.zero("opcache.optimization_level") {
		report(a, "scripts are cached without any optimisation", a.Directive.Default).noteIf(true)
	}
	for _, a := range p.nonZero("apc.coredump_unmap") {
		report(a, "the cache installs its own handlers for crash signals, which only shrinks core files", "0").noteIf(true)
	}
}
