package apply

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/internal/server/process"
	"github.com/apctune/apctune/internal/testkit/fakeproc"
)

const (
	oldValues = "64 8"
	newValues = "256 32"
	bothLines = "opcache.memory_consumption=256\nopcache.interned_strings_buffer=32\n"
)

var (
	settings = []Setting{{Name: "opcache.memory_consumption", Value: "256"}, {Name: "opcache.interned_strings_buffer", Value: "32"}}
	twoFiles = map[string]string{
		"php.ini":               "[PHP]\r\nopcache.memory_consumption = 64 ; caf\xe9\r\n",
		"conf.d/10-opcache.ini": "opcache.interned_strings_buffer=8",
	}
	debianLinks = map[string]string{
		"php.ini": "", "conf.d/10-opcache.ini": "-> ../mods/opcache.ini", "conf.d/20-pdo.ini": "",
		"mods/opcache.ini": "opcache.memory_consumption=64\n",
	}
)

// fixture is a master's files, with an operator that only notes what a reload would put in force.
type fixture struct {
	t                      *testing.T
	dir, journalDir        string
	master                 *host.Master
	startup                host.Startup
	running                string
	rehearseErr, reloadErr error
}

func newFixture(t *testing.T, files map[string]string) *fixture {
	f := &fixture{t: t, dir: t.TempDir(), journalDir: t.TempDir() + "/journal", running: oldValues}
	f.startup = host.Startup{MainFile: f.dir + "/php.ini", ScanDirs: []string{f.dir + "/conf.d"}}
	fakeproc.WriteFiles(t, f.dir, files)
	fakeproc.WriteFiles(t, f.dir, map[string]string{"fpm.conf": "[www]\nlisten = /a\n"})
	table := fakeproc.New(t)
	table.Add(fakeproc.Process{PID: 10, Args: []string{"php-fpm: master process (" + f.dir + "/fpm.conf)"}, Program: fakeproc.FPM("8.2.1")})
	found, err := host.Find(host.Options{ProcDir: table.Dir})
	f.check(err)
	f.master = found.Masters[0]
	return f
}

func (f *fixture) check(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f *fixture) rehearse(context.Context, Server, []File, bool, []Setting) error {
	return f.rehearseErr
}

func (f *fixture) reload(_ context.Context, _ Server, want []Setting) error {
	f.running = f.onDisk()
	if want == nil {
		return nil
	}
	return f.reloadErr
}

func (f *fixture) onDisk() string {
	config, _ := f.master.Load(f.startup, directives.Target{PHP: f.master.PHP})
	return config.Values().Text(settings[0].Name) + " " + config.Values().Text(settings[1].Name)
}

// snapshot gives the mode and content of every file.
func (f *fixture) snapshot() map[string]string {
	files := map[string]string{}
	f.check(filepath.Walk(f.dir, func(path string, info fs.FileInfo, err error) error {
		if err == nil {
			content, _ := os.ReadFile(path)
			files[strings.TrimPrefix(path, f.dir+"/")] = info.Mode().String() + " " + string(content)
		}
		return err
	}))
	return files
}

// run is one run of the program, which dies before its killAt-th step. It reports whether it died.
func (f *fixture) run(killAt int, work func(*Journal) error) (killed bool, err error) {
	journal, err := Open(f.journalDir, time.Second)
	f.check(err)
	defer journal.Close()
	journal.operator = f
	steps := 0
	journal.Step = func(string) {
		steps++
		if steps == killAt {
			runtime.Goexit()
		}
	}
	done := make(chan struct{})
	killed = true
	go func() {
		defer close(done)
		err = work(journal)
		killed = false
	}()
	<-done
	return killed, err
}

// plan changes each file that has a setting, or adds a file where the one that wins is a shared link.
func (f *fixture) plan() *Plan {
	plan := &Plan{Server: Server{f.master.Identity(), f.startup}, Settings: settings}
	if _, err := os.Stat(f.dir + "/mods"); err == nil {
		plan.Files = []File{{Path: f.dir + "/conf.d/99-apctune.ini", After: bothLines, Created: true}}
		return plan
	}
	for _, name := range []string{"php.ini", "conf.d/10-opcache.ini"} {
		after := strings.NewReplacer("64", "256", "8", "32").Replace(twoFiles[name])
		plan.Files = append(plan.Files, File{Path: f.dir + "/" + name, Before: twoFiles[name], After: after})
	}
	plan.Files[1].Bridge = bothLines
	return plan
}

func (f *fixture) apply(killAt int) (bool, error) {
	plan := f.plan()
	return f.run(killAt, func(j *Journal) error {
		_, err := j.Apply(f.t.Context(), plan, process.Account{})
		return err
	})
}

func (f *fixture) undo(killAt int) (bool, error) {
	return f.run(killAt, func(j *Journal) error {
		entries, err := j.LastRun(nil)
		for _, entry := range entries {
			err = errors.Join(err, j.Undo(f.t.Context(), entry))
		}
		return err
	})
}

