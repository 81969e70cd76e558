package rules

func init() {
	register(Rule{
		Name:     "apc-write-lock",
		Title:    "Every worker stores the same script at once",
		Severity: Warning,
		Explanation: "With apc.write_lock=1, one process stores a script while the others run it uncached. Without it, all of them " +
			"allocate memory for it after a restart or a release, which fragments and can fill the cache.",
		Flags: "--php 5.4 --apc 3.1.13",
		Bad:   Example{Text: "apc.write_lock=0"},
		Good:  Example{Text: "apc.write_lock=1"},
		check: checkAPCWriteLock,
	})
}

func checkAPCWriteLock(p *pass) {
	for _, a := range p.zero("apc.write_lock") {
		p.onValue(a, "on a cold cache, all workers allocate room for the same scripts at the same time", "write 1")
	}
}
