package dockerfile

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/config/source"
)

func parse(content string) File { return Parse((&source.File{Content: content}).Text()) }

func describe(file File) string {
	var lines []string
	for _, in := range file.Instructions {
		line := fmt.Sprintf("%d %s %s", in.Place.Line(), in.Keyword, in.Arguments)
		for _, d := range in.Documents {
			line += fmt.Sprintf(" [%s %v %q]", d.Name, d.Quoted, d.Body)
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "; ")
}

var cases = map[string]string{
	"\ufefffrom a\r\nRUN b \\  \r\n  # comment\r\n\r\n  c\r\n": "1 FROM a; 2 RUN b   c",
	"# escape=`\nRUN a `\n b\nCOPY --link c:\\ d":              `2 RUN a  b; 4 COPY c:\ d`,
	"RUN cat << EOF\n# kept\nEOF\nUSER a":                      `1 RUN cat << EOF [EOF false "# kept\n"]; 4 USER a`,
	"COPY <<-'A' <<\"B.ini\" /d/\n\ta\n\tA\nB.ini":             `1 COPY <<-'A' <<"B.ini" /d/ [A true "\ta\n"] [B.ini true ""]`,
	"RUN echo $((1<<N)) '<<N' <<<N\nN":                         "1 RUN echo $((1<<N)) '<<N' <<<N; 2 N ",
	"RUN cat <<NEVER\nUSER a":                                  "1 RUN cat <<NEVER; 2 USER a",
}

func TestParse(t *testing.T) {
	for content, want := range cases {
		if got := describe(parse(content)); got != want {
			t.Errorf("%q:\n got %s\nwant %s", content, got, want)
		}
	}
}

func TestListKeepsPlaces(t *testing.T) {
	const content = `CMD ["a \"b\"", "", "1G"]`
	words, isList := parse(content).Instructions[0].List()
	if !isList || !slices.Equal(source.Strings(words), []string{`a "b"`, "", "1G"}) || words[2].Place().Span.Start != strings.Index(content, "1G") {
		t.Errorf("got %v", words)
	}
	if _, isList := parse("RUN [ -f a ]").Instructions[0].List(); isList {
		t.Error("a test was taken for a list")
	}
}

func TestIgnore(t *testing.T) {
	ignore := ParseIgnore("# comment\n/docker\n!docker/php/*.ini\n**/*dev*\n*.conf\n")
	for name, want := range map[string]bool{
		"docker/a.sh": true, "docker/php/a.ini": false, "docker/php/dev.ini": true, "a.conf": true, "etc/a.conf": false, "dockerfile": false,
	} {
		if ignore.Excludes(name) != want {
			t.Errorf("%s: want %v", name, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for content := range cases {
		f.Add(content)
	}
	f.Add(`CMD ["a\u00e9\n", "b"]`)
	f.Fuzz(func(t *testing.T, content string) {
		ParseIgnore(content).Excludes("a/b")
		for _, in := range parse(content).Instructions {
			in.List()
			if in.Place.File == nil || in.Place.Span.End > len(content) {
				t.Errorf("%s has no place in the file", in.Keyword)
			}
		}
	})
}
