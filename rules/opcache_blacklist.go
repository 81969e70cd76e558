package rules

import "strings"

func init() {
	register(Rule{
		Name:     "opcache-blacklist",
		Title:    "A blacklist entry matches nothing",
		Severity: Error,
		Explanation: "opcache.blacklist_filename names text files that list path prefixes. It does not name the scripts themselves. In " +
			"such a list, a comment must start with ; in the first column. Leading spaces and a comment after a path become " +
			"part of the path. apctune reads a list that lies beside the configuration.",
		Bad: Example{Text: `
opcache.blacklist_filename=/etc/php/blacklist.txt
-- blacklist.txt --
/srv/app/cache/ ; generated`},
		Good: Example{Text: `
opcache.blacklist_filename=/etc/php/blacklist.txt
-- blacklist.txt --
; generated
/srv/app/cache/`},
		check: checkOPcacheBlacklist,
	})
}

func checkOPcacheBlacklist(p *pass) {
	const directive = "opcache.blacklist_filename"
	for _, a := range p.inForce(directive) {
		if strings.HasSuffix(a.Raw, ".php") || strings.HasSuffix(a.Raw, "/") {
			p.onValue(a, "this excludes nothing: the setting must name a text file that lists paths, not a script or a folder", "put the path into a text file, and name that file here")
		}
	}
	for _, file := range p.in.Blacklists {
		source, start := textSource(file), 0
		for text := range strings.Lines(file.Text) {
			entry := strings.TrimRight(text, "\r\n")
			at := placeIn(source, start, start+len(entry))
			switch bare := strings.TrimSpace(entry); {
			case bare == "" || bare[0] == ';' || bare[0] == '#':
			case entry[0] == ' ' || entry[0] == '\t':
				p.report(at, directive, "this entry matches nothing: its leading spaces are part of the path", "start it in the first column")
			case strings.Contains(entry, " ;") || strings.Contains(entry, " #") || strings.Contains(entry, "\t;"):
				p.report(at, directive, "this entry matches nothing: the comment is part of the path", "put the comment on a line of its own, after a ;")
			}
			start += len(text)
		}
	}
}
