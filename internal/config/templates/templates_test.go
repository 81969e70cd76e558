package templates

import (
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/config/source"
)

func lookup(name string) (source.Text, bool) {
	value, ok := map[string]string{"size": "256", "a.b": "7", "on": "true", "off": "no", "other": "{{ size }}M", "loop": "{{ loop }}{{ loop }}"}[name]
	return source.Literal(value), ok
}

func textOf(content string) source.Text { return (&source.File{Content: content}).Text() }

// A "?" stands for a result that is not known.
var renderings = map[string]string{
	`{{ size }} {{ a.b }} {{ a['b'] }} {{ other }}`:                      "256 7 7 256M",
	`{{ x | default('1G') }} {{ size | d(1) }} {{ x or 5 }}`:             "1G 256 5",
	`{{ lookup('env', 'X') | default(3, true) | int }}`:                  "3",
	`{{ '1' if on else '0' }} {{ off | ternary(1, 0) }}`:                 "1 0",
	`{% if off %}1{% elif size == 256 %}2{% else %}3{% endif %}{# no #}`: "2",
	`{{ getenv "X" "64" }} {{ .Env.size }} {{ default "2" .x | quote }}`: `64 256 "2"`,
	`{{- if not .on }}1{{ else }}0{{ end -}}`:                            "0",
	`<%= @size %> <%= node['a'][:b] %> <%= ENV['X'] || 4 %>`:             "256 7 4",
	"{% if on %}\na\n{% else %}\nb\n{% endif %}\n":                       "b\na\n",
	"{% if off %}\na={{ off }}\nb=0\n{% endif %}":                        ";a=no\nb=0\n",
	"{{ with .a }}\n{{ .b }}\n{{ end }}\n{{ .size }}":                    "7\n256",
	`{{ x }}`:                                "?",
	`{{ size * 2 }}`:                         "?",
	`{{ size | regex_replace('2') }}`:        "?",
	`{{ '1G' | int }}`:                       "?",
	`{% if x %}1{% else %}0{% endif %}`:      "?",
	`{{ loop }}`:                             "?",
	`{{ ` + strings.Repeat("(", 99) + `1 }}`: "?",
}

func TestRender(t *testing.T) {
	for template, want := range renderings {
		rendered := Render(textOf(template), lookup)
		got := rendered.String()
		if !rendered.Known() {
			got = "?"
		}
		if got != want {
			t.Errorf("%s: got %.80q, want %q", template, got, want)
		}
	}
}

func TestEnvsubst(t *testing.T) {
	if got := Envsubst(textOf("$size ${size:-1} ${X:-2} ${X-3}"), lookup); got.String() != "256 256 2 3" || !got.Known() {
		t.Errorf("got %q", got)
	}
	if Envsubst(textOf("${X}"), lookup).Known() {
		t.Error("a variable that is not set is known")
	}
}

func FuzzRender(f *testing.F) {
	for template := range renderings {
		f.Add(template)
	}
	f.Fuzz(func(t *testing.T, template string) {
		for place := range Envsubst(Render(textOf(template), lookup), lookup).Places() {
			if place.Span.Start > place.Span.End || place.Span.End > len(template) {
				t.Errorf("%v is outside the template", place.Span)
			}
		}
	})
}
