package sed

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/config/source"
)

const input = "[a]\n;size = 128\npath=/x|y\n[b]\n;size = 64\n"

var cases = []struct {
	script   string
	extended bool
	want     string
}{
	{`s/size = 128/size = 256/`, false, "[a]\n;size = 256\npath=/x|y\n[b]\n;size = 64\n"},
	{`s/^;\?\(size\) *=.*/\1=1/`, false, "[a]\nsize=1\npath=/x|y\n[b]\nsize=1\n"},
	{`s/^;?(size)\s*=\s*[0-9]{3}$/\1=&/`, true, "[a]\nsize=;size = 128\npath=/x|y\n[b]\n;size = 64\n"},
	{`s|/x\|y|/z|;/^;/d`, false, "[a]\npath=/z\n[b]\n"},
	{`/^\[b\]/,$ s/^;//`, false, "[a]\n;size = 128\npath=/x|y\n[b]\nsize = 64\n"},
	{`0,/size/{s/;//}`, false, "[a]\nsize = 128\npath=/x|y\n[b]\n;size = 64\n"},
	{`/size/!d;s/[[:space:]]//2`, false, ";size =128\n;size =64\n"},
	{`/\[a\]/a x=1\ny=2`, false, "[a]\nx=1\ny=2\n;size = 128\npath=/x|y\n[b]\n;size = 64\n"},
	{"/SIZE/Ic\\\nsize=1", false, "[a]\nsize=1\npath=/x|y\n[b]\nsize=1\n"},
	{`2,$c gone`, false, "[a]\ngone\n"},
	{`1i\top`, false, "top\n" + input},
	{`s/(size)+/x/;s/[]a[]/_/g;4,5d`, false, "___\n;size = 128\np_th=/x|y\n"},
}

func TestScripts(t *testing.T) {
	for _, c := range cases {
		script, err := Parse(source.Literal(c.script), c.extended)
		if err != nil {
			t.Fatalf("%s: %v", c.script, err)
		}
		if got, _, err := script.Apply(source.Literal(input), false); err != nil || got.String() != c.want {
			t.Errorf("%s: got %q, %v, want %q", c.script, got, err, c.want)
		}
	}
}

func TestGNUSedAgrees(t *testing.T) {
	if version, err := exec.Command("sed", "--version").Output(); err != nil || !strings.Contains(string(version), "(GNU sed)") {
		t.Skip("GNU sed is not installed")
	}
	for _, c := range cases {
		command := exec.Command("sed", map[bool]string{false: "-e", true: "-Ee"}[c.extended], c.script)
		command.Stdin = strings.NewReader(input)
		if got, err := command.Output(); err != nil || string(got) != c.want {
			t.Errorf("%s: GNU sed gives %q, %v, want %q", c.script, got, err, c.want)
		}
	}
}

func TestWhatIsNotFollowedIsAnError(t *testing.T) {
	for _, script := range []string{`y/a/b/`, `s/a/b`, `N;P;D`, `/a/{p`, `s/\(a\)\1/b/`, `s/a/b/w file`} {
		if _, err := Parse(source.Literal(script), false); err == nil {
			t.Errorf("%s was accepted", script)
		}
	}
}

func TestCommandAnswersForTheStockLineThatItChanges(t *testing.T) {
	file := &source.File{Content: `s/^;size = 64/size = 1/;s/^;//;s/none/x/`}
	script, _ := Parse(file.Text(), false)
	_, effects, _ := script.Apply(source.Literal(input), false)
	if len(effects) != 3 || len(effects[2].Lines) != 0 || effects[1].Lines[0].Place().Span.Start != strings.Index(file.Content, "s/^;//") {
		t.Errorf("got %v", effects)
	}
}

func FuzzScript(f *testing.F) {
	for _, c := range cases {
		f.Add(c.script, c.extended, input)
	}
	f.Fuzz(func(t *testing.T, text string, extended bool, input string) {
		script, err := Parse((&source.File{Content: text}).Text(), extended)
		if err != nil {
			return
		}
		if output, _, _ := script.Apply(source.Literal(input), false); output.Len() > maxOutput+len(input) {
			t.Errorf("the output has %d bytes", output.Len())
		}
	})
}
