package rules_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/rules"
)

// file makes a drop-in, and lets the test say more about it.
func file(path, text string, change ...func(*directives.Source)) *directives.Source {
	source := &directives.Source{Path: path, Layer: directives.LayerScanDir, File: ini.Parse(text, ini.PHP, ini.Options{})}
	for _, apply := range change {
		apply(source)
	}
	return source
}

func conditional(s *directives.Source) { s.Conditional = true }
func noContext(s *directives.Source)   { s.NoContext = true }
func stock(s *directives.Source)       { s.Stock = true }
func defined(s *directives.Source)     { s.Layer = directives.LayerDefine }
func notRead(s *directives.Source)     { s.NotRead = "it is in the wrong folder" }

func asPool(s *directives.Source) {
	s.Layer, s.File = directives.LayerPool, ini.Parse(s.File.Source, ini.Pool, ini.Options{})
}

// server is FPM in production, with everything about it known.
func server(php string, sources ...*directives.Source) directives.Input {
	target := directives.Target{PHP: directives.MustParseVersion(php), SAPI: directives.FPM, Env: directives.Production, Platform: directives.AMD64}
	return directives.Input{Target: target.Completed(), Sources: sources}
}

func fragment(in directives.Input) directives.Input {
	in.Fragment = true
	return in
}

func guessing(field string, in directives.Input) directives.Input {
	in.Assumptions = append(in.Assumptions, directives.Assumption{Field: field, Certainty: directives.Guessed})
	return in
}

