package defines

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/testkit/realphp"
)

// runnable is code whose constants are all known, with those constants as NAME=text.
var runnable = map[string]string{
	`define('A', 120); DEFINE ( "B" , 0.7 ) ; \define('C', 'x',);`:                   "A=120 B=0.7 C=x",
	`const A = 2 * (60 + 1), B = A / 4 - -1; define('C', A % 50 . 's');`:             "A=122 B=31.5 C=22s",
	`define('A', 0x10); define('B', 010); define('C', 1_000); define('D', 1e2);`:     "A=16 B=8 C=1000 D=100",
	`define('A', TRUE); define('B', false); define('C', null); define('D', '2'*3);`:  "A=1 B= C= D=6",
	`define('A', 'it\'s\n'); define('B', "\"\$x"); define('C' . 'D', 1);`:            `A=it's\n B="$x CD=1`,
	"// define('A', 1);\r\n# define('B', 1);\n/* define('C', 1); */ define('D', 1);": "D=1",
	`$s = "define('A', 1);"; $t = 'define("B", 1);'; define('C', /* 2 */ 3);`:        "C=3",
	"$s = <<<'EOT'\n  define('A', 1); EOT\n  EOTX '\n  EOT;\ndefine('B', 1);":        "B=1",
	`// a comment ends at ?> define('A', 1); <?php define('B', 1) ?>`:                "B=1",
	`class K { const A = 1; static function define($a, $b) {} } K::define('B', 1);`:  "",
	`namespace N; define('A', 1); @define('A', 2);`:                                  "A=1",
	`if (!defined('A')) { define('A', 1); } defined('B') or define('B', 2);`:         "A=1 B=2",
}

func summary(constants []Constant) string {
	var parts []string
	for _, c := range constants {
		if c.Value.Kind == Unknown {
			c.Value.Text = "?"
		}
		parts = append(parts, c.Name+"="+c.Value.Text)
	}
	return strings.Join(parts, " ")
}

func TestKnownValues(t *testing.T) {
	for code, want := range runnable {
		if got := summary(Parse([]byte("<?php " + code))); got != want {
			t.Errorf("%s\ngot %s, want %s", code, got, want)
		}
	}
}

func TestRealPHPAgrees(t *testing.T) {
	const report = `<?php ob_clean(); foreach (get_defined_constants(true)['user'] ?? [] as $name => $value) echo "$name=$value ";`
	for code, want := range runnable {
		php := exec.CommandContext(t.Context(), realphp.Path(t, realphp.CLI), "-n", "-d", "auto_prepend_file=", "-r",
			`ob_start(); eval($argv[1]); eval('?>' . $argv[2]);`, code, report)
		if out, err := php.Output(); err != nil || strings.TrimSpace(string(out)) != want {
			t.Errorf("%s\nPHP has %s (%v), want %s", code, out, err, want)
		}
	}
}

func TestUnknownValues(t *testing.T) {
	for _, value := range []string{
		`getenv('X')`, `$x`, `"$x"`, `1 ? 2 : 3`, `OTHER`, `1 / 0`, `'x' * 2`, `(int) '5'`, `[1, 2]`, `2 ** 3`, `f(1, g(2)) + 1`,
		strings.Repeat("(", 100) + "1" + strings.Repeat(")", 100),
	} {
		if got := summary(Parse([]byte(`<?php define('A', ` + value + `); define('B', 1);`))); got != "A=? B=1" {
			t.Errorf("%s: got %s", value, got)
		}
	}
	if got := summary(Parse([]byte(`<?php if ($live) define('A', 1); else define('A', 2);`))); got != "A=?" {
		t.Errorf("branches: got %s", got)
	}
}

func ExampleParse() {
	source := []byte("<?php\ndefine('APC_CACHE_WRITE_TIMEOUT', 5 * 60);\n")
	for _, c := range Parse(source) {
		fmt.Printf("%d:%d: %s is %s, written as %s\n", c.Line, c.Column, c.Name, c.Value.Text, source[c.Start:c.End])
	}
	// Output: 2:35: APC_CACHE_WRITE_TIMEOUT is 300, written as 5 * 60
}

func FuzzParse(f *testing.F) {
	for code := range runnable {
		f.Add("<?php " + code)
	}
	f.Fuzz(func(t *testing.T, source string) {
		for _, c := range Parse([]byte(source)) {
			if c.Start > c.End || c.End > len(source) {
				t.Fatalf("%+v lies outside the source", c)
			}
			before := source[:c.Start]
			if c.Line != 1+strings.Count(before, "\n") || c.Column != c.Start-strings.LastIndexByte(before, '\n') {
				t.Fatalf("%+v has the wrong position", c)
			}
		}
	})
}
