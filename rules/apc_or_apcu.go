package rules

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "apc-or-apcu",
		Title:    "A setting of APC is given to APCu, or the reverse",
		Severity: Error,
		Explanation: "APCu has only APC's user cache, under the same prefix. It ignores every opcode setting, and it renamed user_ttl " +
			"and user_entries_hint. apctune migrate translates a whole file.",
		Bad: Example{Text: `
extension=apcu
apc.user_ttl=7200`},
		Good: Example{Text: `
extension=apcu
apc.ttl=7200`},
		check: checkAPCOrAPCu,
	})
}

func checkAPCOrAPCu(p *pass) {
	for _, a := range p.absent() {
		family, history := familyOf(a.Name, p.Target), directives.History(a.Name)
		if slices.ContainsFunc(history, func(d directives.Directive) bool { return d.Family == family }) {
			continue
		}
		advice := "remove the line"
		if successor := counterpart(a.Name); successor != "" {
			advice = "use " + successor + " instead"
		}
		sure := !p.versionGuessed(family) || p.loader(string(family)) != nil || p.inImage(string(family), directives.ExtensionLoaded) != nil || p.surelyPHP7()
		p.onName(a, fmt.Sprintf("this line does nothing: %s is a setting of %s, not of %s", a.Name, history[0].Family.Product(), family.Product()),
			advice).noteIf(!sure || turnsOffWhatIsGone(a))
	}
}

// turnsOffWhatIsGone reports whether a line only switches off one of APC's features, which PHP then lacks anyway.
func turnsOffWhatIsGone(a *line) bool {
	features := []string{
		"apc.include_once_override", "apc.lazy_classes", "apc.lazy_functions", "apc.optimization", "apc.report_autofilter",
		"apc.stat_ctime", "apc.file_md5", "apc.localcache",
	}
	return slices.Contains(features, a.Name) && !a.Unknown && (a.Raw == "" || a.Raw == "0")
}

func counterpart(name string) string {
	return map[string]string{
		"apc.entries_hint":           "apc.user_entries_hint",
		"apc.file_update_protection": "opcache.file_update_protection",
		"apc.filters":                "opcache.blacklist_filename",
		"apc.max_file_size":          "opcache.max_file_size",
		"apc.num_files_hint":         opcacheKeys,
		"apc.shm_strings_buffer":     opcacheInterned,
		"apc.stat":                   opcacheTimestamps,
		"apc.user_entries_hint":      "apc.entries_hint",
		"apc.user_ttl":               "apc.ttl",
	}[name]
}
