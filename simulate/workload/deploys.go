package workload

import (
	"regexp"
	"slices"
	"strings"
)

// Deploys counts the releases that start within the workload, other than with a reset.
func (w *Workload) Deploys() (count int) {
	for at := range w.findDeploys() {
		if w.Events[at].Kind != Reset && w.Events[max(at-1, 0)].Kind != Reset {
			count++
		}
	}
	return count
}

// WithResetAtDeploys gives the workload as it would be if each deploy emptied the script cache.
func (w *Workload) WithResetAtDeploys() *Workload {
	deploys := w.findDeploys()
	out := *w
	out.Events = make([]Event, 0, len(w.Events)+len(deploys))
	for i, event := range w.Events {
		if deploys[i] {
			out.Events = append(out.Events, Event{Time: event.Time, Kind: Reset})
		}
		out.Events = append(out.Events, event)
	}
	if w.Low != nil && w.High != nil {
		out.Low, out.High = w.Low.WithResetAtDeploys(), w.High.WithResetAtDeploys()
	}
	return &out
}

// findDeploys gives the indexes of the events at which a release starts. A trace need not mark them: a new release
// also shows as a copy of an entry script that takes over from the original for good.
func (w *Workload) findDeploys() map[int]bool {
	type span struct{ first, last int }
	deploys, uses := map[int]bool{}, map[uint32]span{}
	var entries []uint32 // in order of first use
	for i, event := range w.Events {
		if event.Kind == Release {
			deploys[i] = true
		}
		if event.Kind != Request || len(w.Routes[event.ID].Files) == 0 {
			continue
		}
		entry := w.Routes[event.ID].Files[0]
		use, seen := uses[entry]
		if !seen {
			use.first, entries = i, append(entries, entry)
		}
		uses[entry] = span{use.first, i}
	}
	if len(deploys) > 0 || len(entries) == 0 {
		return deploys
	}
	// Only the first entry script's copies are followed, so that each release counts once.
	previous := entries[0]
	for _, entry := range entries[1:] {
		if uses[previous].last < uses[entry].first && w.isLaterRelease(previous, entry) {
			deploys[uses[previous].last+1], previous = true, entry
		}
	}
	return deploys
}

var (
	releasesFolder = regexp.MustCompile(`^(releases?|deploy(ment)?s|revisions)$`)
	// releaseName matches r12, v1.4, release-7, a date or time, and a commit's hash.
	releaseName = regexp.MustCompile(`^(r|v|rel|release|build|deploy)[-_.]?\d|^\d{4}[-_.]?\d\d[-_.]?\d\d|^[0-9a-f]{7,}$`)
)

// isLaterRelease tells a new release of an entry script from the same script in another site, which may also be
// visited only after the first. Taking a site for a release would understate the need, so the paths have to show it.
func (w *Workload) isLaterRelease(earlier, later uint32) bool {
	a, b := &w.Files[earlier], &w.Files[later]
	inOneOnly := func(site Site) bool {
		return slices.Contains(site.Files, earlier) != slices.Contains(site.Files, later)
	}
	if a.Content == "" || a.Content != b.Content || slices.ContainsFunc(w.Sites, inOneOnly) {
		return false
	}
	first, second := strings.Split(a.Path, "/"), strings.Split(b.Path, "/")
	for i := 1; i < min(len(first), len(second)); i++ {
		if first[i] != second[i] {
			return releasesFolder.MatchString(first[i-1]) || releaseName.MatchString(first[i]) && releaseName.MatchString(second[i])
		}
	}
	return false
}
