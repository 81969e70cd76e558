package ini

import "strings"

// runEnd finds the longest run of unquoted text. "$" takes the next byte along, and "$\" may take one more, so
// several readings are followed at once: bit n of reachable says that one of them ends n bytes ahead.
func (s *scanner) runEnd(stops string, backslashEscapes bool) int {
	end := s.at
	for at, reachable := s.at, 1; reachable != 0 && at <= len(s.masked); at, reachable = at+1, reachable>>1 {
		if reachable&1 == 0 {
			continue
		}
		end = at
		switch c, following := s.peek(at), s.peek(at+1); {
		case c == '$' && following == '\\':
			reachable |= 1<<2 | 1<<3
		case c == '$' && following != '{' && following != 0, c == '\\' && backslashEscapes:
			reachable |= 1 << 2
		case c != '$' && strings.IndexByte(stops, c) < 0:
			reachable |= 1 << 1
		}
	}
	return end
}

func (s *scanner) takeRun(end int) token {
	if isIdentifier(s.masked[s.at:end]) {
		return s.take(identifier, end)
	}
	return s.take(word, end)
}

func isIdentifier(text string) bool {
	for i := range len(text) {
		if !isWordByte(text[i]) {
			return false
		}
	}
	return text != "" && text[0] > '9'
}

func isWordByte(c byte) bool {
	return c == '_' || 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9'
}
