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
	left := s.room - s.used
	s.used, s.full = s.room, true
	if *state == inBuffer {
		return added
	}
	*state = overflowed
	own := min(g.firstStrings*inScriptPercent/100, allStrings)
	return max(own-left, 0) + (allStrings-own)*commonStringBytes/(commonStringBytes+max(s.room-s.base, 0))
}

// Both were fitted to the sizes of WordPress's and MediaWiki's scripts on PHP 8.2, with buffers of 1 to 3 MB.
const (
	// inScriptPercent is a string's size inside a script against its size in the buffer, where it is also chained.
	inScriptPercent = 93

	// The strings that scripts share tend to come early. A buffer with this much room for scripts holds half of them.
	commonStringBytes = 360_000
)
