package ini

import (
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func pieces(t *rapid.T, label string, from ...string) string {
	return strings.Join(rapid.SliceOf(rapid.SampledFrom(from)).Draw(t, label), "")
}

// printed joins the text of the nodes.
func printed(f *File) string {
	var out strings.Builder
	for _, node := range f.Nodes {
		out.WriteString(f.Text(node.Span))
	}
	return out.String()
}

func TestTreeRoundTrips(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		source := pieces(t, "source", "a.b", "=", "a.c = ", " ", "\t", "\n", "\r", ";", `"`, "'", "${", "}", "[", "]", "(", "on", "$", `\`, "{{ x }}", "{% if %}", byteOrderMark)
		options := Options{PHP: rapid.SampledFrom([]int{506, 704, 802, 803}).Draw(t, "php"), Template: rapid.Bool().Draw(t, "template")}
		if got := printed(Parse(source, rapid.SampledFrom([]Dialect{PHP, Pool}).Draw(t, "dialect"), options)); got != source {
			t.Fatalf("%q prints as %q", source, got)
		}
	})
}

func TestEditChangesOnlyItsValue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		before := "; note\r\na.a=1\r\na.b" + rapid.SampledFrom([]string{"=", " = ", "\t=\t"}).Draw(t, "equals")
		old := rapid.SampledFrom([]string{"1", "On", `"x y"`, "'x'", "1|2", "${X}M"}).Draw(t, "old")
		after := rapid.SampledFrom([]string{"", "\n", " ; why\na.c=3\n"}).Draw(t, "after")
		stored := pieces(t, "stored", "1", "on", "E_ALL", " ", ";", `"`, "'", `\`, "${X}", "$", "\n", "(", "=", "é")
		options := Options{PHP: rapid.SampledFrom([]int{506, 704, 802, 803}).Draw(t, "php")}
		file := Parse(before+old+after, PHP, options)
		edit, err := file.SetValue(&file.Nodes[3], stored)
		if err != nil {
			t.Fatal(err)
		}
		edited, err := Apply(file.Source, edit)
		if err != nil || edited != before+edit.Text+after {
			t.Fatalf("got %q, %v", edited, err)
		}
		if got, _ := Parse(edited, PHP, options).Nodes[3].Value.Eval(nil); got != stored {
			t.Fatalf("%q stores %q", edited, got)
		}
	})
}

// checkPlaces fails, by a panic, if any span lies outside the source.
func checkPlaces(f *File) {
	nodes := f.Nodes
	for _, fault := range f.Faults {
		f.Text(fault.Span)
		f.Position(fault.Span.Start)
		nodes = append(nodes, fault.Lost...)
	}
	for _, node := range nodes {
		_ = f.Text(node.Span) + f.Text(node.NameSpan) + f.Text(node.Value.Span)
		node.Value.Eval(nil)
	}
}

func fuzzDialect(f *testing.F, dialect Dialect, seed string) {
	f.Add(seed, uint8(2))
	f.Add(seed, uint8(7))
	f.Fuzz(func(t *testing.T, source string, mode uint8) {
		file := Parse(source, dialect, Options{PHP: []int{506, 704, 802, 803}[mode%4], Template: mode&4 != 0})
		checkPlaces(file)
		if (dialect == PHP || dialect == Pool) && printed(file) != source {
			t.Fatalf("prints as %q", printed(file))
		}
	})
}

func FuzzPHP(f *testing.F) {
	fuzzDialect(f, PHP, "[s]\na.b[c] = \"${D:-e}\" 'f' | ~(1) ; g\n{% if a %}h={{ i }}{% endif %}\n")
}

func FuzzPool(f *testing.F) {
	fuzzDialect(f, Pool, "[www]\nphp_value[a.b] = \"$pool\"\n# c\nenv[{{ d }}]=${E}")
}

func FuzzApache(f *testing.F) {
	fuzzDialect(f, Htaccess, "<IfModule a>\nphp_value a.b \\\n'c'\n</IfModule>\nphp_flag {{ d }} on")
}

func FuzzNginx(f *testing.F) {
	fuzzDialect(f, Nginx, "a { set $v 'a.b=1'; fastcgi_param PHP_VALUE \"${v}\\nc.d=$e;f.g=1\"; } # h")
}

func FuzzDockerfile(f *testing.F) {
	f.Add(dockerfile)
	f.Fuzz(func(_ *testing.T, source string) {
		for _, image := range ParseDockerfile(source, Options{}) {
			for _, file := range image.Files {
				if file.File != nil {
					checkPlaces(file.File)
				}
			}
		}
	})
}