func (f *fixture) resume() {
	_, err := f.run(0, func(j *Journal) error {
		entries, err := j.Unfinished(nil)
		for _, entry := range entries {
			err = errors.Join(err, j.Resume(f.t.Context(), entry))
		}
		return err
	})
	f.check(err)
}

func (f *fixture) expectFiles(want map[string]string) {
	f.t.Helper()
	if got := f.snapshot(); !maps.Equal(got, want) {
		f.t.Errorf("the files are\n%q\nwant\n%q", got, want)
	}
}

func TestApplyAndUndo(t *testing.T) {
	f := newFixture(t, twoFiles)
	f.check(os.Chmod(f.dir+"/php.ini", 0o640))
	before := f.snapshot()
	_, err := f.apply(0)
	f.check(err)
	after := maps.Clone(before)
	after["php.ini"] = "-rw-r----- [PHP]\r\nopcache.memory_consumption = 256 ; caf\xe9\r\n"
	after["conf.d/10-opcache.ini"] = "-rw-r--r-- opcache.interned_strings_buffer=32"
	f.expectFiles(after)
	_, err = f.undo(0)
	f.check(err)
	f.expectFiles(before)
	if f.running != oldValues {
		t.Errorf("%s is running", f.running)
	}
}

func TestUndoRemovesANewFile(t *testing.T) {
	f := newFixture(t, debianLinks)
	before := f.snapshot()
	_, err := f.apply(0)
	f.check(err)
	after := maps.Clone(before)
	after["conf.d/99-apctune.ini"] = "-rw-r--r-- " + bothLines
	f.expectFiles(after)
	_, err = f.undo(0)
	f.check(err)
	f.expectFiles(before)
}

func TestKillAtEachStep(t *testing.T) {
	for name, files := range map[string]map[string]string{"two files": twoFiles, "a new file": debianLinks} {
		for _, undoing := range []bool{false, true} {
			for step, killed := 1, true; killed; step++ {
				f := newFixture(t, files)
				before := f.snapshot()
				if undoing {
					_, _ = f.apply(0)
					killed, _ = f.undo(step)
				} else {
					killed, _ = f.apply(step)
				}
				if got := f.onDisk(); got != oldValues && got != newValues {
					t.Errorf("%s, undoing %v, step %d: the files give %s", name, undoing, step, got)
				}
				f.resume()
				if f.running != f.onDisk() {
					t.Errorf("%s, undoing %v, step %d: %s runs, and the files give %s", name, undoing, step, f.running, f.onDisk())
				}
				_, err := f.undo(0)
				f.check(err)
				f.expectFiles(before)
			}
		}
	}
}

func TestFailureRestoresTheFiles(t *testing.T) {
	for want, fail := range map[string]func(*fixture){
		"no start; nothing was changed":        func(f *fixture) { f.rehearseErr = errors.New("no start") },
		"no answer; the old settings are back": func(f *fixture) { f.reloadErr = errors.New("no answer") },
	} {
		f := newFixture(t, twoFiles)
		before := f.snapshot()
		fail(f)
		if _, err := f.apply(0); err == nil || err.Error() != want || f.running != oldValues {
			t.Errorf("got %v with %s running, want %s", err, f.running, want)
		}
		f.expectFiles(before)
	}
}

func TestUndoKeepsALaterEdit(t *testing.T) {
	f := newFixture(t, twoFiles)
	_, err := f.apply(0)
	f.check(err)
	fakeproc.WriteFiles(t, f.dir, map[string]string{"php.ini": "memory_limit=1G\n"})
	edited := f.snapshot()
	if _, err := f.undo(0); !errors.Is(err, errEdited) || !strings.Contains(err.Error(), f.journalDir) {
		t.Errorf("got %v", err)
	}
	f.expectFiles(edited)
}

func TestNoWritingThroughAnotherUsersLink(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("only root can make another user's link")
	}
	f := newFixture(t, map[string]string{"php.ini": "-> victim.ini", "victim.ini": twoFiles["php.ini"], "conf.d/x": ""})
	f.check(os.Lchown(f.dir+"/php.ini", 4242, 4242))
	before := f.snapshot()
	if _, err := f.apply(0); err == nil || !strings.Contains(err.Error(), "a link that another user controls") {
		t.Errorf("got %v", err)
	}
	f.expectFiles(before)
}

func TestOneRunAtATime(t *testing.T) {
	dir := t.TempDir()
	first, err := Open(dir, time.Second)
	if err != nil {
		t.Fatal(err)
	}
	defer first.Close()
	if _, err := Open(dir, time.Second); err == nil || !strings.Contains(err.Error(), "another apctune") {
		t.Errorf("got %v", err)
	}
}

func TestJournalThatOthersCanWriteIsRefused(t *testing.T) {
	dir := t.TempDir()
	if err := os.Chmod(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(dir, time.Second); err == nil || !strings.Contains(err.Error(), "another user can change") {
		t.Errorf("got %v", err)
	}
}
