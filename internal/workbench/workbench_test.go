package workbench

import (
	"fmt"
	"os"
	"testing"

	"github.com/apctune/apctune/internal/advise/forecast"
	"github.com/apctune/apctune/internal/advise/usage"
	"github.com/apctune/apctune/internal/advise/verdict"
)

const memory = "opcache.memory_consumption"

// open gives a draft of one php.ini, and a function that fails the test if a change does.
func open(t *testing.T, ini string) (*Draft, func(*Draft, error) *Draft) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("php.ini", []byte(ini), 0o644); err != nil {
		t.Fatal(err)
	}
	must := func(d *Draft, err error) *Draft {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return d
	}
	return must(Open(Inputs{Request: forecast.Request{Ini: []string{"php.ini"}}})), must
}

func TestStagingLeavesTheFileUntilItIsSaved(t *testing.T) {
	first, must := open(t, memory+"=96 ; small\n")
	onDisk := func() string {
		text, _ := os.ReadFile("php.ini")
		return string(text)
	}
	d := must(must(first.Set(memory, "256")).Toggle("opcache.use_cwd"))
	if got := fmt.Sprint(d.Lines(), d.StagedCount(), first.Staged(), len(d.Findings)); got != "[opcache.memory_consumption=256 opcache.use_cwd=0] 2 false 1" || onDisk() != memory+"=96 ; small\n" {
		t.Errorf("got %s and %q", got, onDisk())
	}
	saved := must(must(d.Undo()).Save())
	if onDisk() != memory+"=256 ; small\n" || saved.Staged() {
		t.Errorf("saved %q", onDisk())
	}
	must(must(saved.Undo()).Save())
	if onDisk() != memory+"=96 ; small\n" {
		t.Errorf("undoing the save left %q", onDisk())
	}
}

func TestARunOfResizesIsOneStep(t *testing.T) {
	first, must := open(t, memory+"=100\n")
	d := must(must(first.Resize(memory, +1)).Resize(memory, +1))
	if d.Values.Int(memory) != 192 || len(d.Steps()) != 1 || must(d.Undo()) != first {
		t.Errorf("got %d in %v", d.Values.Int(memory), d.Steps())
	}
	if smaller := must(first.Resize(memory, -1)); smaller.Values.Int(memory) != 96 {
		t.Errorf("got %d", smaller.Values.Int(memory))
	}
	if _, err := must(first.Set(memory, "8")).Resize(memory, -1); err == nil {
		t.Error("went below the least size that PHP takes")
	}
}

func TestAdviceNeverLowersAStagedSize(t *testing.T) {
	first, must := open(t, memory+"=64\n")
	advice := forecast.Tuning{Result: verdict.Result{Changes: []verdict.Change{{Name: memory, From: "64", To: "256"}}}}
	for staged, want := range map[string]int64{"96": 256, "512": 512} {
		if got := must(must(first.Set(memory, staged)).Take(advice)).Values.Int(memory); got != want {
			t.Errorf("with %s staged: got %d, want %d", staged, got, want)
		}
	}
}

func TestColumnsKeepGapsApartFromMisses(t *testing.T) {
	c := Course{MemoryBytes: 100, Steps: []Activity{{10, 3, 1}, {50, 0, 4}, {20, 0, 0}, {}}}
	for n, want := range map[int]string{4: "[0.1 0.5 0.2 NaN] [0.75 0 NaN NaN]", 2: "[0.5 0.2] [0.375 NaN]"} {
		if got := fmt.Sprint(c.Columns(n)); got != want {
			t.Errorf("%d columns: got %s", n, got)
		}
	}
}

func TestZeroedCountersAreNoTraffic(t *testing.T) {
	c := Course{}.extended(nil, &counters{100, 10, 50, 5}).extended(&counters{100, 10, 50, 5}, &counters{100, 20, 80, 6}).
		extended(&counters{100, 20, 80, 6}, &counters{100, 5, 2, 1})
	if got := fmt.Sprint(len(c.Steps), c.Steps[len(c.Steps)-3:]); got != "30 [{10 0 0} {20 30 1} {5 0 0}]" {
		t.Errorf("got %s", got)
	}
}

func TestBrowser(t *testing.T) {
	b := NewBrowser(usage.BySite([]usage.Script{
		{Path: "/srv/a/index.php", Bytes: 1, Hits: 9}, {Path: "/srv/a/lib/deep/Big.php", Bytes: 50, Hits: 1}, {Path: "/srv/a/lib/deep/small.php", Bytes: 2, Hits: 2},
		{Path: "/srv/b/big.php", Bytes: 7},
	}, nil))
	names := func(path []string, query string, order Order) (names []string) {
		folder, _ := b.Open(path)
		for _, entry := range b.List(folder, query, order) {
			names = append(names, entry.Name)
		}
		return names
	}
	a := []string{"/srv/a"}
	got := fmt.Sprint(names(nil, "", BySize), names(a, "", BySize), names(a, "", ByHits), names(nil, "BIG php", BySize), names(a, "big", ByName))
	if got != "[/srv/a /srv/b] [lib/deep index.php] [index.php lib/deep] [Big.php big.php] [Big.php]" {
		t.Errorf("got %s", got)
	}
	if _, found := b.Open([]string{"/srv/a", "gone"}); len(found) != 1 {
		t.Errorf("opened %q", found)
	}
}
