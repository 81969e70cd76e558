package directives

import (
	"encoding/hex"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/testkit/realphp"
)

var inputs = flag.Int("inputs", 2000, "generated files to compare with real PHP")

// generate strings together lines that are nearly right, from the pieces that the scanner tells apart.
func generate(random *rand.Rand, name string) string {
	pieces := []string{
		" ", " ", "\t", "\n", "\r\n", "\r", ";", "; c", "#", "=", `"`, `"`, "'", `"a b"`, "'a b'", "''", `\`, `\\`, `\"`, "$", `\$`, "${", "}", "{",
		"${X}", "${NOPE}", "${X:-d}", "${ X }", "[", "]", "(", ")", "|", "&", "^", "~", "!", "on", "Off", "none", "no", "null", "TRUE", "yes",
		"E_ALL", "E_NOTICE", "PHP_INT_MAX", "0", "1", "-7", "010", "1.5", "128M", "4294967297", "x", "/a/b", "é", "\xa0", "\x00", ",", ":", "%", "*",
	}
	var text strings.Builder
	for line := range 1 + random.IntN(4) {
		switch random.IntN(12) {
		case 0:
		case 1:
			text.WriteString([]string{"[s]", "[", "[PATH=/a]", " [s]", "#", "\xef\xbb\xbf"}[random.IntN(6)])
		default:
			fmt.Fprintf(&text, "%s%d%s", name, line, []string{"=", "=", " = ", "\t=\t"}[random.IntN(4)])
		}
		for range random.IntN(5) {
			text.WriteString(pieces[random.IntN(len(pieces))])
		}
		if random.IntN(8) > 0 {
			text.WriteString("\n")
		}
	}
	return text.String()
}

// TestAgainstRealPHP has PHP load generated files as its conf.d, and compares the stored strings and syntax errors.
func TestAgainstRealPHP(t *testing.T) { realphp.Each(t, compareGeneratedFiles) }

func compareGeneratedFiles(t *testing.T, build realphp.Build) {
	const batch = 2000
	for first := 0; first < *inputs; first += batch {
		dir, texts := t.TempDir(), make([]string, batch)
		for i := range texts {
			texts[i] = generate(rand.New(rand.NewPCG(1, uint64(first+i))), fmt.Sprintf("apc.f%d_", i))
			if err := os.WriteFile(filepath.Join(dir, fmt.Sprintf("f%d.ini", i)), []byte(texts[i]), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		stored, messages := loadInPHP(t, build.CLI, dir, batch)
		for i, text := range texts {
			got, faulty := storedBy(text, build.Version, map[string]string{"X": "7"})
			want := map[string]string{}
			for line := range 4 {
				name := fmt.Sprintf("apc.f%d_%d", i, line)
				if value, ok := stored[name]; ok {
					want[name] = value
				}
			}
			maps.DeleteFunc(got, func(name, _ string) bool { return len(name) != len(fmt.Sprintf("apc.f%d_0", i)) })
			wantFault := strings.Contains(messages, fmt.Sprintf("/f%d.ini on line", i))
			if !maps.Equal(got, want) || faulty != wantFault {
				t.Errorf("%q:\n got %q, error %t\n PHP %q, error %t", text, got, faulty, want, wantFault)
			}
		}
	}
}

func loadInPHP(t *testing.T, program, dir string, files int) (stored map[string]string, messages string) {
	script := `for ($i = 0; $i < 4 * $argv[1]; $i++) {
		$name = "apc.f" . intdiv($i, 4) . "_" . $i % 4;
		if (is_string($value = get_cfg_var($name))) echo $name, "=", bin2hex($value), "\n";
	}`
	cmd := exec.Command(program, "-c", os.DevNull, "-r", script, fmt.Sprint(files))
	var stderr strings.Builder
	cmd.Env, cmd.Stderr = []string{"PHP_INI_SCAN_DIR=" + dir, "X=7"}, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err, stderr.String())
	}
	stored = map[string]string{}
	for line := range strings.FieldsSeq(string(out)) {
		name, encoded, _ := strings.Cut(line, "=")
		value, err := hex.DecodeString(encoded)
		if err != nil {
			t.Fatal(line, err)
		}
		stored[name] = string(value)
	}
	return stored, stderr.String()
}

func storedBy(text, version string, vars map[string]string) (stored map[string]string, syntaxError bool) {
	target := Target{PHP: MustParseVersion(version), Vars: vars}
	source := &Source{Path: "php.ini", Layer: LayerMainFile, File: ini.Parse(text, ini.PHP, target.Syntax())}
	config := Resolve(Input{Target: target, Sources: []*Source{source}})
	stored = map[string]string{}
	for _, name := range config.Global.Own() {
		a := config.Global.Winner(name)
		if IsCacheName(name) && !a.Array {
			stored[name] = a.Raw
		}
	}
	for _, fault := range config.Faults {
		syntaxError = syntaxError || fault.Kind == ini.SyntaxError
	}
	return stored, syntaxError
}

// TestRecordedInputs needs no PHP: the fixtures hold what PHP 8.2 made of each input.
func TestRecordedInputs(t *testing.T) {
	read := func(path string) string {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return string(content)
	}
	check := func(record, input string, vars map[string]string) {
		want := struct {
			Input     string
			Values    map[string]string
			ErrorLine *int `json:"syntax_error_line"`
		}{Input: input}
		if err := json.Unmarshal([]byte(record), &want); err != nil {
			t.Fatal(err)
		}
		if got, faulty := storedBy(want.Input, "8.2", vars); !maps.Equal(got, want.Values) || faulty != (want.ErrorLine != nil) {
			t.Errorf("%q: got %q, error %t; want %s", want.Input, got, faulty, record)
		}
	}
	paths, _ := filepath.Glob("../fixtures/ini/*.expected.json")
	if len(paths) == 0 {
		t.Fatal("no fixtures")
	}
	for _, path := range paths {
		check(read(path), read(strings.TrimSuffix(path, "expected.json")+"ini"), nil)
	}
	for probe := range strings.Lines(read("../fixtures/ini/scanner-probes.jsonl")) {
		check(probe, "", map[string]string{"X": "7", "EMPTY": "", "OFF": "off", "CONST": "E_ALL"})
	}
}
