package directives

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/testkit/realphp"
)

// runWithCaches runs code in a PHP that has OPcache and APCu and no other settings.
func runWithCaches(t *testing.T, build realphp.Build, code, input string) []byte {
	path := filepath.Join(t.TempDir(), "php.ini")
	if err := os.WriteFile(path, []byte(build.Load("opcache", "apcu", "json")), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(build.CLI, "-c", path, "-r", code)
	cmd.Env, cmd.Stdin = []string{"PHP_INI_SCAN_DIR="}, strings.NewReader(input)
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %.200s", err, out)
	}
	return out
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
	// opcache.revalidate_freq is a quantity with no limits, which a script may set.
	const code = `foreach (file("php://stdin", FILE_IGNORE_NEW_LINES) as $text) {
		@ini_set("opcache.revalidate_freq", $text);
		echo opcache_get_configuration()["directives"]["opcache.revalidate_freq"], "\n";
	}`
	realphp.Each(t, func(t *testing.T, build realphp.Build) {
		results := strings.Fields(string(runWithCaches(t, build, code, strings.Join(texts, "\n"))))
		if len(results) != len(texts) {
			t.Fatalf("%d results for %d texts", len(results), len(texts))
		}
		for i, text := range texts {
			if got := quantity(text, MustParseVersion(build.Version)); fmt.Sprint(got) != results[i] {
				t.Errorf("%q: got %d, PHP has %s", text, got, results[i])
			}
		}
	})
}

func TestCatalogueAgainstRealPHP(t *testing.T) {
	const code = `echo json_encode(["php" => PHP_MAJOR_VERSION . "." . PHP_MINOR_VERSION . "." . PHP_RELEASE_VERSION,
		"apcu" => phpversion("apcu"), "all" => ini_get_all()]);`
	const anywhere = 7 // PHP_INI_ALL
	realphp.Each(t, func(t *testing.T, build realphp.Build) {
		var real struct {
			PHP, APCu string
			All       map[string]struct {
				Value  string `json:"global_value"`
				Access int
			}
		}
		if err := json.Unmarshal(runWithCaches(t, build, code, ""), &real); err != nil {
			t.Fatal(err)
		}
		target := Target{PHP: MustParseVersion(real.PHP), APCu: MustParseVersion(real.APCu)}
		for name, has := range real.All {
			d, ok := Lookup(name, target)
			if IsCacheName(name) && (!ok || d.Default != has.Value || (d.Scope == ScopeAll) != (has.Access == anywhere)) {
				t.Errorf("%s: PHP has %+v, the catalogue %+v", name, has, d)
			}
		}
		for _, d := range For(target) {
			if _, has := real.All[d.Name]; !has && d.Build != "Windows" {
				t.Errorf("%s is in the catalogue, and not in PHP", d.Name)
			}
		}
	})
}