// summary gives every finding, notes included, in the order of Check.
func summary(in rules.Input) string {
	findings, _ := rules.Check(in)
	var lines []string
	for _, f := range findings {
		line := fmt.Sprintf("%s %s %s:%d", f.Severity, f.Rule, f.File, f.Line)
		switch {
		case f.Fix != nil && f.Fix.Delete:
			line += " delete"
		case f.Fix != nil:
			line += " write " + f.Fix.Value
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "; ")
}

func expect(t *testing.T, in directives.Input, want string) {
	t.Helper()
	if got := summary(rules.Input{Config: directives.Resolve(in)}); got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
}

func TestWhatIsKnownOfASourceLimitsItsFindings(t *testing.T) {
	// One fault each of a line by itself, of its file, and of the installation.
	const text = "opcache.memory_consumption=1G\nopcache.enable_cli 1\nopcache.jit=tracing\n"
	const ofLine, ofFile = "error unit-ignored a:1 write 1024", "; error not-an-assignment a:2"
	expect(t, server("8.3", file("a", text)), ofLine+ofFile+"; warning jit-off a:3")
	expect(t, server("8.3", file("a", text, conditional)), ofLine+ofFile+"; note jit-off a:3")
	expect(t, server("8.3", file("a", text, noContext)), ofLine)
	expect(t, server("8.3", file("a", text, stock)), "")
}

func TestLinesWithoutContextChangeNothingElse(t *testing.T) {
	loose := file("b", "opcache.jit_buffer_size=64M\nopcache.jit_buffer_size=32M\nzend_extension=opcache\nopcache.enable_clii=1\n", noContext)
	expect(t, server("8.3", file("a", "opcache.jit=function\nzend_extension=opcache\n"), loose), "warning jit-off a:1; error unknown-directive b:4")
	expect(t, server("8.3", file("a", "opcache.jit_buffer_size=64M\nopcache.jit=0\nextension=pcov\n"), file("b", "opcache.jit=tracing\n", noContext)), "")
}

func TestDoubtMakesANote(t *testing.T) {
	strings128 := server("8.4", file("a", "opcache.interned_strings_buffer=128\n"))
	expect(t, strings128, "error opcache-does-not-fit a:1")
	expect(t, fragment(strings128), "note opcache-does-not-fit a:1")
	expect(t, fragment(server("8.4", file("a", "opcache.interned_strings_buffer=128\nopcache.memory_consumption=64\n"))), "error opcache-does-not-fit a:1")

	off := server("8.4", file("a", "opcache.enable=0\n"))
	expect(t, off, "warning cache-off a:1")
	expect(t, guessing("env", off), "note cache-off a:1")

	lateJIT := server("8.4", file("www.conf", "[www]\nphp_value[opcache.jit]=function\n", asPool))
	expect(t, lateJIT, "error enable-too-late www.conf:2")
	expect(t, fragment(lateJIT), "note enable-too-late www.conf:2")

	xdebug := server("8.4", file("a", "zend_extension=xdebug\nopcache.jit=function\n"))
	expect(t, xdebug, "warning jit-blocked a:2")
	expect(t, fragment(xdebug), "note jit-blocked a:2")
}

func TestAConditionalLineSettlesNothing(t *testing.T) {
	always := file("a", "opcache.memory_consumption=256\nopcache.interned_strings_buffer=64\nopcache.enable_file_override=1\n")
	expect(t, server("8.4", always, file("b", "opcache.memory_consumption=32\nopcache.validate_timestamps=0\n", conditional)), "note opcache-stale-code b:2")
}

func TestAConditionalLineGetsANote(t *testing.T) {
	script := file("a", "opcache.enable=0\n")
	script.File.Nodes[0].Conditional = true
	expect(t, server("8.4", script), "note cache-off a:1")
}

func TestEvidenceIsNoGuess(t *testing.T) {
	in := server("8.4", file("a", "opcache.enable=0\n"))
	in.Assumptions = []directives.Assumption{{Field: "env", Certainty: directives.Inferred}}
	expect(t, in, "warning cache-off a:1")
}

func TestAValueThatIsReadAsMeantIsStillJudged(t *testing.T) {
	expect(t, server("8.4", file("a", "opcache.memory_consumption=16M\n")), "warning opcache-little-room a:1; note unit-ignored a:1 write 16")
}

func TestASwitchedOffCacheIsNotJudged(t *testing.T) {
	in := server("8.4", file("a", "opcache.use_cwd=0\n"))
	expect(t, in, "warning opcache-use-cwd a:1")
	for _, sapi := range []directives.SAPI{directives.CLI, directives.Worker} {
		in.Target.SAPI = sapi
		expect(t, in, "")
		expect(t, fragment(in), "warning opcache-use-cwd a:1")
	}
}

func TestOverrides(t *testing.T) {
	const text = "opcache.revalidate_freq=60\n"
	expect(t, server("8.4", file("a", text), file("a", "opcache.revalidate_freq=0\n", defined)), "note overridden a:1")
	expect(t, server("8.4", file("a", text), file("image", "opcache.revalidate_freq=0\n", stock)), "warning overridden a:1")
}

func TestFixesNeedACertainIntent(t *testing.T) {
	expect(t, server("8.4", file("a", "opcache.fast_shutdown=1\n")), "note not-in-version a:1 delete")
	expect(t, server("8.4", file("a", "opcache.fast_shutdown=1\n", conditional)), "note not-in-version a:1")
	expect(t, server("8.4", file("a", "opcache.consistency_checks=0\n")), "note not-in-version a:1 delete")
	expect(t, guessing("php", server("8.4", file("a", "opcache.consistency_checks=0\n"))), "note not-in-version a:1")
	expect(t, server("7.4", file("a", "opcache.jit=off\n")), "note not-in-version a:1")
	expect(t, server("8.4", file("www.conf", "[www]\nphp_value[apc.shm_size]=32M\n", asPool)), "note set-too-late www.conf:2 delete")

	fromVariable := server("8.4", file("a", "opcache.memory_consumption=${SIZE}\n"))
	fromVariable.Target.Vars = map[string]string{"SIZE": "1G"}
	expect(t, fromVariable, "error unit-ignored a:1")
}

func TestKeySizeFollowsTheBuild(t *testing.T) {
	const text = "opcache.memory_consumption=52\nopcache.max_accelerated_files=1000000\n"
	for php, want := range map[string]string{"7.4": "PHP will not start", "8.2": "most builds of PHP do not start", "8.5": "PHP will not start"} {
		findings, _ := rules.Check(rules.Input{Config: directives.Resolve(server(php, file("a", text)))})
		if len(findings) != 1 || !strings.HasPrefix(findings[0].Message, want) {
			t.Errorf("PHP %s: got %+v", php, findings)
		}
	}
}

func TestLockFolderMattersBefore84(t *testing.T) {
	for php, want := range map[string]string{"8.3": "error path-missing a:1", "8.4": ""} {
		config := directives.Resolve(server(php, file("a", "opcache.lockfile_path=/nowhere\n")))
		if got := summary(rules.Input{Config: config, Disk: fstest.MapFS{}}); got != want {
			t.Errorf("PHP %s: got %q, want %q", php, got, want)
		}
	}
}

func TestNewerVersionsGetOneNote(t *testing.T) {
	settings := file("a", "opcache.enable=1\nopcache.brand_new=1\n")
	expect(t, server("8.7", settings), "note version-newer a:1; note unknown-directive a:2")
	expect(t, server("8.6.3", settings), "error unknown-directive a:2")
}

func TestIgnoreCommentsHideOnlyTheirRule(t *testing.T) {
	config := directives.Resolve(server("8.4", file("a", `; apctune:ignore opcache-use-cwd all includes are absolute
opcache.use_cwd=0
; apctune:ignore opcache-use-cwd the wrong rule
opcache.save_comments=0
realpath_cache_ttl=0 ; apctune:ignore realpath-cache-ttl
`)))
	want := "warning opcache-comments-dropped a:4; warning realpath-cache-ttl a:5; warning ignore-comment a:5"
	if got := summary(rules.Input{Config: config}); got != want {
		t.Errorf("got %s", got)
	}
	if _, ignored := rules.Check(rules.Input{Config: config}); len(ignored) != 1 || ignored[0].Line != 2 {
		t.Errorf("ignored: %+v", ignored)
	}
}

func TestOrderAndThreshold(t *testing.T) {
	at := func(line int, severity rules.Severity) rules.Finding {
		return rules.Finding{File: "a", Line: line, Severity: severity}
	}
	findings := []rules.Finding{at(2, rules.Error), at(1, rules.Note), at(1, rules.Warning)}
	slices.SortFunc(findings, rules.Finding.Compare)
	if want := []rules.Finding{at(1, rules.Warning), at(1, rules.Note), at(2, rules.Error)}; !slices.Equal(findings, want) {
		t.Errorf("got %+v", findings)
	}
	if warning := at(1, rules.Warning); !warning.Fails(rules.Warning) || warning.Fails(rules.Error) || warning.Fails(rules.Off) {
		t.Error("a warning must reach its own level, and neither error nor off")
	}
}
