package directives_test

import (
	"flag"
	"fmt"
	"math/bits"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/realphp"
)

func resolve(t *testing.T, sapi directives.SAPI, files map[string]string) *directives.Config {
	t.Helper()
	found, err := discover.InMemory(files, discover.Options{Given: directives.Target{PHP: directives.MustParseVersion("8.2"), SAPI: sapi}})
	if err != nil || len(found.Installations) != 1 {
		t.Fatalf("got %+v, %v", found, err)
	}
	return found.Installations[0].Config
}

func TestFates(t *testing.T) {
	const freq = "opcache.revalidate_freq"
	for _, c := range []struct {
		sapi  directives.SAPI
		files map[string]string
		want  string
	}{
		{directives.FPM, map[string]string{"php.ini": freq + "=1\n", "conf.d/9-a.ini": freq + "=2\n", "conf.d/10-b.ini": freq + "=3\n"}, "1:overridden 3:overridden 2:won"},
		{directives.FPM, map[string]string{"php.ini": "opcache.memory_consumption=256\nopcache.memory_consumption=1G\n"}, "256:overridden 1G:value-rejected"},
		{directives.FPM, map[string]string{"php.ini": freq + " 1\nphp_value[" + freq + "]=2\nopcache.nope=3\n(\n" + freq + "=4\n"}, ":no-value 2:wrong-syntax 3:no-such-directive 4:lost"},
		{directives.CLI, map[string]string{"php.ini": "[PATH=/a]\n[PHP]\n" + freq + "=1\n"}, "1:wrong-sapi"},
		{directives.FPM, map[string]string{"pool.d/a.conf": "[a]\nphp_value[apc.shm_size]=1G\nphp_flag[opcache.enable]=on\n"}, "1G:too-late 1:cannot-enable"},
		{directives.FPM, map[string]string{"pool.d/a.conf": "[a]\ninclude=/etc/php/x.inc\nphp_value[" + freq + "]=2\n", "x.inc": "php_value[" + freq + "]=1\n"}, "1:won 2:overridden"},
		{directives.FPM, map[string]string{"a.conf": "fastcgi_param PHP_VALUE " + freq + "=1;\nfastcgi_param PHP_VALUE apc.enabled=0;"}, "1:param-replaced 0:won"},
		{directives.Apache, map[string]string{
			"site.conf": "<Directory /a>\nphp_admin_value " + freq + " 1\n</Directory>\n",
			".htaccess": "php_value " + freq + " 2\nphp_flag opcache.use_cwd on\n<IfModule mod_php7.c>\nphp_value " + freq + " 3\n</IfModule>\nphp_flag opcache.dups_fix true\n",
		}, "1:won 2:overridden 1:system-only 3:module-absent 0:won"},
	} {
		var got []string
		for _, a := range resolve(t, c.sapi, c.files).Assignments {
			fate := string(a.Fate)
			if a.Fate == directives.Ignored {
				fate = string(a.Reason)
			}
			got = append(got, a.Raw+":"+fate)
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%q:\n got %s\nwant %s", c.files, got, c.want)
		}
	}
}

func TestReferencesCannotExplode(t *testing.T) {
	config := resolve(t, directives.FPM, map[string]string{"php.ini": "a=xx\n" + strings.Repeat("a=${a}${a}\n", 100) + "opcache.preload=${a}\n"})
	if config.Global.Known("opcache.preload") {
		t.Error("a value of 2^101 bytes counts as known")
	}
}

var allLayers = flag.Bool("all-layers", false, "try every subset of the layers on real FPM, and not only the pairs")

// TestLayersAgainstRealFPM gives one directive a different value in each of several layers.
func TestLayersAgainstRealFPM(t *testing.T) {
	const name = "opcache.revalidate_freq"
	program := realphp.Path(t, realphp.FPM)
	docroot, err := os.MkdirTemp("", "apctune") //nolint:usetesting // the workers' user must be able to read it
	if err != nil || os.Chmod(docroot, 0o755) != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(docroot) })
	for subset := range 1 << 6 {
		if bits.OnesCount(uint(subset)) != 2 && !*allLayers {
			continue
		}
		with := func(bit int, text string) string { return strings.Repeat(text, subset>>bit&1) }
		dir := filepath.Join(docroot, fmt.Sprint(subset))
		ini := "zend_extension=opcache\n" + name + "=10\n" + with(0, "[PATH="+dir+"]\n"+name+"=11\n")
		pool := with(1, "php_admin_value["+name+"]=12\nphp_admin_value["+name+"]=13\n") + with(2, "php_value["+name+"]=14\nphp_value["+name+"]=15\n")
		user := with(3, name+"=16\n")
		request, nginx := fastcgi.Page{Docroot: dir, Script: "/index.php"}.Request(), ""
		for i, param := range []string{"PHP_VALUE", "PHP_ADMIN_VALUE"} {
			if value := with(4+i, fmt.Sprintf("%s=%d", name, 17+i)); value != "" {
				request.Params[param], nginx = value, nginx+"fastcgi_param "+param+" "+value+";\n"
			}
		}
		if err := os.CopyFS(dir, fstest.MapFS{".user.ini": {Data: []byte(user)}, "index.php": {Data: []byte("<?php echo ini_get('" + name + "');")}}); err != nil {
			t.Fatal(err)
		}
		server, err := fpm.Start(t.Context(), fpm.Config{Program: program, INI: ini, Isolated: true, Pool: pool})
		if err != nil {
			t.Fatal(err)
		}
		response, err := fastcgi.Client{Address: server.Address}.Do(t.Context(), request)
		server.Stop()
		if err != nil {
			t.Fatal(err)
		}
		// The section's path is the folder of .user.ini, as the search sees it.
		config := resolve(t, directives.FPM, map[string]string{
			"php.ini": strings.ReplaceAll(ini, dir, "site"), "pool.d/www.conf": "[www]\n" + pool, "nginx.conf": nginx, "site/.user.ini": user + "precision=3\n",
		})
		if got := config.Views[len(config.Views)-1].Values.Text(name); got != string(response.Body) {
			t.Errorf("layers %06b: got %s, FPM has %s", subset, got, response.Body)
		}
	}
}
