package workload

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/apctune/apctune/simulate/internal/chunk"
)

// ReadTrace reads a trace: JSON Lines in UTF-8, already decompressed. An error names the line at fault.
func ReadTrace(ctx context.Context, r io.Reader) (*Workload, error) {
	t := traceReader{
		files: map[string]uint32{}, routes: map[string]uint32{}, keys: map[string]keyState{},
		parents: map[uint32][]string{},
	}
	err := chunk.Pipeline[[]traceLine]{MaxLine: maxTraceLine, Parse: parseLines, Merge: t.merge}.Run(ctx, r)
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
	keys                  map[string]keyState
	parents               map[uint32][]string
	line                  int
	now                   uint32
	unknown, firstUnknown int
}

// keyState has a key's latest op at hand, because the next is mostly the same.
type keyState struct {
	op UserOp
	id uint32
}

func (t *traceReader) merge(lines *[]traceLine) error {
	if w := t.work; w != nil && len(w.Events)+len(*lines) > cap(w.Events) {
		w.Events = slices.Grow(w.Events, len(w.Events)) // append alone grows by a quarter, and so copies five times
	}
	for i := range *lines {
		t.line++
		if err := t.add(&(*lines)[i]); err != nil {
			return fmt.Errorf("line %d: %w", t.line, err)
		}
		t.line += (*lines)[i].blanksAfter
	}
	return nil
}

func (t *traceReader) add(line *traceLine) error {
	switch {
	case len(line.text) == 0:
		return nil
	case string(line.typeName) == "header":
		return t.addHeader(line.text)
	case t.work == nil:
		return errors.New(`this is not a trace, which starts with {"type":"header",...}; give an access log with --log`)
	case string(line.typeName) == "file":
		return t.addFile(line.text)
	case string(line.typeName) == "route":
		return t.addRoute(line.text)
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
	if t.unknown++; t.unknown == 1 {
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
	case event.Time < t.now:
		return fmt.Errorf(`time goes back from %d to %d; sort the events by "t"`, t.now, event.Time)
	}
	switch kind {
	case Request:
		event.ID, err = declared(t.routes, "route", line.route)
	case Change:
		event.ID, err = declared(t.files, "file", line.path)
	case Get, Store, Delete:
		event.ID, err = t.userOp(kind, line)
	}
	t.now = event.Time
	t.work.Events = append(t.work.Events, event)
	return err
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
	work := t.work
	state, known := t.keys[string(line.key)]
	if !known {
		if len(work.Keys) == maxKeys {
			return 0, fmt.Errorf("there are more than %d distinct keys; record a shorter time", maxKeys)
		}
		state.op.Key = uint32(len(work.Keys))
		work.Keys = append(work.Keys, string(line.key))
	}
	op := UserOp{Key: state.op.Key}
	if kind != Delete {
		op.Bytes, op.TTL = uint32(line.bytes), int32(line.ttl)
	}
	if !known || op != state.op {
		state = keyState{op, uint32(len(work.Ops))}
		work.Ops, t.keys[work.Keys[op.Key]] = append(work.Ops, op), state
	}
	return state.id, nil
}
