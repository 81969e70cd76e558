// Package filters reads legacy APC's apc.filters and decides which files it lets into the cache.
package filters

import (
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"github.com/dlclark/regexp2/v2"

	"github.com/apctune/apctune/directives"
)

const (
	// matchTimeout is thousands of times what a sane pattern needs for one path.
	matchTimeout = 250 * time.Millisecond
	// A pattern that stays just under the time-out on each of many paths is stopped too: what matches take beyond
	// usualMatch adds up, to maxExcess at most.
	usualMatch = time.Millisecond
	maxExcess  = 5 * time.Second
)

// Pattern is one comma-separated item of the setting.
type Pattern struct {
	Item     string // as written, with its sign
	Expr     string // the regular expression alone
	Positive bool   // a match caches the file
}

// Set is a parsed apc.filters value. It is safe for concurrent use.
type Set struct {
	Patterns []Pattern
	Problems []Problem

	matchers    []matcher    // the first that matches decides
	unsupported error        // the value is valid, but uses a construct that this package cannot run
	excess      atomic.Int64 // a time.Duration
}

type matcher struct {
	regexp   *regexp2.Regexp
	positive bool
}

// Parse reads the value as that release of APC does. The zero Version means the last release.
func Parse(value string, apc directives.Version) *Set {
	pcre := apc.IsZero() || apc.AtLeast("3.1.1")
	signs := pcre || apc.AtLeast("3.0.0")
	set := &Set{Patterns: split(value, signs)}
	if pcre {
		set.compilePCRE()
	} else {
		set.compilePOSIX()
	}
	set.findMistakes(pcre, signs)
	return set
}

// Caches reports whether APC caches the file; byDefault is apc.cache_by_default. It fails if a pattern takes too long.
func (s *Set) Caches(path string, byDefault bool) (bool, error) {
	if s.unsupported != nil {
		return false, s.unsupported
	}
	for _, m := range s.matchers {
		start := time.Now()
		matched, err := m.regexp.MatchRunes(bytesAsRunes(path))
		if err != nil || s.overspent(time.Since(start)) {
			return false, fmt.Errorf("apc.filters backtracks for too long on %q: simplify its nested repetitions", path)
		}
		if matched {
			return m.positive, nil
		}
	}
	return byDefault, nil
}

func (s *Set) overspent(took time.Duration) bool {
	return took > usualMatch && time.Duration(s.excess.Add(int64(took-usualMatch))) > maxExcess
}

func split(value string, signs bool) []Pattern {
	if value == "" {
		return nil
	}
	var patterns []Pattern
	for item := range strings.SplitSeq(strings.TrimSuffix(value, ","), ",") {
		pattern := Pattern{Item: item, Expr: item}
		if signs && hasSign(item) {
			pattern.Expr, pattern.Positive = item[1:], item[0] == '+'
		}
		patterns = append(patterns, pattern)
	}
	return patterns
}

func hasSign(item string) bool { return item != "" && (item[0] == '+' || item[0] == '-') }

// compilePCRE joins the patterns of each sign into one expression, as APC does, so a group may span two items.
func (s *Set) compilePCRE() {
	for _, positive := range []bool{true, false} {
		var groups []string
		for _, p := range s.Patterns {
			if p.Positive == positive {
				groups = append(groups, "("+p.Expr+")")
			}
		}
		if groups != nil && !s.add(strings.Join(groups, "|"), positive, fromPCRE) {
			return
		}
	}
}

func (s *Set) compilePOSIX() {
	for _, p := range s.Patterns {
		if !s.add(p.Expr, p.Positive, fromPOSIX) {
			return
		}
	}
}

// add compiles one expression. A bad one switches all filters off.
func (s *Set) add(expr string, positive bool, translate dialect) bool {
	compiled, err := compile(expr, translate)
	switch {
	case err == nil:
		s.matchers = append(s.matchers, matcher{compiled, positive})
	case isUnsupported(err):
		s.unsupported = fmt.Errorf("apc.filters is valid, but %w: rewrite the pattern without it", err)
	default:
		s.matchers, s.unsupported = nil, nil
		s.Problems = append(s.Problems, s.blame(err, translate))
		return false
	}
	return true
}

// blame finds the item that makes the joined expression fail.
func (s *Set) blame(joined error, translate dialect) Problem {
	for _, p := range s.Patterns {
		if _, err := compile(p.Expr, translate); err != nil && !isUnsupported(err) {
			return Problem{Kind: Invalid, Item: p.Item, Reason: err.Error()}
		}
	}
	return Problem{Kind: Invalid, Item: s.Patterns[0].Item, Reason: joined.Error()}
}

// bytesAsRunes gives each byte a rune of its own, because neither engine is in UTF-8 mode.
func bytesAsRunes(text string) []rune {
	runes := make([]rune, len(text))
	for i := range runes {
		runes[i] = rune(text[i])
	}
	return runes
}
