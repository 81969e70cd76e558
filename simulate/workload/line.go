package workload

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/buger/jsonparser"
)

var errNotObject = errors.New("this is not a whole JSON object; if the file was cut off, remove the line")

// traceLine is a line with its event fields picked out, or its declaration decoded.
type traceLine struct {
	text              []byte
	typeName          []byte
	route, path, key  []byte
	time, bytes, ttl  int64
	hasTime, hasBytes bool
	end               int // of the latest field
	err               error

	fileRecord  *fileRecord
	routeRecord *routeRecord
}

func (l *traceLine) parse() {
	// Nearly all declarations start like this, and then need no search for their type.
	switch {
	case bytes.HasPrefix(l.text, []byte(`{"type":"file",`)):
		l.typeName = []byte("file")
	case bytes.HasPrefix(l.text, []byte(`{"type":"route",`)):
		l.typeName = []byte("route")
	default:
		err := jsonparser.ObjectEach(l.text, l.setField)
		if err != nil || string(bytes.TrimSpace(l.text[l.end:])) != "}" {
			l.typeName, l.err = nil, errNotObject
		}
	}
	switch string(l.typeName) {
	case "file":
		l.fileRecord, l.err = decode[fileRecord](l.text)
	case "route":
		l.routeRecord, l.err = decode[routeRecord](l.text)
	}
}

func (l *traceLine) setField(name, value []byte, kind jsonparser.ValueType, end int) error {
	l.end = end
	if kind == jsonparser.Null {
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
