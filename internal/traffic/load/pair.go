package load

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// pair tells each log which sites its requests may be for. The sites are in the order of their flags.
func (l *loader) pair(sites []*site) error {
	if len(l.logs) == 0 {
		return nil
	}
	sites = slices.DeleteFunc(sites, func(s *site) bool { return !s.servesURLs() })
	if len(sites) == 0 {
		return fmt.Errorf("%s: the trace has no routes for the log's URLs to take; leave out --log, or record the scripts too", displayNames(l.Traces))
	}
	siteOfValue := pairInOrder(l.Logs, len(sites))
	for _, log := range l.logs {
		if siteOfValue != nil {
			for _, value := range log.values {
				log.addSite(sites[siteOfValue[value]])
			}
			continue
		}
		for _, s := range sitesNamedBy(log.path, sites) {
			log.addSite(s)
		}
	}
	return nil
}

// pairInOrder gives the site of each --log value, or nil if there are not as many logs as sites. The rotated files of
// one log, which the shell puts side by side, count as one.
func pairInOrder(values []string, sites int) []int {
	positions := make([]int, len(values))
	if len(values) == sites {
		for i := range positions {
			positions[i] = i
		}
		return positions
	}
	if sites == 1 {
		return positions
	}
	rotation := regexp.MustCompile(`(\.\d+|[-._]\d{4}-?\d\d-?\d\d[-\d]*)?(\.gz|\.zst|\.bz2)?$`)
	for i := 1; i < len(values); i++ {
		startsLog := rotation.ReplaceAllString(values[i], "") != rotation.ReplaceAllString(values[i-1], "")
		positions[i] = positions[i-1] + count(startsLog)
	}
	if positions[len(positions)-1] != sites-1 {
		return nil
	}
	return positions
}

// sitesNamedBy gives the site whose name stands in a log's file name or folder, as in shop-access.log or
// shop/access.log. If there is none, the log may be for any of them.
func sitesNamedBy(logPath string, sites []*site) []*site {
	for _, text := range []string{filepath.Base(logPath), filepath.Base(filepath.Dir(logPath))} {
		if s := longestNameIn(text, sites); s != nil {
			return []*site{s}
		}
	}
	return sites
}

// longestNameIn finds the site whose name is a whole word of text. The longest wins, as shop.example.org is not example.org.
func longestNameIn(text string, sites []*site) (best *site) {
	asWords := strings.NewReplacer(".", " ", "-", " ", "_", " ")
	text = " " + asWords.Replace(strings.ToLower(text)) + " "
	for _, s := range sites {
		named := strings.Contains(text, " "+asWords.Replace(strings.ToLower(s.name))+" ")
		if named && (best == nil || len(s.name) > len(best.name)) {
			best = s
		}
	}
	return best
}
