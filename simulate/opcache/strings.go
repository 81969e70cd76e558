package opcache

// internedStrings approximates the buffer from per-file totals, since a trace does not list the strings themselves.
type internedStrings struct {
	groups     []group
	room, base int64
	used       int64
	full       bool
	groupState []groupState
	folders    []bool
}

type groupState uint8

const (
	unseen groupState = iota
	inBuffer
	overflowed
)

func newInternedStrings(m *Model, buffer, base int64) internedStrings {
	return internedStrings{groups: m.groups, room: InternedRoom(buffer), base: base,
		groupState: make([]groupState, len(m.groups)), folders: make([]bool, m.folders)}
}

func (s *internedStrings) empty() {
	s.used, s.full = min(s.base, s.room), s.base >= s.room
	clear(s.groupState)
	clear(s.folders)
}

// internFolder reports whether a working directory is in the buffer.
func (s *internedStrings) internFolder(folder int) bool {
	s.folders[folder] = s.folders[folder] || !s.full
	return s.folders[folder]
}

// internFile adds a file's new strings, and returns the bytes that must be stored inside the script instead.
func (s *internedStrings) internFile(f *file) (growth int64) {
	allStrings := max(f.UninternedBytes-f.CachedBytes, 0)
	if f.UninternedBytes == 0 {
		allStrings = f.InternedBytes
	}
	if s.room == 0 {
		return allStrings
	}
	g, state := s.groups[f.group], &s.groupState[f.group]
	added := g.firstStrings
	if *state != unseen {
		added = g.laterStrings
	}
	if !s.full && s.used+added <= s.room {
		s.used += added
		*state = inBuffer
		return 0
	}
	s.used, s.full = s.room, true
	if *state == inBuffer {
		return added
	}
	// Of the strings that it shares with other files, about half came early enough to be in the buffer.
	*state = overflowed
	return g.firstStrings + max(allStrings-g.firstStrings, 0)/2
}
