// Package textenc reads text as editors and shells on Windows save it.
package textenc

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

const (
	utf8BOM = "\xef\xbb\xbf"
	// sniffSize is how much of a text is examined to tell its encoding.
	sniffSize = 256
)

// NewReader drops a byte-order mark and turns UTF-16, with or without one, into UTF-8. Other bytes pass unchanged.
func NewReader(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	head, err := buffered.Peek(sniffSize)
	var text io.Reader = buffered
	if err != nil && err != io.EOF {
		text = io.MultiReader(buffered, failingReader{err}) // Peek has consumed the error
	}
	if utf16 := detectUTF16(head); utf16 != nil {
		return utf16.NewDecoder().Reader(text)
	}
	if bytes.HasPrefix(head, []byte(utf8BOM)) {
		_, _ = buffered.Discard(len(utf8BOM)) // cannot fail: the bytes are buffered
	}
	return text
}

// IsUTF16 reports whether text that starts with these bytes is UTF-16.
func IsUTF16(text []byte) bool { return detectUTF16(text[:min(len(text), sniffSize)]) != nil }

// detectUTF16 goes by the byte-order mark, or else by the zero byte that accompanies each ASCII character.
func detectUTF16(head []byte) encoding.Encoding {
	var little, big int
	for i := 0; i+1 < len(head); i += 2 {
		switch {
		case head[i] != 0 && head[i+1] == 0:
			little++
		case head[i] == 0 && head[i+1] != 0:
			big++
		}
	}
	most := max(len(head)/2*3/4, 1)
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe")), little > most:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), big > most:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

type failingReader struct{ err error }

func (r failingReader) Read([]byte) (int, error) { return 0, r.err }
