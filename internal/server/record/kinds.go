package record

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/simulate/accesslog"
	"github.com/apctune/apctune/simulate/workload"
)

const (
	// maxChoices is the most values that a path segment or parameter can have and still be taken for a choice of what
	// to do, such as action=edit. With more, it is taken for the name of some content.
	maxChoices = 24

	// A crawler can make up any number of names. Beyond these limits, the rest of a script's URLs are one kind.
	maxPartNames = 10_000
	maxKinds     = 20_000
)

// loggedURL is what the log says of one URL. It is small, since a log can have millions.
type loggedURL struct {
	kind     *kind // nil if it reaches no script
	requests int32
	readable bool // it was asked for with GET or HEAD
	worked   bool // and then, at least once, PHP answered with a page
	missing  bool // it names a script that is not in the document root
}

// kind is the URLs that probably run the same code.
type kind struct {
	script   string
	urls     []uint32 // the readable ones, most requested first
	requests int
	asked    int
	quiet    int // answers in a row that loaded no new script
}

// traffic is a log, sorted for recording.
type traffic struct {
	workload.Log
	urls  []loggedURL // parallel to Log.URLs
	kinds []*kind     // those that can be asked for, most requested first
}

// sortIntoKinds never lets a URL be asked for that skip matches.
func (s site) sortIntoKinds(ctx context.Context, log workload.Log, skip func(url string) bool) (*traffic, error) {
	t := &traffic{Log: log, urls: make([]loggedURL, len(log.URLs))}
	for _, visit := range log.Visits {
		u := &t.urls[visit.URL]
		u.requests++
		u.readable = u.readable || visit.Reads
		u.worked = u.worked || visit.Reads && gavePage(int(visit.Status))
	}
	choices, byName := s.countChoices(ctx, log.URLs), map[string]*kind{}
	for id := 0; id < len(log.URLs) && ctx.Err() == nil; id++ {
		u := &t.urls[id]
		page, found := s.page(log.URLs[id])
		if !found {
			u.missing = page.Script != ""
			continue
		}
		name := choices.kindName(page) + " " + strconv.FormatBool(u.worked)
		if byName[name] == nil && len(byName) >= maxKinds {
			name = page.Script
		}
		if byName[name] == nil {
			byName[name] = &kind{script: page.Script}
			t.kinds = append(t.kinds, byName[name])
		}
		u.kind = byName[name]
		u.kind.requests += int(u.requests)
		if u.readable && !skip(log.URLs[id]) {
			u.kind.urls = append(u.kind.urls, uint32(id))
		}
	}
	t.putMostRequestedFirst()
	return t, ctx.Err()
}

func (t *traffic) putMostRequestedFirst() {
	t.kinds = slices.DeleteFunc(t.kinds, func(k *kind) bool { return len(k.urls) == 0 })
	slices.SortStableFunc(t.kinds, func(a, b *kind) int { return cmp.Compare(b.requests, a.requests) })
	for _, k := range t.kinds {
		slices.SortFunc(k.urls, func(a, b uint32) int {
			return cmp.Or(cmp.Compare(t.urls[b].requests, t.urls[a].requests), cmp.Compare(a, b))
		})
	}
}

// partName is a script with the depth of a path segment, or with the name of a parameter.
type partName struct {
	script    string
	depth     int
	parameter string
}

func eachPart(page fastcgi.Page, use func(name partName, value string)) {
	urlPath, query, _ := strings.Cut(page.URI, "?")
	depth := 0
	for segment := range strings.SplitSeq(strings.Trim(urlPath, "/"), "/") {
		depth++
		use(partName{script: page.Script, depth: depth}, segment)
	}
	for name, value := range accesslog.Parameters([]byte(query)) {
		use(partName{script: page.Script, parameter: string(name)}, string(value))
	}
}

// choices holds the values of each part, up to one more than maxChoices.
type choices map[partName]map[string]bool

func (s site) countChoices(ctx context.Context, urls []string) choices {
	all := choices{}
	add := func(name partName, value string) {
		values := all[name]
		if values == nil && len(all) < maxPartNames {
			values = map[string]bool{}
			all[name] = values
		}
		if values != nil && len(values) <= maxChoices {
			values[value] = true
		}
	}
	for i := 0; i < len(urls) && ctx.Err() == nil; i++ {
		if page, found := s.page(urls[i]); found {
			eachPart(page, add)
		}
	}
	return all
}

func (c choices) kindName(page fastcgi.Page) string {
	text := append(make([]byte, 0, 256), page.Host+page.Script...)
	eachPart(page, func(name partName, value string) {
		values, known := c[name]
		if !known {
			return
		}
		if len(values) > maxChoices || isNumber(value) {
			value = shape(value)
		}
		text = append(append(append(append(text, ' '), name.parameter...), '='), value...)
	})
	return string(text)
}

func isNumber(value string) bool { return strings.Trim(value, "0123456789") == "" }

// shape is what is left of a value that names content: whether it is a number, and a prefix such as "Special:".
func shape(value string) string {
	if isNumber(value) {
		return "9"
	}
	if prefix, _, found := strings.Cut(strings.Replace(value, "%3A", ":", 1), ":"); found {
		return prefix + ":*"
	}
	return "*"
}
