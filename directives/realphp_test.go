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
func TestAgainstRealPHP(t *testing.T) {
	program := realphp.Path(t, realphp.CLI)
	const batch = 2000
	for first := 0; first < *inputs; first += batch {
		dir, texts := t.TempDir(), make([]string, batch)
		for i := range texts {
			texts[i] = generate(rand.New(rand.NewPCG(1, uint64(first+i))), fmt.Sprintf("apc.f%d_", i))
			if err := os.WriteFile(filepath.Join(dir, fmt.Sprintf("f%d.ini", i)), []byte(texts[i]), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		stored, messages := loadInPHP(t, program, dir, batch)
		for i, text := range texts {
			got, faulty := storedBy(text, map[string]string{"X": "7"})
			want := map[string]string{}
			for line := range 4 {
				name := fmt.Sprintf("apc.f%d_%d", i, line)
				if value, ok := stored[name]; ok {
					want[name] = value
				}
			}
			maps.DeleteFunc(got, func(name, _ string) bool { return len(name) != len(fmt.Sprintf("apc.f%d_0", i)) })
			if wantFault := strings.Contains(messages, fmt.Sprintf("/f%d.ini on line", i)); !maps.Equal(got, want) || faulty != wantFault {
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

func storedBy(text string, vars map[string]string) (stored map[string]string, syntaxError bool) {
	source := &Source{Path: "php.ini", Layer: LayerMainFile, File: ini.Parse(text, ini.PHP, ini.Options{})}
	config := Resolve(Input{Target: Target{Vars: vars}, Sources: []*Source{source}})
	stored = map[string]string{}
	for _, name := range config.Global.Own() {
		if a := config.Global.Winner(name); IsCacheName(name) && !a.Array {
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
		if got, faulty := storedBy(want.Input, vars); !maps.Equal(got, want.Values) || faulty != (want.ErrorLine != nil) {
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

func TestQuantitiesAgainstRealPHP(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	pieces := []string{"0", "1", "8", "64", "99999999999", "0x", "0o", "0b", "F", "-", "+", " ", ".", ",", "k", "M", "G", "B"}
	texts := make([]string, *inputs)
	for i := range texts {
		for range 1 + random.IntN(4) {
			texts[i] += pieces[random.IntN(len(pieces))]
		}
	}
	cmd := exec.Command(realphp.Path(t, realphp.CLI), "-n", "-r", `foreach (file("php://stdin", FILE_IGNORE_NEW_LINES) as $s) echo @ini_parse_quantity($s), "\n";`)
	cmd.Stdin = strings.NewReader(strings.Join(texts, "\n"))
	out, err := cmd.Output()
	results := strings.Fields(string(out))
	if err != nil || len(results) != len(texts) {
		t.Fatal(err, len(results))
	}
	for i, text := range texts {
		if got := quantity(text, MustParseVersion("8.2")); fmt.Sprint(got) != results[i] {
			t.Errorf("%q: got %d, PHP has %s", text, got, results[i])
		}
	}
}

func TestCatalogueAgainstRealPHP(t *testing.T) {
	out, err := exec.Command(realphp.Path(t, realphp.CLI), "-n", "-dzend_extension=opcache", "-dextension=apcu", "-r", "echo json_encode(ini_get_all());").Output()
	var all map[string]struct {
		Value  string `json:"global_value"`
		Access int
	}
	if err != nil || json.Unmarshal(out, &all) != nil {
		t.Fatalf("%v: %.200s", err, out)
	}
	for name, real := range all {
		d, ok := Lookup(name, php("8.2"))
		if IsCacheName(name) && (!ok || d.Default != real.Value || (d.Scope == ScopeAll) != (real.Access == 7)) {
			t.Errorf("%s: PHP has %+v, the catalogue %+v", name, real, d)
		}
	}
}
