package tui

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/workbench"
)

const (
	faulty = "; sizes\r\nopcache.memory_consumption = 1G ; plenty\r\nopcache.save_comments=0\r\n"
	mended = "; sizes\r\nopcache.memory_consumption = 1024 ; plenty\r\nopcache.save_comments=0\r\n"
	small  = "opcache.memory_consumption=96\n"
)

func TestStageAFixAndSaveIt(t *testing.T) {
	d := drive(t, project(t, faulty, ""))
	d.press("2").sees(`"1G" is read as 1 MB`, `php.ini:2`, `\^\^`, `f stage fix`)
	d.press("f").seesNo(`"1G"`).sees("1 change staged").iniIs(faulty)
	d.press("w").sees(`-opcache.memory_consumption = 1G`, `\+opcache.memory_consumption = 1024`, `Write these changes to 1 file\?`).iniIs(faulty)
	d.press("y").sees("Saved 1 file", "Nothing is staged").iniIs(mended)
	d.press("u", "w", "y").iniIs(faulty)
	d.press("q")
	if !d.quit {
		t.Error("q did not quit with nothing staged")
	}
}

func TestMoreMemoryLowersTheCacheFullCount(t *testing.T) {
	d := drive(t, project(t, small, sharedHost))
	d.settle().sees(`\A.*\nWith this traffic, OPcache runs full at 96 MB`, "cache full 3 ", "Advice", "Memory by site")
	d.press("4").sees(`smaller \[saved\] larger`, "cache full 4 3 1", "R restart", "Misses by memory")
	d.press("right").sees("memory 96 MB 128 MB 192 MB", "cache full 3 1 0")
	d.press("right").sees(`saved smaller \[staged\] larger`, "cache full 3 1 0 0", "1 change staged")
	d.press("1").sees("cache full 0 ", "Healthy: .* of 192 MB").seesNo("runs full")
	d.press("4", "left", "left").seesNo("staged")
}

func TestTuneAndSave(t *testing.T) {
	d := drive(t, project(t, small, sharedHost))
	d.press("t").sees("from tune", "Healthy")
	d.press("w").sees("Take the advice of tune")
	d.press("y").iniIs("opcache.memory_consumption=192\n")
	d.press("t").sees("no setting to change")
}

func TestCancellingLosesNothing(t *testing.T) {
	d := drive(t, project(t, faulty, sharedHost))
	d.press("2", "f")
	for _, keys := range [][]string{{"w", "n"}, {"w", "esc"}, {"w", "ctrl+c"}, {"q", "n"}, {"ctrl+c", "esc"}, {"3", "enter", "7", "esc"}} {
		d.press(keys...).press("6").sees(`\+opcache.memory_consumption = 1024 `, "1 change staged").iniIs(faulty)
	}
	d.press("4", "right", "u", "left").hit("t").sees("Tuning").hit("esc").press("u").sees("1 change staged", "Undone: Set")
	d.press("q").sees("lose the staged changes")
	if d.quit {
		t.Fatal("quit without asking")
	}
	d.press("y").iniIs(faulty)
	if !d.quit {
		t.Error("did not quit")
	}
}

func TestAValueIsCheckedAsItIsTyped(t *testing.T) {
	d := drive(t, project(t, small, ""))
	d.press("3", "/", "memory_cons", "enter").sees("1 of 7", "96 96 MB 128", "php.ini:1", "PHP from 5.5.0", "system")
	d.press("enter", "ctrl+u", "2").sees("Careful")
	d.press("G").sees(`"2G" is read as 2 MB`, "tab use 2048")
	d.press("tab").sees("Sound taken as 2048 MB")
	d.press("enter", "esc", "/", "use_cwd", "enter", "space").sees(`\* opcache.use_cwd 0 off`)
	d.press("2").sees("opcache.use_cwd")
	d.press("u").seesNo("warning").press("w", "y").iniIs("opcache.memory_consumption=2048\n")
}

func TestAFindingLeadsToItsSetting(t *testing.T) {
	d := drive(t, project(t, faulty, ""))
	d.press("2", "/", "comments", "enter").sees("1 of 2").seesNo("1G")
	d.press("f").sees("no fix that is certain")
	d.press("e", "ctrl+u", "1", "enter", "2", "esc").sees("1G").seesNo("comments")
}

func TestAFileThatChangedMeanwhileIsKept(t *testing.T) {
	d := drive(t, project(t, faulty, ""))
	d.press("2", "f")
	writeFile(t, "php.ini", "memory_limit=1G\r\n"+faulty)
	d.press("w", "y").sees("has changed since it was read", "Press r").iniIs("memory_limit=1G\r\n" + faulty)
	d.press("r", "w", "y").iniIs("memory_limit=1G\r\n" + mended)
}

