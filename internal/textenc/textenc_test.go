package textenc

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestEncodings(t *testing.T) {
	for input, want := range map[string]string{
		"":                         "",
		"\xef\xbb\xbfa=1":          "a=1",
		"caf\xe9":                  "caf\xe9",
		"\x00\x00\x00\x00a=1":      "\x00\x00\x00\x00a=1",
		"\xff\xfea\x00\xe9\x00":    "aé",
		"\xfe\xff\x00a\x00\xe9":    "aé",
		"a\x00=\x001\x00\n\x00":    "a=1\n",
		"\x00a\x00=\x001\x00\n":    "a=1\n",
		strings.Repeat("x", 10000): strings.Repeat("x", 10000),
	} {
		got, err := io.ReadAll(NewReader(iotest.OneByteReader(strings.NewReader(input))))
		if err != nil || string(got) != want {
			t.Errorf("%q: got %q, %v", input, got, err)
		}
	}
}

func TestEarlyErrorIsKept(t *testing.T) {
	_, err := io.ReadAll(NewReader(iotest.TimeoutReader(strings.NewReader("short"))))
	if !errors.Is(err, iotest.ErrTimeout) {
		t.Errorf("got %v", err)
	}
}
