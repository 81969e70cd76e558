package render

import (
	"strings"
	"testing"
	"time"
)

func TestValues(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{Safe("a\x1b[2Jb\n\xff\u202eé"), `a\x1b[2Jb\n\xff\u202eé`},
		{Markdown("<b>|_x_ shm_size"), `\<b\>\|\_x\_ shm_size`},
		{Wrap("one two three", 8, "  "), "one two\n  three"},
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

func TestTableKeepsTextAsText(t *testing.T) {
	table := Table{Header: []string{"apc.filters", "hits"}}
	table.Add("=a|\x1b", "-5")
	for format, want := range map[Format]string{
		FormatText:     " apc.filters  hits\n-------------------\n =a|\\x1b        -5\n",
		FormatCSV:      "apc.filters,hits\n'=a|\\x1b,-5\n",
		FormatMarkdown: "| apc.filters | hits |\n|:------------|-----:|\n| =a\\|\\\\x1b   |   -5 |\n",
	} {
		var out strings.Builder
		if err := table.Write(&out, format); err != nil || out.String() != want {
			t.Errorf("%s: got %q, %v; want %q", format, out.String(), err, want)
		}
	}
}
