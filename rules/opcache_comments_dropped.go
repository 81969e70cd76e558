package rules

func init() {
	register(Rule{
		Name:     "opcache-comments-dropped",
		Title:    "Doc comments are dropped from cached code",
		Severity: Warning,
		Explanation: "Libraries that read annotations, such as Doctrine and JMS Serializer, then find none and fail with unclear " +
			"errors. For an application that is known to read none, this is a note.",
		Bad:   Example{Text: "opcache.save_comments=0"},
		Good:  Example{Text: "opcache.save_comments=1"},
		basis: oneLine,
		check: checkOPcacheCommentsDropped,
	})
}

func checkOPcacheCommentsDropped(p *pass) {
	for _, a := range p.zero("opcache.save_comments", "opcache.load_comments") {
		if !p.app.needs(a.Name) {
			p.onValue(a, "doc comments are dropped, which breaks any library that reads annotations", "write 1").noteIf(p.app.noDocComments)
		}
	}
}
