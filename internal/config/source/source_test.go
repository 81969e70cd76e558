package source

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/apctune/apctune/directives"
)

func TestEachByteKeepsItsPlace(t *testing.T) {
	file := &File{Content: "abcdefghijklmnopqrstuvwxyz"}
	rapid.Check(t, func(t *rapid.T) {
		cutOf := func(text Text) Text {
			start := rapid.IntRange(0, text.Len()).Draw(t, "start")
			return text.Slice(start, rapid.IntRange(start, text.Len()).Draw(t, "end"))
		}
		text := cutOf(Join(cutOf(file.Text()), Literal("--"), cutOf(file.Text()), cutOf(file.Text())))
		for i, c := range text.String() {
			place := text.Slice(i, i+1).Place()
			if c != '-' && place.Span.Start != int(c-'a') || c == '-' && place.File != nil {
				t.Fatalf("%c of %q is at %v", c, text, place.Span)
			}
		}
	})
}

func TestVariantOf(t *testing.T) {
	for label, want := range map[string]string{
		"images/7.1.4/cache.ini": "", "zabbix/7.0/php.ini": "7.0?", "etc/php84/conf.d/a.ini": "8.4", "8.2/fpm/php.ini": "8.2 fpm",
		"php-8.3.1/prod.ini": "8.3 production", "7.0.3/php81/a.ini": "8.1", "docker/octane/dev/php.ini": "worker development", "php590.ini": "",
	} {
		var got []string
		for _, clue := range VariantOf(label).Clues("") {
			if clue.Certainty == directives.Guessed {
				clue.Value += "?"
			}
			got = append(got, clue.Value)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %q, want %q", label, got, want)
		}
	}
}

func TestMentionsAreFoundInAnyCaseEncodingAndPosition(t *testing.T) {
	dir := t.TempDir()
	for name, content := range map[string]string{
		"upper": "PHP_OPCACHE_JIT=1", "utf16": "\xff\xfea\x00p\x00c\x00.\x00t\x00", "across": strings.Repeat(" ", 128<<10-3) + "opcache",
		"x-binary": strings.Repeat("\x01", 99) + "opcache", "x-other": "a cache of apples",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	t.Chdir(dir)
	tree := NewTree(nil)
	if err := tree.Search(nil, nil); err != nil || strings.Join(tree.Mentioning, " ") != "across upper utf16" {
		t.Errorf("got %q, %v", tree.Mentioning, err)
	}
}

func TestTheFastSearchFindsWhatAPlainOneDoes(t *testing.T) {
	pieces := []string{"opc", "OPCACHE", "ache", "a", "Pc", ".", "u", "xc", "realpath", "_cache", "mysqlnd_q", "c", " ", "help"}
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOf(rapid.SampledFrom(pieces)).Draw(t, "pieces"), "")
		want := false
		for _, w := range cacheWords {
			want = want || strings.Contains(strings.ToLower(text), w.word)
		}
		if MentionsCache([]byte(text)) != want {
			t.Fatalf("%q: want %v", text, want)
		}
	})
}
