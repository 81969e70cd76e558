// Package input opens logs and traces as people keep them: compressed or not, in UTF-8 or UTF-16.
package input

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/apctune/apctune/internal/textenc"
)

const (
	// Logs shrink 10 to 50 times, and a log of nothing but health checks a few hundred times.
	maxExpansion = 2000
	// Below this size any expansion is allowed.
	alwaysAllowed = 256 << 20
	// A log that was rotated twice by mistake is compressed twice.
	maxLayers = 3
	maxWindow = 1 << 28
	// Zero bytes beyond this are no hole in a log, but a device such as /dev/zero.
	maxHole = 2 << 30
)

// Text gives the content of r as UTF-8, whatever its compression and encoding. It reads nothing before the first Read.
func Text(r io.Reader) io.Reader { return &text{source: counter{Reader: r}} }

type text struct {
	source  counter
	decoded io.Reader
}

func (t *text) Read(p []byte) (n int, err error) {
	if t.decoded == nil {
		t.decoded, err = decode(&t.source)
		if err != nil {
			return 0, err
		}
	}
	return t.decoded.Read(p)
}

func decode(source *counter) (io.Reader, error) {
	var r io.Reader = source
	for range maxLayers + 1 {
		buffered := bufio.NewReaderSize(r, 64<<10)
		unpacked, err := unpack(buffered)
		if err != nil {
			return nil, err
		}
		if unpacked == nil {
			if err := skipHole(buffered); err != nil {
				return nil, err
			}
			return textenc.NewReader(buffered), nil
		}
		r = &bounded{counter{Reader: unpacked}, source}
	}
	return nil, fmt.Errorf("it is compressed more than %d times over; unpack it first", maxLayers)
}

// unpack returns nil if r is not compressed.
func unpack(r *bufio.Reader) (io.Reader, error) {
	head, err := r.Peek(6)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	switch {
	case starts("\x1f\x8b"):
		stream, err := gzip.NewReader(r)
		return compressed{"gzip", stream}, damaged("gzip", err)
	case starts("\x28\xb5\x2f\xfd"), starts("\x50\x2a\x4d\x18"):
		// With a concurrency of 1 the decoder starts no goroutine, and so needs no Close.
		stream, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
		return compressed{"zstd", stream}, damaged("zstd", err)
	case starts("BZh"):
		return compressed{"bzip2", bzip2.NewReader(r)}, nil
	case starts("\xfd7zXZ"), starts("PK\x03\x04"), starts("7z\xbc\xaf"), starts("\x04\x22\x4d\x18"):
		return nil, errors.New("it is an xz, zip, 7z or lz4 file, and only gzip, zstd and bzip2 are read; unpack it first")
	}
	return nil, nil
}

type compressed struct {
	name   string
	stream io.Reader
}

func (c compressed) Read(p []byte) (int, error) {
	n, err := c.stream.Read(p)
	return n, damaged(c.name, err)
}

func damaged(compression string, err error) error {
	if err == nil || errors.Is(err, io.EOF) {
		return err
	}
	return fmt.Errorf("the %s data is damaged or cut off (%w); copy the file again", compression, err)
}

// skipHole passes over the zero bytes that logrotate's copytruncate leaves. A single one starts UTF-16.
func skipHole(r *bufio.Reader) error {
	if head, _ := r.Peek(2); string(head) != "\x00\x00" {
		return nil
	}
	for range maxHole / r.Size() {
		block, err := r.Peek(r.Size())
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if bytes.Count(block, []byte{0}) < r.Size() {
			_, err := r.Discard(len(block) - len(bytes.TrimLeft(block, "\x00")))
			return err
		}
		if _, err := r.Discard(len(block)); err != nil {
			return err
		}
	}
	return fmt.Errorf("it starts with more than %d GB of zero bytes; if text follows them, remove them first", maxHole>>30)
}

// bounded refuses a decompression bomb.
type bounded struct {
	unpacked counter
	source   *counter
}

func (b *bounded) Read(p []byte) (int, error) {
	if b.unpacked.n > max(alwaysAllowed, maxExpansion*b.source.n) {
		return 0, fmt.Errorf("it unpacks to more than %d times its size; if it is genuine, unpack it first", maxExpansion)
	}
	return b.unpacked.Read(p)
}

type counter struct {
	io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.n += int64(n)
	return n, err
}
