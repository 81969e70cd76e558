package load

import (
	"bytes"
	"strings"
)

// anyValue stands in a trace's URL for a path segment or a value that was left out for privacy.
const anyValue = "*"

// pattern is a tree of the path segments of those routes that have anyValue for one of them.
type pattern struct {
	next map[string]*pattern
	ends bool
}

func (p *pattern) add(urlPath string) {
	if !strings.Contains(urlPath+"/", "/"+anyValue+"/") {
		return
	}
	for segment := range strings.SplitSeq(urlPath, "/") {
		if p.next == nil {
			p.next = map[string]*pattern{}
		}
		if p.next[segment] == nil {
			p.next[segment] = &pattern{}
		}
		p = p.next[segment]
	}
	p.ends = true
}

// mask puts anyValue into a path where the route that matches it best has one. Paths that no route matches stay as they are.
func (p *pattern) mask(urlPath []byte) []byte {
	_, masked := p.match(urlPath, 0)
	if masked == 0 {
		return urlPath
	}
	out := make([]byte, 0, len(urlPath)+1)
	for segment := range bytes.SplitSeq(urlPath, []byte("/")) {
		if masked&1 != 0 {
			segment = []byte(anyValue)
		}
		out, masked = append(append(out, segment...), '/'), masked>>1
	}
	return out[:len(out)-1]
}

// match finds the best way down the tree: one that takes the whole path, else the one with the most equal segments.
// It gives a score, and a bit for each segment that anyValue stands for.
func (p *pattern) match(rest []byte, depth int) (score int, masked uint64) {
	const maxDepth = 64
	const whole = 2 * maxDepth
	if depth == maxDepth {
		return 0, 0
	}
	segment, rest, more := bytes.Cut(rest, []byte("/"))
	follow := func(next *pattern) (int, uint64) {
		if more {
			return next.match(rest, depth+1)
		}
		return whole * count(next.ends), 0
	}
	if next := p.next[string(segment)]; next != nil {
		score, masked = follow(next)
		score++
	}
	// A script's name is never left out, so /* does not stand for /login.php.
	if next := p.next[anyValue]; next != nil && len(segment) > 0 && !bytes.HasSuffix(segment, []byte(".php")) {
		if other, bits := follow(next); other > score {
			score, masked = other, bits|1<<depth
		}
	}
	return score, masked
}
