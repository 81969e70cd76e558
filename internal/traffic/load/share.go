package load

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/accesslog"
)

// maxOffers bounds the time spent on offering the URLs of one log to several sites each. Later URLs go to one site.
const maxOffers = 500_000

// handOut gives each log's requests to its site, or divides them among its sites.
func (l *loader) handOut() {
	var unsure []*site
	requests, added := 0, 0
	for _, log := range l.logs {
		if len(log.sites) == 1 {
			whole := siteLog{keys: log.Keys, counts: log.Counts, requests: log.Requests(), first: log.First, last: log.Last}
			if !l.KeepVisits {
				whole.drain = log.Drain()
			}
			log.sites[0].logs = append(log.sites[0].logs, whole)
			continue
		}
		d := newDivider(log)
		d.divide()
		requests, added = requests+d.unsureRequests, added+d.added
		for _, part := range d.parts {
			if part.unsure && !slices.Contains(unsure, part.site) {
				unsure = append(unsure, part.site)
			}
		}
	}
	if requests == 0 {
		return
	}
	l.note("The log does not show which site %s went to, so they go in turn to %s.", words.Counted(requests, "request"), siteNames(unsure))
	if added > 0 {
		l.notes[len(l.notes)-1] += " " + words.Counted(added, "request") + " were added, so that each site gets each kind of URL."
	}
	if len(l.Sites) == 0 {
		l.notes[len(l.notes)-1] += " To pair them, give one --log for each site, in the same order."
	}
}

// divider divides one log among several sites, by host and by the scripts that each site has.
type divider struct {
	log   *logFile
	parts []*part

	offers, unsureRequests, added int
}

// part is what one site gets of the log.
type part struct {
	*site
	siteLog
	contents contents
	ids      map[string]uint32
	taken    []accesslog.Request
	unsure   bool // it shares some URL with another site
}

// claim is a site's reading of one of the log's URLs.
type claim struct {
	part *part
	key  uint32
}

func newDivider(log *logFile) *divider {
	d := &divider{log: log}
	for _, s := range log.sites {
		d.parts = append(d.parts, &part{site: s, contents: newContents(s), ids: map[string]uint32{}})
	}
	return d
}

func (d *divider) divide() {
	entries := d.entries()
	claims := d.claims(entries)
	turns := make([]int, len(claims))
	for request := range d.log.Requests() {
		rivals := claims[request.Key]
		if len(rivals) == 0 {
			continue
		}
		// Starting at a different site for each URL spreads the URLs that come only once.
		rivals[(turns[request.Key]+int(request.Key))%len(rivals)].take(request.Time)
		turns[request.Key]++
		d.unsureRequests += count(len(rivals) > 1)
	}
	for _, p := range d.parts {
		for key, requests := range p.counts {
			if requests == 0 {
				claim{p, uint32(key)}.take(d.log.Last)
				d.added++
			}
		}
		p.requests, p.first, p.last = slices.Values(p.taken), d.log.First, d.log.Last
		p.logs, p.sharesLog = append(p.logs, p.siteLog), true
	}
}

func (c claim) take(time uint32) {
	c.part.taken = append(c.part.taken, accesslog.Request{Time: time, Key: c.key})
	c.part.counts[c.key]++
}

// entries gives an entry for each key, with the lowest status that it had.
func (d *divider) entries() []accesslog.Entry {
	entries := make([]accesslog.Entry, len(d.log.Keys))
	for i, key := range d.log.Keys {
		kind, _ := splitKey(key)
		host, url, _ := strings.Cut(kind, " ")
		path, query, _ := bytes.Cut([]byte(url), []byte("?"))
		entries[i] = accesslog.Entry{Host: []byte(strings.ToLower(host)), Path: path, Query: query, Status: math.MaxUint16}
	}
	for request := range d.log.Requests() {
		entries[request.Key].Status = min(entries[request.Key].Status, request.Status)
	}
	return entries
}

// claims gives, for each entry, the sites that fit it best.
func (d *divider) claims(entries []accesslog.Entry) [][]claim {
	byHost := map[string][]int{}
	var hosts []string
	for i, e := range entries {
		if byHost[string(e.Host)] == nil {
			hosts = append(hosts, string(e.Host))
		}
		byHost[string(e.Host)] = append(byHost[string(e.Host)], i)
	}
	claims := make([][]claim, len(entries))
	for _, host := range hosts {
		leads := map[string][]*part{}
		for _, i := range byHost[host] {
			leads[leadOf(entries[i].Path)] = nil
		}
		candidates := d.partsOfHost(host, leads)
		for lead := range leads {
			leads[lead] = best(candidates, func(p *part) int { return p.contents.fit(lead) })
		}
		for _, i := range byHost[host] {
			claims[i] = d.offer(&entries[i], leads[leadOf(entries[i].Path)], i)
		}
	}
	return claims
}

// partsOfHost gives the sites that answer to a host's name, or else those that fit its URLs best. One host is one
// site, but a log without hosts may mix them all.
func (d *divider) partsOfHost(host string, leads map[string][]*part) []*part {
	if host == "" {
		return d.parts
	}
	named := longestNameIn(host, d.log.sites)
	candidates := best(d.parts, func(p *part) int { return 2*count(p.contents.answersTo(host)) + count(p.site == named) })
	if len(candidates) == 1 {
		return candidates
	}
	return best(candidates, func(p *part) (total int) {
		for lead := range leads {
			total += p.contents.fit(lead)
		}
		return total
	})
}

// best keeps the parts with the highest score.
func best(parts []*part, score func(*part) int) (kept []*part) {
	highest := -1
	for _, p := range parts {
		points := score(p)
		if points > highest {
			highest, kept = points, kept[:0]
		}
		if points == highest {
			kept = append(kept, p)
		}
	}
	return kept
}

// offer lets each of the sites reduce the entry in its own way.
func (d *divider) offer(e *accesslog.Entry, parts []*part, turn int) (claims []claim) {
	d.offers += len(parts) - 1
	if d.offers > maxOffers {
		parts = parts[turn%len(parts):][:1]
	}
	prefix := append(append(make([]byte, 0, 256), e.Host...), ' ')
	for _, p := range parts {
		key := p.reduce(prefix, e)
		if len(key) == len(prefix) {
			continue
		}
		id, known := p.ids[string(key)]
		if !known {
			id = uint32(len(p.keys))
			p.keys, p.counts = append(p.keys, string(key)), append(p.counts, 0)
			p.ids[p.keys[id]] = id
		}
		claims = append(claims, claim{p, id})
	}
	for _, c := range claims {
		c.part.unsure = c.part.unsure || len(claims) > 1
	}
	return claims
}
