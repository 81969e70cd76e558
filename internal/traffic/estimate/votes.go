package estimate

import (
	"bytes"
	"strings"
	"sync/atomic"

	"github.com/apctune/apctune/simulate/accesslog"
)

// votes counts the requests that point to each profile. It is safe for concurrent use.
type votes struct {
	counters       map[string]*atomic.Int64 // by marker or hint
	marked, hinted []atomic.Int64           // by index into profileTable
}

func newVotes() *votes {
	n := len(profileTable)
	v := &votes{map[string]*atomic.Int64{}, make([]atomic.Int64, n), make([]atomic.Int64, n)}
	for i, profile := range profileTable {
		for marker := range strings.FieldsSeq(profile.markers) {
			v.counters[marker] = &v.marked[i]
		}
		for hint := range strings.FieldsSeq(profile.hints) {
			v.counters[hint] = &v.hinted[i]
		}
	}
	return v
}

func succeeded(e *accesslog.Entry) bool { return e.Status < firstRedirect || e.Status == notModified }

// add leaves out failed requests, since scanners ask every site for /wp-login.php.
func (v *votes) add(e *accesslog.Entry) {
	if !succeeded(e) {
		return
	}
	urlPath := bytes.TrimPrefix(e.Path, []byte("/"))
	first, rest, hasSecond := bytes.Cut(urlPath, []byte("/"))
	second, _, _ := bytes.Cut(rest, []byte("/"))
	if hasSecond && v.vote(urlPath[:len(first)+1+len(second)]) {
		return
	}
	for segment := range bytes.SplitSeq(urlPath, []byte("/")) {
		if v.vote(segment) {
			return
		}
	}
}

func (v *votes) vote(part []byte) bool {
	counter, ok := v.counters[string(part)]
	if ok {
		counter.Add(1)
	}
	return ok
}

func (v *votes) total(profile int) int64 { return v.marked[profile].Load() + v.hinted[profile].Load() }

// leader is the profile with the most votes, or 0 if there are none.
func (v *votes) leader() (best int) {
	for i := range profileTable {
		if v.total(i) > v.total(best) {
			best = i
		}
	}
	return best
}