func TestAnOlderResultIsNeverShownAsCurrent(t *testing.T) {
	d := drive(t, project(t, small, sharedHost))
	d.press("4").hit("right").step()
	slow := d.work[0]
	d.work = nil
	late := slow()
	d.sees("Out of date").hit("right").step()
	d.send(late)
	d.sees("Out of date").hit("1").sees("No verdict yet", "Out of date").seesNo("runs full")
	d.settle().seesNo("Out of date").sees("Healthy: .* of 192 MB")
}

func TestANewerEditCancelsTheRun(t *testing.T) {
	d := drive(t, project(t, small, sharedHost))
	d.press("4").hit("right").step()
	cancelled, run := false, d.model.forecast.running
	run.cancel, d.work = func() { cancelled = true }, nil
	d.hit("right").settle()
	if !cancelled {
		t.Error("the run for 128 MB went on")
	}
}

func TestKeysTypedAheadKeepTheirOrder(t *testing.T) {
	d := drive(t, project(t, faulty, ""))
	d.sees("Overview", "Reading the configuration").hit("2fwy").settle().iniIs(mended)
}

func TestPastedTextIsNoCommand(t *testing.T) {
	d := drive(t, project(t, faulty, "")).settle()
	d.send(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune("2fwy"), Paste: true})
	d.settle().sees(`\[1 Overview\]`).iniIs(faulty)
}

func TestEmptyScreensNameTheirFlag(t *testing.T) {
	d := drive(t, workbench.Inputs{})
	d.settle().sees("Nothing to judge yet", "--log")
	d.press("tab").sees("path of a php.ini")
	d.press("tab", "tab").sees("--log", "--trace", "--demo")
	d.press("tab").sees("--fcgi")
	d.press("tab").sees("Nothing is staged")
	d.press("3", "/", "memory_cons", "enter", "enter", "0", "enter", "w").sees("no file to write to", "opcache.memory_consumption=1280")
}

func TestOnlyViewsThatSuitTheTargetAreOffered(t *testing.T) {
	d := drive(t, demo).resize(100, 50).press("4").seesNo("Stampede|Write buffer|Plain CGI")
	d.press("v").sees(`\[Realpath\]`, "file-system calls")
	d.press("v").sees("Misses by memory")

	in := demo
	in.Inputs.Target = directives.Target{SAPI: directives.CGI, App: "yourls"}
	d = drive(t, in).resize(100, 50).press("4").seesNo("Realpath")
	d.press("v").sees(`\[Write buffer\]`, "lost clicks")
	d.press("v").sees(`\[Plain CGI\]`, "opcache.file_cache_only=1")

	in = project(t, "mysqlnd_qc.ttl=30\n", "")
	in.Demo, in.Inputs.Traces, in.Inputs.Target.APC = true, nil, directives.MustParseVersion("3.1.13")
	drive(t, in).resize(100, 50).press("4", "v", "v").sees(`\[Stampede\]`, "queries")
}

func TestAKeyThatCannotActSaysWhy(t *testing.T) {
	d := drive(t, project(t, small, ""))
	for key, why := range map[string]string{"t": "tune needs a server or traffic", "u": "nothing to undo", "w": "nothing is staged", "n": "no other server",
		"i": "only one installation", "z": "does nothing on this screen"} {
		d.press(key).sees("Not done: .*" + why)
	}
}

func TestOneKeySavesTheReport(t *testing.T) {
	d := drive(t, project(t, faulty, sharedHost)).press("x").sees(`Saved the report as apctune-.*-1.html`).press("x").sees(`-2.html`)
	saved, err := filepath.Glob("apctune-*-1.html")
	if err != nil || len(saved) != 1 {
		t.Fatal(saved, err)
	}
	report, err := os.ReadFile(saved[0])
	for _, want := range []string{"With this traffic", "unit-ignored", "<svg"} {
		if !strings.Contains(string(report), want) {
			t.Errorf("the report lacks %q (%v)", want, err)
		}
	}
	d.iniIs(faulty)
}

func TestInstallationsStayApart(t *testing.T) {
	in := project(t, "", "")
	writeFile(t, "php/8.2/cli/php.ini", "opcache.memory_consumption=64\n")
	writeFile(t, "php/8.2/fpm/php.ini", faulty)
	in.Ini = []string{"php"}
	d := drive(t, in).settle().sees("fpm/php.ini", "one of 2 installations", "1G")
	d.press("i").sees("cli/php.ini").seesNo("1G")
	d.press("i", "2", "f", "1", "i").sees("save or undo", "fpm/php.ini")
}

func TestUnreadableInputs(t *testing.T) {
	in := project(t, small, "missing.jsonl")
	d := drive(t, in).press("4").sees("cannot be read", "missing.jsonl")
	if d.quit || d.model.failure == nil {
		t.Errorf("quit %v, failure %v: want to stay, and to fail at the end", d.quit, d.model.failure)
	}
	in.Ini = []string{"missing.ini"}
	d = drive(t, in).settle()
	if !d.quit || !strings.Contains(d.model.failure.Error(), "missing.ini") {
		t.Errorf("quit %v, failure %v", d.quit, d.model.failure)
	}
}
