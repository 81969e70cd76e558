package workload

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/apctune/apctune/simulate/internal/chunk"
)

// ReadTrace reads a trace: JSON Lines in UTF-8, already decompressed. An error names the line at fault.
func ReadTrace(ctx context.Context, r io.Reader) (*Workload, error) {
	return ReadTraceWithin(ctx, r, Bounds{Files: maxFiles, Keys: maxKeys, KeyBytes: math.MaxInt})
}

// Bounds says how many scripts and user-cache keys a trace may have, and so how much memory reading it may take.
type Bounds struct{ Files, Keys, KeyBytes int }

// ErrTooLarge is wrapped in the error for a trace that passes its Bounds.
var ErrTooLarge = errors.New("the trace is too large")

// ReadTraceWithin is ReadTrace with bounds of the caller's choice.
func ReadTraceWithin(ctx context.Context, r io.Reader, bounds Bounds) (*Workload, error) {
	t := traceReader{
		files: map[string]uint32{}, routes: map[string]uint32{}, parents: map[uint32][]string{},
		keys: keyTable{bounds: bounds}, maxFiles: bounds.Files,
	}
	err := chunk.Pipeline[batch]{MaxLine: maxTraceLine, Parse: (*batch).parse, Merge: t.merge}.Run(ctx, r)
	if long, ok := errors.AsType[chunk.LongLineError](err); ok {
		return nil, fmt.Errorf("line %d: %w; a trace has one JSON object on each line", t.line+1, long)
	}
	if err != nil {
		return nil, err
	}
	if t.work == nil {
		return nil, errors.New("the trace is empty; make one with apctune record")
	}
	t.linkParents()
	if t.unknown > 0 {
		t.work.Notes = append(t.work.Notes, fmt.Sprintf(
			"Trace lines of an unknown type were left out: %d, the first on line %d.", t.unknown, t.firstUnknown))
	}
	return t.work, nil
}

type traceReader struct {
	work                  *Workload // nil before the header
	files, routes         map[string]uint32
	keys                  keyTable
	maxFiles              int
	parents               map[uint32][]string
	line, lastRecord      int
	now                   uint32
	unknown, firstUnknown int
}

func (t *traceReader) merge(b *batch) error {
	before, others := t.line, b.others
	for i := range b.steps {
		if i%prefetchSteps == 0 && t.work != nil {
			t.keys.prefetch(t.work, b.steps[i:min(i+prefetchSteps, len(b.steps))])
		}
		step := &b.steps[i]
		t.line = before + int(step.line)
		var err error
		switch {
		case step.keyEnd == 0:
			err, others = t.add(&others[0]), others[1:]
		case t.work == nil:
			err = errNoHeader
		default:
			err = t.addGet(step, b.text[step.keyStart:step.keyEnd])
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", t.line, err)
		}
		t.lastRecord = t.line
	}
	t.line = before + b.lines
	if t.line-t.lastRecord > maxBlankLines {
		return fmt.Errorf("line %d: more than %d blank lines follow; check that this is a trace", t.lastRecord+1, maxBlankLines)
	}
	return nil
}

var errNoHeader = errors.New(`this is not a trace, which starts with {"type":"header",...}; give an access log with --log`)

func (t *traceReader) add(line *traceLine) error {
	switch {
	case string(line.typeName) == "header":
		return t.addHeader(line.text)
	case t.work == nil:
		return errNoHeader
	case string(line.typeName) == "file":
		return t.addFile(line)
	case string(line.typeName) == "route":
		return t.addRoute(line)
	case len(line.typeName) == 0 && line.err != nil:
		return line.err
	case len(line.typeName) == 0:
		return errors.New(`"type" is missing`)
	}
	for kind, name := range &kindNames {
		if string(line.typeName) == name {
			return t.addEvent(Kind(kind), line)
		}
	}
	t.unknown++
	if t.unknown == 1 {
		t.firstUnknown = t.line
	}
	return nil
}

func (t *traceReader) addEvent(kind Kind, line *traceLine) (err error) {
	event := Event{Time: uint32(line.time), Kind: kind}
	switch {
	case line.err != nil:
		return line.err
	case !line.hasTime:
		return errors.New(`"t" is missing; every event needs its time in Unix seconds`)
	}
	switch kind {
	case Request:
		event.ID, err = declared(t.routes, "route", line.route)
	case Change:
		event.ID, err = declared(t.files, "file", line.path)
	case Get, Store, Delete:
		event.ID, err = t.userOp(kind, line)
	}
	if err != nil {
		return err
	}
	return t.appendEvent(event)
}

func (t *traceReader) addGet(get *step, key []byte) error {
	id, err := t.keys.op(t.work, key, get.keyHash, UserOp{Bytes: uint32(get.bytes), TTL: get.ttl})
	if err != nil {
		return err
	}
	return t.appendEvent(Event{Time: uint32(get.time), ID: id, Kind: Get})
}

func (t *traceReader) appendEvent(event Event) error {
	if event.Time < t.now {
		return fmt.Errorf(`time goes back from %d to %d; sort the events by "t"`, t.now, event.Time)
	}
	t.now = event.Time
	t.work.Events = append(doubled(t.work.Events, 1), event)
	return nil
}

func declared[Name string | []byte](ids map[string]uint32, what string, name Name) (uint32, error) {
	id, ok := ids[string(name)]
	if !ok {
		return 0, fmt.Errorf("the %s %.200q is not declared; put its %q line before its first use", what, name, what)
	}
	return id, nil
}

func (t *traceReader) userOp(kind Kind, line *traceLine) (uint32, error) {
	if line.key == nil {
		return 0, errors.New(`"key" is missing`)
	}
	if kind != Delete && !line.hasBytes {
		return 0, errors.New(`"bytes" is missing`)
	}
	var op UserOp
	if kind != Delete {
		op.Bytes, op.TTL = uint32(line.bytes), int32(line.ttl)
	}
	return t.keys.op(t.work, line.key, hashKey(line.key), op)
}
