package render

import (
	"strings"
	"testing"
)

func TestMarkdownKeepsTextAsText(t *testing.T) {
	if got, want := Markdown("<b>|_x_ shm_size"), `\<b\>\|\_x\_ shm_size`; got != want {
		t.Errorf("got %q, want %q", got, want)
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
