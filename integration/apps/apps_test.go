//go:build integration

package apps

import (
	"slices"
	"testing"
)

func TestAURLRunsItsScriptOrTheFrontController(t *testing.T) {
	for url, want := range map[string][2]string{
		"/post-1/":            {"/index.php", ""},
		"/?file=a.php":        {"/index.php", ""},
		"/xmlrpc.php?rsd":     {"/xmlrpc.php", ""},
		"/rest.php/v1/search": {"/rest.php", "/v1/search"},
	} {
		if page := new(Site).Page(url); [2]string{page.Script, page.PathInfo} != want {
			t.Errorf("%s gives %+v", url, page)
		}
	}
}

func TestTrafficHoldsEveryURLAndRepeatsItself(t *testing.T) {
	site := &Site{URLs: []string{"/", "/a", "/b", "/c"}}
	traffic := site.Traffic(20)
	if len(traffic) != 20 || traffic[0] != "/" || !slices.Equal(traffic, site.Traffic(20)) {
		t.Errorf("the traffic is %q", traffic)
	}
	if kinds := slices.Compact(slices.Sorted(slices.Values(traffic))); !slices.Equal(kinds, site.URLs) {
		t.Errorf("its URLs are %q", kinds)
	}
}
