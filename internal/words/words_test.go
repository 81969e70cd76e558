package words

import (
	"testing"
	"time"
)

func TestValues(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{Safe("a\x1b[2Jb\n\xff\u202eé"), `a\x1b[2Jb\n\xff\u202eé`},
		{Wrap("one two three", 8, "  "), "one two\n  three"},
		{Wrap("it has 152 MB.", 11, ""), "it has\n152 MB."},
		{Bytes(128 << 20), "128 MB"},
		{Bytes(1536), "1.5 KB"},
		{Count(-123456), "-123,456"},
		{Count(1234567), "1,234,567"},
		{Percent(0.9999), ">99.9%"},
		{Percent(1), "100.0%"},
		{Duration(90 * time.Minute), "90 min"},
		{Time(1700000000), "2023-11-14T22:13:20Z"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}
