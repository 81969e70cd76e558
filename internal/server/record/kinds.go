package record

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/simulate/accesslog"
)

// maxChoices is the most values that a path segment or parameter can have and still be taken for a choice of what to
// do, such as action=edit. With more, it is taken for the name of some content.
const maxChoices = 24

// target is a URL that reaches a script.
type target struct {
	page     fastcgi.Page
	requests int
	readable bool // it was asked for with GET or HEAD
	kind     *kind
	route    int // index into Routes plus 1, once it has been asked for
}

// kind is the URLs that probably run the same code.
type kind struct {
	targets  []*target // the readable ones, most requested first
	requests int
	asked    int
	quiet    int // answers in a row that loaded no new script
}

// part is a path segment, whose name is its depth, or a parameter.
type part struct{ name, value string }

func partsOf(page fastcgi.Page) (parts []part) {
	urlPath, query, _ := strings.Cut(page.URI, "?")
	for depth, segment := range strings.Split(strings.Trim(urlPath, "/"), "/") {
		parts = append(parts, part{page.Script + " " + strconv.Itoa(depth), segment})
	}
	for name, value := range accesslog.Parameters([]byte(query)) {
		parts = append(parts, part{page.Script + "?" + string(name), string(value)})
	}
	return parts
}

// shape is what is left of a value that names content: whether it is a number, and a prefix such as "Special:".
func shape(value string) string {
	if strings.Trim(value, "0123456789") == "" {
		return "9"
	}
	if prefix, _, found := strings.Cut(strings.Replace(value, "%3A", ":", 1), ":"); found {
		return prefix + ":*"
	}
	return "*"
}

// sortIntoKinds gives each target its kind, and lists the kinds that can be asked for, most requested first.
func sortIntoKinds(targets []*target) (kinds []*kind) {
	values := map[string]map[string]bool{}
	for _, t := range targets {
		for _, p := range partsOf(t.page) {
			if values[p.name] == nil {
				values[p.name] = map[string]bool{}
			}
			if len(values[p.name]) <= maxChoices {
				values[p.name][p.value] = true
			}
		}
	}
	byName := map[string]*kind{}
	for _, t := range targets {
		name := kindName(t.page, values)
		if byName[name] == nil {
			byName[name] = &kind{}
			kinds = append(kinds, byName[name])
		}
		t.kind = byName[name]
		if t.kind.requests += t.requests; t.readable {
			t.kind.targets = append(t.kind.targets, t)
		}
	}
	for _, k := range kinds {
		slices.SortStableFunc(k.targets, func(a, b *target) int { return cmp.Compare(b.requests, a.requests) })
	}
	slices.SortStableFunc(kinds, func(a, b *kind) int { return cmp.Compare(b.requests, a.requests) })
	return slices.DeleteFunc(kinds, func(k *kind) bool { return len(k.targets) == 0 })
}

func kindName(page fastcgi.Page, values map[string]map[string]bool) string {
	name := page.Host
	for _, p := range partsOf(page) {
		if len(values[p.name]) > maxChoices || shape(p.value) == "9" {
			p.value = shape(p.value)
		}
		name += " " + p.name + "=" + p.value
	}
	return name
}
