package workload

import (
	"bytes"
	"math"

	"github.com/apctune/apctune/simulate/internal/chunk"
)

// batch is one chunk of a trace, parsed.
type batch struct {
	text   []byte
	steps  []step // the lines that are not blank
	others []traceLine
	lines  int
}

// step is a "get" as WriteTrace spells it, which is nearly every line of a long trace. It holds no pointers, so that
// it is cheap to write. Any other line has a keyEnd of 0, and is the next of batch.others.
type step struct {
	line             int32 // within the chunk, from 1
	time, bytes, ttl int32
	keyStart, keyEnd int32
	keyHash          uint32
}

func (b *batch) parse(text []byte) {
	*b = batch{text: text, steps: b.steps[:0], others: b.others[:0]}
	for at := 0; at < len(text); {
		b.lines++
		get, end := parseGet(text, at)
		if end == 0 {
			line, _, _ := bytes.Cut(text[at:], []byte("\n"))
			end = at + len(line) + 1
			line = chunk.Trim(line)
			if len(line) == 0 {
				at = end
				continue
			}
			b.others = append(b.others, traceLine{text: line})
			b.others[len(b.others)-1].parse()
		}
		get.line, at = int32(b.lines), end
		b.steps = append(b.steps, get)
	}
}

// parseGet reads the line at text[at:] and gives the start of the next, or 0 if it is not a plain "get".
func parseGet(text []byte, at int) (get step, next int) {
	const start, beforeKey, afterKey, beforeTTL, end = `{"type":"get","t":`, `,"key":"`, `","bytes":`, `,"ttl":`, "}\n"
	rest := text[at:]
	if len(rest) < len(start) || string(rest[:len(start)]) != start {
		return step{}, 0
	}
	get.time, rest = cutFigure(rest[len(start):])
	if len(rest) < len(beforeKey) || string(rest[:len(beforeKey)]) != beforeKey {
		return step{}, 0
	}
	rest = rest[len(beforeKey):]
	length := 0
	for length < len(rest) && rest[length] != '"' && rest[length] != '\\' && rest[length] != '\n' {
		length++
	}
	get.keyStart = int32(len(text) - len(rest))
	get.keyEnd, get.keyHash, rest = get.keyStart+int32(length), hashKey(rest[:length]), rest[length:]
	if len(rest) < len(afterKey) || string(rest[:len(afterKey)]) != afterKey {
		return step{}, 0
	}
	get.bytes, rest = cutFigure(rest[len(afterKey):])
	if len(rest) < len(beforeTTL) || string(rest[:len(beforeTTL)]) != beforeTTL {
		return step{}, 0
	}
	get.ttl, rest = cutFigure(rest[len(beforeTTL):])
	if len(rest) < len(end) || string(rest[:len(end)]) != end {
		return step{}, 0
	}
	return get, len(text) - len(rest) + len(end)
}

// cutFigure reads the digits that text starts with. The rest is nil if there are none, or too many.
func cutFigure(text []byte) (_ int32, rest []byte) {
	const mostDigits = 10
	n, at := int64(0), 0
	for ; at < len(text) && text[at]-'0' < 10; at++ {
		n = n*10 + int64(text[at]-'0')
	}
	if at == 0 || at > mostDigits || n > math.MaxInt32 {
		return 0, nil
	}
	return int32(n), text[at:]
}
