package workload

// Deploys counts the releases that start within the workload, other than right after a reset.
func (w *Workload) Deploys() (count int) {
	for at := range w.findDeploys() {
		if at == 0 || w.Events[at-1].Kind != Reset {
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
		if content := w.Files[entry].Content; content != "" && content == w.Files[previous].Content && uses[previous].last < uses[entry].first {
			deploys[uses[previous].last+1], previous = true, entry
		}
	}
	return deploys
}
