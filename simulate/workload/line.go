package workload

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/buger/jsonparser"

	"github.com/apctune/apctune/simulate/internal/chunk"
)

var errNotObject = errors.New("this is not a whole JSON object; if the file was cut off, remove the line")

// traceLine is a line with its event fields picked out. Declarations are few, and are decoded later from text.
type traceLine struct {
	text              []byte
	blanksAfter       int // lines, which would otherwise take a record each
	typeName          []byte
	route, path, key  []byte
	time, bytes, ttl  int64
	hasTime, hasBytes bool
	end               int // of the latest field
	err               error
}

func parseLines(lines *[]traceLine, text []byte) {
	*lines = (*lines)[:0]
	for raw := range bytes.Lines(text) {
		switch text, n := chunk.Trim(raw), len(*lines); {
		case len(text) > 0:
			*lines = append(*lines, traceLine{text: text})
			(*lines)[n].parse()
		case n > 0:
			(*lines)[n-1].blanksAfter++
		default:
			*lines = append(*lines, traceLine{})
		}
	}
}

func (l *traceLine) parse() {
	if l.parseGet() {
		return
	}
	err := jsonparser.ObjectEach(l.text, l.setField)
	if err != nil || string(bytes.TrimSpace(l.text[l.end:])) != "}" {
		l.typeName, l.err = nil, errNotObject
	}
}

// parseGet is a short cut for nearly every line of a long trace, as WriteTrace spells it. It saves half the time.
func (l *traceLine) parseGet() bool {
	const start = `{"type":"get","t":`
	rest, ok := bytes.CutPrefix(l.text, []byte(start))
	if !ok {
		return false
	}
	time, rest := cutFigure(rest, `,"key":"`)
	key, rest, _ := bytes.Cut(rest, []byte(`"`))
	rest, ok = bytes.CutPrefix(rest, []byte(`,"bytes":`))
	size, rest := cutFigure(rest, `,"ttl":`)
	ttl, rest := cutFigure(rest, "}")
	if !ok || min(time, size, ttl) < 0 || len(rest) > 0 || bytes.IndexByte(key, '\\') >= 0 {
		return false
	}
	l.typeName, l.key = l.text[len(`{"type":"`):len(`{"type":"get`)], key
	l.time, l.bytes, l.ttl, l.hasTime, l.hasBytes = time, size, ttl, true, true
	return true
}

// cutFigure reads digits and the text that must follow them, or gives -1.
func cutFigure(text []byte, then string) (n int64, rest []byte) {
	at := 0
	for ; at < len(text) && text[at]-'0' < 10 && n <= math.MaxInt32; at++ {
		n = n*10 + int64(text[at]-'0')
	}
	if end := at + len(then); at > 0 && n <= math.MaxInt32 && end <= len(text) && string(text[at:end]) == then {
		return n, text[end:]
	}
	return -1, nil
}

func (l *traceLine) setField(name, value []byte, kind jsonparser.ValueType, end int) error {
	if l.end = end; kind == jsonparser.Null {
		return nil
	}
	switch string(name) {
	case "type":
		l.typeName = l.stringField("type", value, kind)
	case "t":
		l.time, l.hasTime = l.numberField("t", value, 0, math.MaxUint32), true
	case "route":
		l.route = l.stringField("route", value, kind)
	case "path":
		l.path = l.stringField("path", value, kind)
	case "key":
		l.key = l.stringField("key", value, kind)
	case "bytes":
		l.bytes, l.hasBytes = l.numberField("bytes", value, 0, math.MaxUint32), true
	case "ttl":
		l.ttl = l.numberField("ttl", value, math.MinInt32, math.MaxInt32)
	}
	return nil
}

// stringField takes a number too, as PHP turns an array key such as "42" into one.
func (l *traceLine) stringField(name string, value []byte, kind jsonparser.ValueType) []byte {
	text, err := jsonparser.Unescape(value, nil)
	if err != nil || kind != jsonparser.String && kind != jsonparser.Number {
		l.err = fmt.Errorf("%q must be a string", name)
	}
	return text
}

func (l *traceLine) numberField(name string, value []byte, lowest, highest int64) int64 {
	if n, err := jsonparser.ParseInt(value); err == nil && lowest <= n && n <= highest {
		return n
	}
	if n, err := strconv.ParseFloat(string(value), 64); err == nil && float64(lowest) <= n && n <= float64(highest) {
		return int64(n)
	}
	l.err = fmt.Errorf("%q must be a number from %d to %d, not %.40s", name, lowest, highest, value)
	return 0
}
