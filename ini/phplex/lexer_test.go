package phplex_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/apctune/apctune/ini/phplex"
)

func ExampleAppend() {
	source := []byte(`<h1><?php echo $title; // of the page`)
	tokens, skipped := phplex.Append(nil, source)
	for _, token := range tokens {
		fmt.Printf("%s|", source[token.Start:token.End])
	}
	fmt.Println(skipped.MarkupBytes)
	// Output: echo|$title|;|4
}

func TestTokens(t *testing.T) {
	for source, want := range map[string]string{
		`<?PHP \A\b::c($d?->e)`:               `\A\b|::|c|(|$d|?->|e|)`,
		`<?php 1.5 + .5 . 0x1F`:               `1.5|+|.5|.|0x1F`,
		`<?php 'a\'b' "c\\" d`:                `'a\'b'|"c\\"|d`,
		"<?php a # b\rc // d ?> e <? f":       `a|c|?>|f`,
		`<?php #[A] /* b */ c`:                `#|[|A|]|c`,
		"<?php <<<'A'\n AB ?>\n  A; b":        "<<<'A'\n AB ?>\n  A|;|b",
		`<?xml a ?><?php b === c = d => e`:    `b|===|c|=|d|=>|e`,
		`<?php a ?? b && c ? -1 : d << 2 'x\`: `a|??|b|&&|c|?|-|1|:|d|<|<|2|'x\`,
	} {
		tokens, _ := phplex.Append(nil, []byte(source))
		var got []string
		for _, token := range tokens {
			got = append(got, source[token.Start:token.End])
		}
		if strings.Join(got, "|") != want {
			t.Errorf("%q gives %q, want %s", source, got, want)
		}
	}
}

func TestKindsOfString(t *testing.T) {
	for source, want := range map[string]phplex.Kind{
		`'$a'`: phplex.String, `"\$a $"`: phplex.String, `"$a"`: phplex.Template, "`a`": phplex.Opaque, `"a`: phplex.Opaque,
	} {
		if tokens, _ := phplex.Append(nil, []byte("<?php "+source)); len(tokens) != 1 || tokens[0].Kind != want {
			t.Errorf("%s gives %v, want kind %d", source, tokens, want)
		}
	}
}

func TestSkipped(t *testing.T) {
	_, got := phplex.Append(nil, []byte(`ab<?php /** c */ /* d */ ?>e`))
	if want := (phplex.Skipped{MarkupBytes: 3, DocCommentBytes: 8}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func FuzzTokensAreInOrder(f *testing.F) {
	f.Add([]byte("<?php $a = <<<A\nb\nA . \"c$d\" ?> e <?= 1.; /** f"))
	f.Fuzz(func(t *testing.T, source []byte) {
		tokens, _ := phplex.Append(nil, source)
		var end uint32
		for _, token := range tokens {
			if token.Kind == 0 || token.Start < end || token.End <= token.Start || int(token.End) > len(source) {
				t.Fatalf("token %+v after %d in %q", token, end, source)
			}
			end = token.End
		}
	})
}
