package interpolate

import (
	"slices"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/config/source"
)

var (
	docker  = Syntax{Escape: '\\', Quotes: true}
	compose = Syntax{Escape: '$'}
	vars    = map[string]source.Text{"A": source.Literal("1"), "EMPTY": {}}
)

func TestExpand(t *testing.T) {
	for _, c := range []struct {
		syntax     Syntax
		text, want string
		known      bool
	}{
		{docker, `"$A ${A}x" '$A' \$A`, `1 1x $A $A`, true},
		{compose, `$$A "$A" ${B:-${A}G} ${EMPTY:-2} ${EMPTY-3}${A:+4}${B:+5}`, `$A "1" 1G 2 4`, true},
		{compose, `${A:?missing} 5$ ${`, `1 5$ ${`, true},
		{compose, `${B}M`, `$BM`, false},
		{docker, `${A%.*}`, `$A`, false},
		{compose, strings.Repeat("${B:-", 30) + strings.Repeat("}", 30), `$_`, false},
	} {
		got := c.syntax.Expand((&source.File{Content: c.text}).Text(), vars)
		if got.String() != c.want || got.Known() != c.known {
			t.Errorf("%s: got %q (known: %v), want %q", c.text, got, got.Known(), c.want)
		}
	}
}

func TestWords(t *testing.T) {
	got := source.Strings(Words(source.Literal(`a="b c"  d\ e ${F:-g h}`), '\\'))
	if want := []string{`a="b c"`, `d\ e`, `${F:-g h}`}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func FuzzExpand(f *testing.F) {
	f.Add(`"${A:-${B-x}}" '$A' \$ $$`)
	f.Fuzz(func(t *testing.T, text string) {
		for _, word := range Words(source.Literal(text), '\\') {
			docker.Expand(word, vars)
		}
		got := compose.Expand(source.Literal(text), vars).String()
		if !strings.Contains(text, "$") && got != text {
			t.Errorf("text without variables became %q", got)
		}
	})
}
