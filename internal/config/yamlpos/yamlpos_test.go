package yamlpos

import (
	"fmt"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/config/source"
)

func parse(content string) ([]*Node, *Error) { return Parse((&source.File{Content: content}).Text()) }

var spellings = []string{
	"k: a=1G", "k: 'it''s=1G'", `k: "\u00e9\t\"=1G"`, "é: é\nk: &anchor !!str a=1G", "k: |\n  a\n\n  b=1G\n", "k: |\r  a=1G\r", "k: >-\n  a\n  b=1G\n",
	"k: \"a\\\n  b=1G\"", "\ufeffk: a\r\n  b=1G\r\n", "base: &b {k: a=1G}\n<<: *b", "<<: {k: other}\nk: a=1G", `{"k": "a\nb=1G"}`,
}

func TestAValueKnowsItsPlace(t *testing.T) {
	for _, content := range spellings {
		documents, err := parse(content)
		if err != nil {
			t.Fatalf("%q: %v", content, err)
		}
		_, value, _ := documents[0].Get("k").Text().Cut("=")
		if span := value.TrimSpace().Place().Span; span.Start != strings.Index(content, "1G") || span.End != span.Start+2 {
			t.Errorf("%q: got %v", content, span)
		}
	}
}

func TestLimitsAndErrorsNameThePlace(t *testing.T) {
	bomb := "a0: &a0 [x, x]\n"
	for i := 1; i < 30; i++ {
		bomb += fmt.Sprintf("a%d: &a%d [*a%d, *a%d]\n", i, i, i-1, i-1)
	}
	for content, want := range map[string]string{
		bomb:         "more than 200000 values",
		"a: &a [*a]": "nested more than 100 deep",
		strings.Repeat("[", 101) + "x" + strings.Repeat("]", 101): "nested more than 100 deep",
		"a: 1\nb: c: d\n": "not valid YAML",
	} {
		if _, err := parse(content); err == nil || !strings.Contains(err.Message, want) || err.Place.File == nil {
			t.Errorf("%.30q: got %v, want %q", content, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, content := range spellings {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		documents, _ := parse(content)
		for _, document := range documents {
			document.Walk(func(_ []*Node, node *Node) {
				if node.Text().String() != node.String() {
					t.Errorf("got %q, want %q", node.Text(), node)
				}
			})
		}
	})
}
