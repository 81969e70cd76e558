package neighbours

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/internal/testkit/realphp"
)

// deployTree makes a site with every kind of symlink, and gives its document root.
func deployTree(t *testing.T) string {
	root := fpmtest.Docroot(t, map[string]string{
		"releases/1/index.php": "", "releases/1/lib/deep/a.php": "", "releases/1/lib/café au lait.inc": "", "releases/1/logo.png": "",
		"volumes/2/config.php": "", "volumes/2/plugins/b.php": "",
	})
	for link, target := range map[string]string{
		"current":                 "releases/1",
		"common":                  root + "/volumes/2/",
		"releases/1/plugins":      "../../common/plugins",
		"releases/1/config.php":   root + "/common/plugins/../config.php",
		"releases/1/alias.php":    "./config.php",
		"releases/1/same":         "lib",
		"releases/1/lib/up":       "..",
		"releases/1/loop.php":     "loop.php",
		"releases/1/dangling.php": "nowhere.php",
	} {
		if err := os.Symlink(target, filepath.Join(root, link)); err != nil {
			t.Skipf("no symlinks here: %v", err)
		}
	}
	return root + "/current"
}

func readTree(t *testing.T, docroot string) *Tree {
	tree, err := ReadTree(t.Context(), docroot)
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

func TestReadTreeFollowsLinksButNotLoops(t *testing.T) {
	docroot := deployTree(t)
	got := strings.ReplaceAll(strings.Join(readTree(t, docroot).scripts, ","), docroot+"/", "")
	want := "alias.php,config.php,index.php,lib/café au lait.inc,lib/deep/a.php,plugins/b.php,same/café au lait.inc,same/deep/a.php"
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// phpCacheSize runs code with the scripts in $paths, and gives realpath_cache_size() at the end.
func phpCacheSize(t *testing.T, scripts []string, code string, settings ...string) int64 {
	t.Helper()
	args := []string{"-n"}
	for _, setting := range settings {
		args = append(args, "-d", setting)
	}
	args = append(args, "-r", `$paths = array_slice($argv, 1); clearstatcache(true); `+code+` echo realpath_cache_size();`)
	out, err := exec.CommandContext(t.Context(), realphp.Path(t, realphp.CLI), append(args, scripts...)...).Output()
	size, _ := strconv.ParseInt(string(out), 10, 64)
	if err != nil || size == 0 {
		t.Fatalf("%v: %s", err, out)
	}
	return size
}

func TestBytesEqualRealPHP(t *testing.T) {
	tree := readTree(t, deployTree(t))
	for _, size := range []string{"4096K", "1500", "700"} {
		values, _ := directives.Defaults(directives.Target{}).With(realpathSize, size)
		f, err := Realpath(t.Context(), RealpathInput{Tree: tree, Current: values, Candidates: []directives.Values{values}, Workers: 1})
		want := phpCacheSize(t, tree.scripts, `foreach ([...$paths, ...$paths] as $path) realpath($path);`, realpathSize+"="+size)
		if err != nil || f.Candidates[0].MemoryBytes != want {
			t.Errorf("size %s: the model holds %+v (%v), PHP %d bytes", size, f.Candidates, err, want)
		}
		if want := phpCacheSize(t, tree.scripts, `foreach ($paths as $path) include $path;`); f.NeededBytes != want {
			t.Errorf("the model needs %d bytes, PHP %d", f.NeededBytes, want)
		}
	}
}
