package rules

func init() {
	register(Rule{
		Name:     "jit-file-cache",
		Title:    "The file cache stays empty while the JIT is on",
		Severity: Warning,
		Explanation: "With the JIT on, OPcache writes no script to opcache.file_cache, and gives no message. So the folder does not " +
			"make restarts faster. A cache that was built beforehand, with opcache.file_cache_read_only, gets no finding.",
		Flags: "--php 8.4",
		Bad: Example{Text: `
opcache.file_cache=/var/cache/opcache
opcache.jit=tracing`},
		Good:  Example{Text: "opcache.jit=tracing"},
		check: checkJITFileCache,
	})
}

func checkJITFileCache(p *pass) {
	if p.jitRequest() == nil || !p.jitMayRun() {
		return
	}
	for _, a := range p.fileCaches() {
		if view := p.viewOf(a); view.Values.Bool(jitMode) && !view.Values.Bool(opcacheFileReadOnly) {
			// Windows needs the folder for another reason: see windows-aslr.
			p.onValue(a, "nothing is written to the file cache, because the JIT is on", "remove this line, or set "+jitMode+"=disable").
				noteIf(p.onWindows() || p.jitHangsOnGuess())
		}
	}
}

// jitHangsOnGuess reports whether the JIT is on only by a default, which another version or an unseen file may change.
func (p *pass) jitHangsOnGuess() bool {
	byDefault := p.atStartup(jitMode) == nil || p.atStartup(jitBuffer) == nil
	return byDefault && (p.guessed("php") || p.projectMaySet(jitMode))
}
