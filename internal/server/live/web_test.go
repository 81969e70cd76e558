package live

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
)

func TestTheWebProbeAnswersOnlyItsSecret(t *testing.T) {
	t.Parallel()
	server := start(t, bothCaches, "")
	docroot := fpmtest.Docroot(t, map[string]string{"made.php": ProbeFor("right"), "plain.php": Probe})
	for _, c := range []struct {
		script, secret string
		want           int
	}{{"/made.php", "right", 200}, {"/made.php", "wrong", 404}, {"/made.php", "", 404}, {"/plain.php", "", 404}, {"/plain.php", "right", 404}} {
		request := fastcgi.Page{Docroot: docroot, Script: c.script, URI: c.script + "?APCTUNE_PROBE=lists"}.Request()
		request.Params["HTTP_X_APCTUNE_SECRET"], request.Params["HTTP_APCTUNE_PROBE"] = c.secret, "lists"
		response, err := readerOf(server).Client.Do(t.Context(), request)
		if err != nil || response.Status != c.want || (len(response.Body) > 0) != (c.want == 200) {
			t.Errorf("%+v: %+v, %v", c, response, err)
		}
	}
}

func TestWebAnswers(t *testing.T) {
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/probe.php":
			fmt.Fprint(w, reportMark, `{"version":1,"php":"8.4.1","sapi":"frankenphp","settings":[]}`)
		case "/moved.php":
			http.Redirect(w, r, "/probe.php", http.StatusFound)
		case "/source.php":
			fmt.Fprint(w, Probe)
		default:
			http.NotFound(w, r)
		}
	}))
	defer site.Close()
	ask := func(path string) (*Status, error) {
		address, err := url.Parse(site.URL + path + "?token=hunter2")
		if err != nil {
			t.Fatal(err)
		}
		return (&Web{URL: address, Secret: "s"}).Read(t.Context())
	}
	if status, err := ask("/probe.php"); err != nil || status.Target.SAPI != directives.FrankenPHP || status.Address != site.URL+"/probe.php" {
		t.Errorf("%+v, %v", status, err)
	}
	for path, want := range map[string]string{"/moved.php": "give the probe's final URL", "/source.php": "did not run it", "/x.php": "the secret is not the one"} {
		if _, err := ask(path); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s: got %v", path, err)
		}
	}
}
