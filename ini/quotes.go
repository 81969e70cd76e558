package ini

import "strings"

func (s *scanner) singleQuoted() token {
	length := strings.IndexByte(s.masked[s.at+1:], '\'')
	if length < 0 {
		return s.giveUp()
	}
	t := s.take(word, s.at+length+2)
	t.text = t.text[1 : length+1]
	return t
}

func (s *scanner) nextInQuotes() token {
	if s.masked[s.at] == '"' {
		s.pop()
		return s.take('"', afterBlanks(s.masked, s.at+1))
	}
	end := s.quotedEnd()
	if s.php < 801 {
		end = s.quotedEndBefore81()
	}
	t := s.take(word, end)
	t.text = unescape(t.text)
	return t
}

// quotedEnd finds the closing quote or the next variable.
func (s *scanner) quotedEnd() int {
	for at := s.at; at < len(s.masked); at++ {
		switch c := s.masked[at]; {
		case c == '"', c == '$' && s.peek(at+1) == '{':
			return at
		case c == '\\':
			at++
			if s.peek(at) == '"' && s.endsLine(at+1) {
				return at // as in "C:\dir\"
			}
		}
	}
	return len(s.masked)
}

// quotedEndBefore81 misses a backslash at the very start, and takes any quote after a backslash as escaped.
func (s *scanner) quotedEndBefore81() int {
	for at := s.at + 1; at < len(s.masked); at++ {
		switch c := s.masked[at]; {
		case c == '"' && (s.masked[at-1] != '\\' || s.endsLine(at+1)), c == '$' && s.peek(at+1) == '{':
			return at
		case c == '\\' && s.peek(at+1) != '"':
			at++
		}
	}
	return len(s.masked)
}

func (s *scanner) endsLine(at int) bool { return at >= len(s.masked) || isNewline(s.masked[at]) }

func unescape(quoted string) string {
	if !strings.Contains(quoted, `\`) {
		return quoted
	}
	var out strings.Builder
	for i := 0; i < len(quoted); i++ {
		if quoted[i] == '\\' && i+1 < len(quoted) && strings.IndexByte(`"\$`, quoted[i+1]) >= 0 {
			i++
		}
		out.WriteByte(quoted[i])
	}
	return out.String()
}
