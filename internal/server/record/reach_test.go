package record

import (
	"fmt"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
)

func TestReachWithAndWithoutALogin(t *testing.T) {
	t.Parallel()
	docroot := fpmtest.Docroot(t, map[string]string{
		"index.php": `<?php if (isset($_GET['old'])) { header('Location: /'); } if (isset($_GET['broken'])) { throw new Exception('hunter'); }`,
		"admin.php": `<?php if (($_COOKIE['session'] ?? '') !== 'hunter' || $_SERVER['HTTP_X_API_KEY'] !== 'hunter' || is_file(__DIR__ . '/ended')) {
			header('Location: /login?token=hunter'); exit; } require __DIR__ . '/panel.php';`,
		"panel.php":  `<?php`,
		"logout.php": `<?php isset($_COOKIE['session']) && touch(__DIR__ . '/ended');`,
	})
	log := logOf("GET / 200", "GET /logout.php 302", "GET /?old 302", "GET /admin.php?key=hunter 302", "GET /admin.php?key=hunter 200",
		"GET /admin.php?key=hunter 200", "GET /?broken 200", "POST / 200", "POST /admin.php 403", "GET /scanner.php 404", "GET /plugin.php 200")
	for want, credentials := range map[string]Credentials{
		"5 of 10: login 2, failed 1, not-repeated 1, missing-script 1": {},
		"4 of 10: not-repeated 2, failed 1, missing-script 1":          {Cookies: []string{"a=b", "session=hunter"}, Headers: []string{"X-Api-Key: hunter"}},
	} {
		work, err := Sample{Engine: engine(t), Credentials: credentials, Docroot: docroot, Log: log, MaxURLs: 100}.Record(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		var gaps []string
		for _, gap := range work.Reach.Gaps {
			gaps = append(gaps, fmt.Sprintf("%s %d", gap.Cause, gap.Requests))
		}
		if got := fmt.Sprintf("%d of %d: %s", work.Reach.Unreached, work.Reach.Requests, strings.Join(gaps, ", ")); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		trace := traceText(t, work.Workload)
		if strings.Contains(trace+fmt.Sprint(work.Reach), "hunter") || strings.Contains(trace, "panel.php") != credentials.given() {
			t.Errorf("%+v\n%s", work.Reach, trace)
		}
		if len(work.LowerBounds) != 1 || !strings.Contains(work.LowerBounds[0], "could not reach "+want[:1]+"0") {
			t.Errorf("%q", work.LowerBounds)
		}
	}
}

func TestALoginIsNotTakenForAWrongHost(t *testing.T) {
	for location, want := range map[string]Cause{
		"/login":                              NeedsLogin,
		"https://example.org/wp-login.php?to": NeedsLogin,
		"https://example.org/author/ann":      OtherHost,
		"https://localhost/author/ann":        OtherHost,
		"http://localhost/people/ann":         Redirected,
	} {
		response := &fastcgi.Response{Status: 302, Header: map[string][]string{"Location": {location}}}
		if got := causeOf(fastcgi.Page{URI: "/author/ann"}, response); got != want {
			t.Errorf("a redirect to %s counts as %q, want %q", location, got, want)
		}
	}
}

func TestBadCredentialsAreNamedButNotShown(t *testing.T) {
	for want, credentials := range map[string]Credentials{
		"--cookie number 2": {Cookies: []string{"a=b", "hunter"}},
		"--header number 1": {Headers: []string{"Bearer hunter"}},
		"use --host":        {Headers: []string{"host: hunter"}},
	} {
		if _, err := credentials.params(); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
