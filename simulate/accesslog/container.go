package accesslog

import "bytes"

// unwrap takes a line out of a container runtime's record. Runtimes split a long line into partial records.
func (p *parser) unwrap(line []byte) (inner []byte, partial, ok bool) {
	if len(line) < 5 || line[0] != '{' && line[4] != '-' {
		return nil, false, false
	}
	if escaped, rest, ok := dockerRecord(line); ok {
		p.notePrefix(rest)
		return p.unescape(escaped), isDockerPiece(escaped), true
	}
	inner, partial, ok = criRecord(line)
	if ok {
		p.wrapperTime, _ = p.clock.parse(line)
	}
	return inner, partial, ok
}

func dockerRecord(line []byte) (escaped, rest []byte, ok bool) {
	line, ok = bytes.CutPrefix(line, []byte(`{"log":"`))
	if !ok {
		return nil, nil, false
	}
	end := closingQuote(line)
	if end < 0 || !bytes.HasPrefix(line[end:], []byte(`","stream":"`)) {
		return nil, nil, false
	}
	return line[:end], line[end:], true
}

// criRecord reads "2024-03-05T10:00:01.6Z stdout F text".
func criRecord(line []byte) (inner []byte, partial, ok bool) {
	if len(line) < len("2024-03-05T10:00:01Z stdout F") || line[10] != 'T' || line[4] != '-' {
		return nil, false, false
	}
	_, rest, _ := bytes.Cut(line, []byte(" "))
	stream, rest, _ := bytes.Cut(rest, []byte(" "))
	tag, inner, _ := bytes.Cut(rest, []byte(" "))
	ok = (string(stream) == "stdout" || string(stream) == "stderr") && (string(tag) == "P" || string(tag) == "F")
	return inner, string(tag) == "P", ok
}

// isPartial reports whether a container runtime's record goes on in the next.
func isPartial(line []byte) bool {
	if escaped, _, ok := dockerRecord(line); ok {
		return isDockerPiece(escaped)
	}
	_, partial, ok := criRecord(line)
	return ok && partial
}

// isDockerPiece goes by the length too, since log shippers drop the line end of a whole line.
func isDockerPiece(escaped []byte) bool {
	const pieceBytes = 16 << 10
	return len(escaped) >= pieceBytes && !bytes.HasSuffix(escaped, []byte(`\n`))
}
