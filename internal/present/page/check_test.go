package page

import (
	"fmt"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/advise/check"
	"github.com/apctune/apctune/internal/advise/usage"
	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/rules"
)

// largeCheck has 50 sites with 100,000 scripts, and a finding and a problem for each site.
func largeCheck() *check.Result {
	server := &check.Server{PID: 812, PHP: "8.2.1", OPcache: &live.OPcache{Entries: 100_000}}
	server.Result = verdict.Result{State: verdict.StuckFull, Text: "OPcache is stuck full."}
	var scripts []usage.Script
	var known []usage.Known
	for n := range 50 {
		site := usage.Known{Name: fmt.Sprintf("<b>site%d", n), Docroot: fmt.Sprintf("/srv/site%d", n)}
		known = append(known, site)
		for file := range 2000 {
			scripts = append(scripts, usage.Script{Path: fmt.Sprintf("%s/vendor/maker/package%d/%d.php", site.Docroot, file%100, file), Bytes: 10_000})
		}
		server.Findings = append(server.Findings, rules.Finding{Rule: "too-late", Severity: rules.Warning, File: "pool.conf", Line: n + 1, Message: "a fault"})
		server.Problems = append(server.Problems, host.Problem{Message: fmt.Sprintf("cannot read log %d", n)})
	}
	for _, site := range usage.BySite(scripts, known) {
		server.Sites = append(server.Sites, check.Site{Site: site, Pool: "www"})
	}
	return &check.Result{Servers: []*check.Server{server}}
}

func TestLargeCheckStaysSmall(t *testing.T) {
	result := largeCheck()
	write := func(format render.Format) string {
		var out strings.Builder
		if err := Check(result, CheckOptions{Roomy: format != render.FormatText}).Write(&out, render.Options{Format: format}); err != nil {
			t.Fatal(err)
		}
		return out.String()
	}
	text := write(render.FormatText)
	if lines := strings.Split(text, "\n"); len(lines) > 30 || lines[1] != "OPcache is stuck full." {
		t.Errorf("the text has %d lines, or does not start with the verdict:\n%s", len(lines), text)
	}
	for _, want := range []string{"47 more findings", "46 other sites", "shows 47 more."} {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in:\n%s", want, text)
		}
	}
	html := write(render.FormatHTML)
	if len(html) > 2<<20 || !strings.Contains(html, "&lt;b&gt;site49") || strings.Contains(html, "<b>site") {
		t.Errorf("the report has %d bytes, lacks a site, or takes a name for markup", len(html))
	}
}

func TestFindingsDoNotRepeatTheChanges(t *testing.T) {
	result := verdict.Result{Changes: []verdict.Change{{Name: "a", To: "1"}, {Name: "b", To: "2"}, {Name: "c", To: "3"}}}
	findings := []rules.Finding{
		{Directive: "a", Advice: "set a=1 and b=2, then restart PHP"},
		{Directive: "c", Advice: "set c=3, then restart PHP"},
	}
	got := pointingToChanges(findings, result)
	if got[0].Advice != "set a=1, with the other changes below" || got[1].Advice != findings[1].Advice || !strings.Contains(findings[0].Advice, "b=2") {
		t.Errorf("got %+v from %+v", got, findings)
	}
}
