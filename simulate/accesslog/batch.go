package accesslog

import (
	"bytes"

	"github.com/apctune/apctune/simulate/internal/chunk"
)

// maxSamples is how many of a log's first lines are kept as they were understood.
const maxSamples = 3

// batch is the outcome of one chunk.
type batch struct {
	parser parser
	entry  Entry
	tally
	keys     []byte
	requests []Request // Key is where its key ends in keys

	wantsSamples bool
}

type tally struct {
	lines, entries, skipped int
	bytes                   int
	first, last             uint32
	firstSkippedLine        int
	firstSkipped            []byte
	kinds                   [kindCount]bool
	samples                 []Sample
}

func (b *batch) parse(text []byte, key func([]byte, *Entry) []byte) {
	b.tally, b.keys, b.requests = tally{first: ^uint32(0), bytes: len(text)}, b.keys[:0], b.requests[:0]
	e := &b.entry
	for len(text) > 0 {
		end := bytes.IndexByte(text, '\n') + 1
		if end == 0 {
			end = len(text)
		}
		line := chunk.Trim(text[:end])
		text = text[end:]
		b.lines++
		switch kind, outcome := b.parser.parse(line, e); outcome {
		case unreadable:
			b.skip(line)
			b.sample(nil, false)
		case isEntry:
			b.entries++
			b.kinds[kind], b.first, b.last = true, min(b.first, e.Time), max(b.last, e.Time)
			start := len(b.keys)
			b.keys = key(b.keys, e)
			if len(b.keys) > start {
				b.requests = append(b.requests, Request{e.Time, uint32(len(b.keys)), e.Status})
			}
			if b.wantsSamples {
				b.sample(e, len(b.keys) > start)
			}
		}
	}
	if unfinished := b.parser.pieces; len(unfinished) > 0 {
		b.skip(unfinished)
		b.parser.pieces = nil
	}
}

func (t *tally) skip(line []byte) {
	t.skipped++
	if t.skipped == 1 {
		t.firstSkippedLine, t.firstSkipped = t.lines, line
	}
}

// sample keeps a copy of the current line's entry, which is nil for an unreadable line.
func (b *batch) sample(e *Entry, kept bool) {
	if !b.wantsSamples {
		return
	}
	sample := Sample{Line: b.lines, Unreadable: e == nil, Kept: kept}
	if e != nil {
		sample.Entry = Entry{
			Time: e.Time, Status: e.Status, Cached: e.Cached,
			Method: bytes.Clone(e.Method), Host: bytes.Clone(e.Host), Path: bytes.Clone(e.Path), Query: bytes.Clone(e.Query),
		}
	}
	b.samples = append(b.samples, sample)
	b.wantsSamples = len(b.samples) < maxSamples
}
