package input

import (
	"bytes"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
)

func TestBzip2(t *testing.T) {
	packed, err := os.ReadFile("testdata/line.bz2")
	if err != nil {
		t.Fatal(err)
	}
	if got, err := io.ReadAll(Text(bytes.NewReader(append(packed, packed...)))); err != nil || string(got) != "a line\na line\n" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestBombIsRefused(t *testing.T) {
	encoder, err := zstd.NewWriter(nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, filler := range []string{"\n", "\x00"} {
		frame := encoder.EncodeAll(bytes.Repeat([]byte(filler), 8<<20), nil)
		_, err := io.Copy(io.Discard, Text(bytes.NewReader(bytes.Repeat(frame, 2*alwaysAllowed>>23))))
		if err == nil || !strings.Contains(err.Error(), "unpacks to more than") {
			t.Errorf("%q: got %v", filler, err)
		}
	}
}
