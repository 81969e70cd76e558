// Package accesslog reads the access logs of web servers, proxies, CDNs and PHP-FPM, and recognises their formats.
package accesslog

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/apctune/apctune/simulate/internal/chunk"
)

// Limits, far above real use: servers refuse a request line of more than 8 KB.
const (
	maxLine     = 8 << 20
	maxKeys     = 10_000_000
	maxKeyBytes = 1 << 30
)

// Options says how to read a log.
type Options struct {
	Format *Format // nil to recognise the format of each line

	// Key appends to dst what the caller needs to know of an entry, or nothing to leave the entry out. Entries with
	// equal keys share an index, so a coarse key saves memory. It is called from many goroutines at once.
	Key func(dst []byte, entry *Entry) []byte
}

// Log is what was read.
type Log struct {
	Formats     []string
	Entries     int
	First, Last uint32 // the earliest and latest entry

	Skipped          int // lines that are neither an entry nor blank
	FirstSkippedLine int
	FirstSkipped     string

	Keys []string // in order of first use

	// blocks hold three varints for each request: seconds since the one before, key and status. That is 4 or 5 bytes.
	blocks [][]byte
}

// Request is an entry that was given a key.
type Request struct {
	Time   uint32
	Key    uint32 // index into Log.Keys
	Status uint16
}

// Requests yields the requests in the log's own order.
func (l *Log) Requests() iter.Seq[Request] {
	return func(yield func(Request) bool) {
		for _, block := range l.blocks {
			for now := int64(0); len(block) > 0; {
				step, a := binary.Varint(block)
				key, b := binary.Uvarint(block[a:])
				status, c := binary.Uvarint(block[a+b:])
				now, block = now+step, block[a+b+c:]
				if !yield(Request{uint32(now), uint32(key), uint16(status) ^ usualStatus}) {
					return
				}
			}
		}
	}
}

// usualStatus is stored as 0, which takes one byte.
const usualStatus = 200

// Read reads a log in UTF-8 or any encoding that extends ASCII, already decompressed.
func Read(ctx context.Context, r io.Reader, options Options) (*Log, error) {
	var columns []field
	m := merger{ids: map[string]uint32{}}
	err := chunk.Pipeline[batch]{
		MaxLine:   maxLine,
		Continues: isPartial,
		Prepare: func(b *batch, text []byte) {
			b.parser.format, b.parser.columns = options.Format, columns
			columns = lastColumns(text, columns)
		},
		Parse: func(b *batch, text []byte) { b.parse(text, options.Key) },
		Merge: m.merge,
	}.Run(ctx, r)
	if long, ok := errors.AsType[chunk.LongLineError](err); ok {
		return nil, fmt.Errorf("line %d: %w; check that this is an access log", m.lines+1, long)
	}
	if err != nil {
		return nil, err
	}
	for kind, seen := range m.kinds {
		if seen {
			m.log.Formats = append(m.log.Formats, kindNames[kind])
		}
	}
	return &m.log, nil
}

// batch is the outcome of one chunk.
type batch struct {
	parser parser
	entry  Entry
	tally
	keys     []byte
	requests []Request // Key is where its key ends in keys
}

type tally struct {
	lines, entries, skipped int
	first, last             uint32
	firstSkippedLine        int
	firstSkipped            []byte
	kinds                   [kindCount]bool
}

func (b *batch) parse(text []byte, key func([]byte, *Entry) []byte) {
	b.tally, b.keys, b.requests = tally{first: ^uint32(0)}, b.keys[:0], b.requests[:0]
	e := &b.entry
	for line := range bytes.Lines(text) {
		b.lines++
		line = chunk.Trim(line)
		switch kind, outcome := b.parser.parse(line, e); outcome {
		case unreadable:
			b.skip(line)
		case isEntry:
			b.entries++
			b.kinds[kind], b.first, b.last = true, min(b.first, e.Time), max(b.last, e.Time)
			start := len(b.keys)
			if b.keys = key(b.keys, e); len(b.keys) > start {
				b.requests = append(b.requests, Request{e.Time, uint32(len(b.keys)), e.Status})
			}
		}
	}
	if unfinished := b.parser.pieces; len(unfinished) > 0 {
		b.skip(unfinished)
		b.parser.pieces = nil
	}
}

func (t *tally) skip(line []byte) {
	if t.skipped++; t.skipped == 1 {
		t.firstSkippedLine, t.firstSkipped = t.lines, line
	}
}

type merger struct {
	log      Log
	ids      map[string]uint32
	keyBytes int
	lines    int
	kinds    [kindCount]bool
	block    []byte
}

func (m *merger) merge(b *batch) error {
	m.count(&b.tally)
	m.block = m.block[:0]
	var now, start uint32
	for _, request := range b.requests {
		id, err := m.keyID(b.keys[start:request.Key])
		if err != nil {
			return err
		}
		m.block = binary.AppendVarint(m.block, int64(request.Time)-int64(now))
		m.block = binary.AppendUvarint(m.block, uint64(id))
		m.block = binary.AppendUvarint(m.block, uint64(request.Status^usualStatus))
		now, start = request.Time, request.Key
	}
	m.log.blocks = append(m.log.blocks, slices.Clone(m.block))
	return nil
}

func (m *merger) count(t *tally) {
	const shownBytes = 160
	log := &m.log
	if log.Skipped == 0 && t.skipped > 0 {
		log.FirstSkippedLine, log.FirstSkipped = m.lines+t.firstSkippedLine, string(t.firstSkipped[:min(len(t.firstSkipped), shownBytes)])
	}
	if t.entries > 0 && (log.Entries == 0 || t.first < log.First) {
		log.First = t.first
	}
	log.Last = max(log.Last, t.last)
	log.Entries += t.entries
	log.Skipped += t.skipped
	m.lines += t.lines
	for kind, seen := range t.kinds {
		m.kinds[kind] = m.kinds[kind] || seen
	}
}

func (m *merger) keyID(key []byte) (uint32, error) {
	id, ok := m.ids[string(key)]
	if ok {
		return id, nil
	}
	if m.keyBytes += len(key); len(m.log.Keys) == maxKeys || m.keyBytes > maxKeyBytes {
		return 0, fmt.Errorf("it has more distinct URLs than the limit of %d (or %d MB); give a shorter period", maxKeys, maxKeyBytes>>20)
	}
	id = uint32(len(m.log.Keys))
	m.log.Keys = append(m.log.Keys, string(key))
	m.ids[m.log.Keys[id]] = id
	return id, nil
}
