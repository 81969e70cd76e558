// Package chunk reads a stream of lines once and parses it on every core.
package chunk

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
)

const (
	// size keeps a chunk in the processor's cache between the read and the parse.
	size = 256 << 10
	// maxWorkers is more than one reader can keep busy.
	maxWorkers = 16
)

// LongLineError is returned for a line over the limit.
type LongLineError struct{ Limit int }

func (e LongLineError) Error() string {
	return fmt.Sprintf("the line is longer than the limit of %d MB", e.Limit>>20)
}

// Pipeline parses chunks of whole lines into batches of type B. Batches and their text are reused after Merge.
type Pipeline[B any] struct {
	MaxLine int

	// Continues, if set, reports that a line must stay in one chunk with the next.
	Continues func(line []byte) bool
	// Prepare, if set, sees the chunks in order, before they are parsed.
	Prepare func(batch *B, text []byte)
	// Parse runs on many chunks at once.
	Parse func(batch *B, text []byte)
	// Merge sees the batches in order, on the caller's goroutine.
	Merge func(batch *B) error
}

type job[B any] struct {
	text   []byte
	batch  B
	err    error
	parsed chan struct{}
}

// Run reads to the end. It returns as soon as ctx is done, even while a read is blocked.
func (p Pipeline[B]) Run(ctx context.Context, r io.Reader) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	inFlight := 2*min(runtime.GOMAXPROCS(0), maxWorkers) + 2
	free, ordered := make(chan *job[B], inFlight), make(chan *job[B], inFlight)
	for range inFlight {
		free <- &job[B]{parsed: make(chan struct{}, 1)}
	}
	go p.split(ctx, r, free, ordered)
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case next := <-ordered:
			<-next.parsed
			if err := p.Merge(&next.batch); err != nil {
				return err
			}
			if errors.Is(next.err, io.EOF) {
				return nil
			}
			if next.err != nil {
				return next.err
			}
			free <- next
		}
	}
	return ctx.Err()
}

func (p Pipeline[B]) split(ctx context.Context, r io.Reader, free <-chan *job[B], ordered chan<- *job[B]) {
	var rest []byte
	for {
		var next *job[B]
		select {
		case <-ctx.Done():
			return
		case next = <-free:
		}
		text, end, err := p.fill(r, append(next.text[:0], rest...))
		rest = append(rest[:0], text[end:]...)
		next.text, next.err = text[:end], err
		if p.Prepare != nil {
			p.Prepare(&next.batch, next.text)
		}
		go func() {
			p.Parse(&next.batch, next.text)
			next.parsed <- struct{}{}
		}()
		ordered <- next
		if err != nil {
			return
		}
	}
}

// fill reads until text[:end] is one or more whole lines.
func (p Pipeline[B]) fill(r io.Reader, text []byte) (_ []byte, end int, err error) {
	for want := size; ; want *= 2 {
		if want <= len(text) {
			continue
		}
		text = slices.Grow(text, want-len(text))
		for len(text) < want && err == nil {
			var n int
			n, err = r.Read(text[len(text):want])
			text = text[:len(text)+n]
		}
		if bytes.IndexByte(text, '\n') < 0 { // lines may end in a bare CR
			copy(text, bytes.ReplaceAll(text, []byte("\r"), []byte("\n")))
		}
		if errors.Is(err, io.EOF) {
			return text, len(text), err
		}
		end = p.cut(text)
		if end > 0 || err != nil {
			return text, end, err
		}
		if len(text) >= p.MaxLine {
			return text, 0, LongLineError{p.MaxLine}
		}
	}
}

func (p Pipeline[B]) cut(text []byte) int {
	end := bytes.LastIndexByte(text, '\n') + 1
	for end > 0 && p.Continues != nil {
		start := bytes.LastIndexByte(text[:end-1], '\n') + 1
		if !p.Continues(Trim(text[start:end])) {
			break
		}
		end = start
	}
	return end
}

// Trim drops the line end, and what rotating and joining files leaves before a line: zero bytes and byte-order marks.
func Trim(line []byte) []byte {
	for len(line) > 0 && (line[len(line)-1] == '\n' || line[len(line)-1] == '\r') {
		line = line[:len(line)-1]
	}
	for len(line) > 0 && line[0] <= ' ' {
		line = line[1:]
	}
	const byteOrderMark = "\ufeff"
	if len(line) >= len(byteOrderMark) && string(line[:len(byteOrderMark)]) == byteOrderMark {
		return line[len(byteOrderMark):]
	}
	return line
}
