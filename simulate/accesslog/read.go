// Package accesslog reads the access logs of web servers, proxies, CDNs and PHP-FPM, and recognises their formats.
package accesslog

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/apctune/apctune/simulate/internal/chunk"
)

// maxLine is far above real use: servers refuse a request line of more than 8 KB.
const maxLine = 8 << 20

// Input with no entry in this much is no log, and may have no end either.
const (
	maxLinesBeforeEntry = 1_000_000
	maxBytesBeforeEntry = 32 << 20
)

// Options says how to read a log.
type Options struct {
	Format *Format // nil to recognise the format of each line

	// Key appends to dst what the caller needs to know of an entry, or nothing to leave the entry out. Entries with
	// equal keys share an index, so a coarse key saves memory. It is called from many goroutines at once.
	Key func(dst []byte, entry *Entry) []byte

	// Fold, if set, bounds the number of keys. Once there are FoldAfter keys, a new key is replaced by the first such
	// key for which Fold appends the same text. The level rises from 1 to 3 with each further FoldAfter keys, and Fold
	// should keep less of the key at each. Long keys count as several.
	Fold      func(dst, key []byte, level int) []byte
	FoldAfter int
}

// Log is what was read.
type Log struct {
	Formats     []string
	Entries     int
	First, Last uint32 // the earliest and latest entry

	Skipped          int // lines that are neither an entry nor blank
	FirstSkippedLine int
	FirstSkipped     string

	Keys   []string // in order of first use
	Counts []int    // of requests, for each key
	Folded int      // requests that were given the key of an earlier one

	Samples []Sample // the first few lines, to show how the log was understood

	// blocks hold three varints for each request: seconds since the one before, key and status. That is 4 or 5 bytes.
	blocks [][]byte
}

// Sample is a line as it was understood.
type Sample struct {
	Line       int
	Unreadable bool
	Entry      Entry
	Kept       bool // it was given a key
}

// Request is an entry that was given a key.
type Request struct {
	Time   uint32
	Key    uint32 // index into Log.Keys
	Status uint16
}

// Requests yields the requests in the log's own order.
func (l *Log) Requests() iter.Seq[Request] { return l.requests(false) }

// Drain is Requests for the last time: it lets go of the requests as it yields them.
func (l *Log) Drain() iter.Seq[Request] { return l.requests(true) }

func (l *Log) requests(drain bool) iter.Seq[Request] {
	return func(yield func(Request) bool) {
		for i, block := range l.blocks {
			if drain {
				l.blocks[i] = nil
			}
			for now := int64(0); len(block) > 0; {
				step, key, status := int64(block[0]>>1), uint64(block[1]), uint64(block[2])
				if (block[0]|block[1]|block[2])&0x80|block[0]&1 == 0 { // three varints of one byte, and no step back
					block = block[3:]
				} else {
					step, key, status, block = cutRequest(block)
				}
				now += step
				if !yield(Request{uint32(now), uint32(key), uint16(status) ^ usualStatus}) {
					return
				}
			}
		}
	}
}

func cutRequest(block []byte) (step int64, key, status uint64, rest []byte) {
	step, a := binary.Varint(block)
	key, b := binary.Uvarint(block[a:])
	status, c := binary.Uvarint(block[a+b:])
	return step, key, status, block[a+b+c:]
}

// usualStatus is stored as 0, which takes one byte.
const usualStatus = 200

// Read reads a log in UTF-8 or any encoding that extends ASCII, already decompressed.
func Read(ctx context.Context, r io.Reader, options Options) (*Log, error) {
	var columns []field
	m := merger{keyTable: newKeyTable(options)}
	isFirst := true
	err := chunk.Pipeline[batch]{
		MaxLine:   maxLine,
		Continues: isPartial,
		Prepare: func(b *batch, text []byte) {
			b.parser.format, b.parser.columns = options.Format, columns
			b.wantsSamples, isFirst = isFirst, false
			columns = lastColumns(text, columns)
		},
		Parse: func(b *batch, text []byte) { b.parse(text, options.Key) },
		Merge: m.merge,
	}.Run(ctx, &jsonDocument{source: r})
	if long, ok := errors.AsType[chunk.LongLineError](err); ok {
		return nil, fmt.Errorf("line %d: %w; check that this is an access log", m.lines+1, long)
	}
	if err != nil {
		return nil, err
	}
	m.log.Keys, m.log.Counts, m.log.Folded = m.keys, m.counts, m.folded
	for kind, seen := range m.kinds {
		if seen {
			m.log.Formats = append(m.log.Formats, kindNames[kind])
		}
	}
	return &m.log, nil
}

type merger struct {
	log Log
	*keyTable
	lines, bytes int
	kinds        [kindCount]bool
	block        []byte
}

func (m *merger) merge(b *batch) error {
	m.count(&b.tally)
	m.log.Samples = append(m.log.Samples, b.samples...)
	if m.log.Entries == 0 && (m.lines > maxLinesBeforeEntry || m.bytes > maxBytesBeforeEntry) {
		return fmt.Errorf("none of its first %d lines is an access-log entry (line %d is %.60q); if it is an access log, give its format with --log-format",
			m.lines, m.log.FirstSkippedLine, m.log.FirstSkipped)
	}
	m.block = m.block[:0]
	var now, start uint32
	for _, request := range b.requests {
		id, err := m.add(b.keys[start:request.Key])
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
	m.bytes += t.bytes
	for kind, seen := range t.kinds {
		m.kinds[kind] = m.kinds[kind] || seen
	}
}
