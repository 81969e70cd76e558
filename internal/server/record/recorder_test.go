package record

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/testkit/fpmtest"
	"github.com/apctune/apctune/simulate/workload"
)

// recording sets up a recorder in a folder whose name needs quoting, and a server with the wrapper at $_SERVER['WRAPPER'].
func recording(t testing.TB, setup Setup) (dir string, _ *fpm.Server) {
	dir = filepath.Join(t.TempDir(), `it's \ é`)
	if err := setup.Write(dir); err != nil {
		t.Fatal(err)
	}
	return dir, fpmtest.Start(t, fpm.Config{
		Isolated: true, Workers: 2,
		INI: fpmtest.OPcache + fpmtest.APCu + "display_errors=1\nauto_prepend_file=${RECORDER}\n",
		Env: []string{"RECORDER=" + filepath.Join(dir, RecorderFile), "WRAPPER=" + filepath.Join(dir, WrapperFile)},
	})
}

func TestMergeGivesRoutesAndSizes(t *testing.T) {
	t.Parallel()
	docroot := application(t)
	dir, server := recording(t, Setup{OneIn: 1})
	for _, uri := range []string{"/", "/?rare", "/", "/"} {
		fpmtest.Get(t, server, fastcgi.Page{Docroot: docroot, Script: "/index.php", URI: uri})
	}
	if err := os.WriteFile(filepath.Join(dir, dataFolder, "requests-0.jsonl"), []byte(`{"t":17`), 0o644); err != nil {
		t.Fatal(err)
	}
	for _, engine := range []Engine{engine(t), {Program: "/no/such-fpm"}} {
		work, err := Merge(t.Context(), dir, engine)
		if err != nil {
			t.Fatal(err)
		}
		if len(work.Events) != 4 || len(work.Routes) != 2 || names(work, work.Routes[1].Files) != "index.php base.php child.php row.php relative.php rare.php" {
			t.Fatalf("%+v", work)
		}
		child, notes := fileNamed(t, work, "child.php"), strings.Join(work.Notes, "\n")
		if child.CachedBytes < 1000 || child.LinkBytes == 0 || names(work, child.Parents) != "base.php" || work.Sizes != workload.Measured {
			t.Errorf("%+v", child)
		}
		compiled := engine.Program != "/no/such-fpm"
		if (child.UninternedBytes > 0) != compiled || strings.Contains(notes, "shared out by size") == compiled || !strings.Contains(notes, "that are left out: 1.") {
			t.Errorf("compiled=%v: %+v\n%s", compiled, child, notes)
		}
	}
}

func TestSampling(t *testing.T) {
	t.Parallel()
	docroot := application(t)
	dir, server := recording(t, Setup{OneIn: 4})
	for range 400 {
		fpmtest.Get(t, server, fastcgi.Page{Docroot: docroot, Script: "/row.php"})
	}
	// 100 are expected, and 50 is nearly six standard deviations.
	if requests, _, err := readLogs[recordedRequest](t.Context(), folder(filepath.Join(dir, dataFolder)), "requests"); len(requests) < 50 || len(requests) > 150 {
		t.Errorf("%d requests, %v", len(requests), err)
	}
}

func TestWrapperLogsSizesButNoKeys(t *testing.T) {
	t.Parallel()
	dir, server := recording(t, Setup{OneIn: 1 << 40, Namespaces: []string{`\Shop\Cache`, `Shop\Cache`}})
	got := fpmtest.Run(t, server, `<?php namespace Shop\Cache; require $_SERVER['WRAPPER'];
		apcu_fetch('secret:first', $found);
		echo json_encode([$found, apcu_store('secret:first', 'secret value', 60), apcu_fetch('secret:first', $found), $found,
			apcu_add('secret:first', 'x'), apcu_store(['k' => [1, 2]]), apcu_fetch(['k', 'never']),
			apcu_entry('entry', function () { return 'abc'; }, 5), apcu_delete('k'), apcu_clear_cache()]);`)
	if want := `[false,true,"secret value",true,false,[],{"k":[1,2]},"abc",true,true]`; got != want {
		t.Fatalf("got %s", got)
	}
	work, err := Merge(t.Context(), dir, Engine{})
	if err != nil {
		t.Fatal(err)
	}
	var events []string
	for _, event := range work.Events[:len(work.Events)-1] {
		op := work.Ops[event.ID]
		kind := map[workload.Kind]string{workload.Get: "get", workload.Store: "store", workload.Delete: "delete"}[event.Kind]
		events = append(events, fmt.Sprintf("%s %d/%d %d %d", kind, op.Key, len(work.Keys[op.Key]), op.Bytes, op.TTL))
	}
	want := "get 0/12 12 60, get 0/12 12 60, store 1/7 22 0, get 1/7 22 0, get 2/7 3 5, delete 1/7 0 0"
	if got := strings.Join(events, ", "); got != want || work.Events[len(events)].Kind != workload.Reset || work.Header.Engine != workload.APCu {
		t.Errorf("got %s, %+v", got, work.Header)
	}
	logs, _ := folder(filepath.Join(dir, dataFolder)).logs("apcu")
	if log, err := os.ReadFile(logs[0]); err != nil || strings.Contains(string(log), "secret") {
		t.Errorf("%s, %v", log, err)
	}
}

func TestSetupAndMergeRefusals(t *testing.T) {
	used := t.TempDir()
	if err := (Setup{OneIn: 1}).Write(used); err != nil {
		t.Fatal(err)
	}
	merge := func(dir string) error { _, err := Merge(t.Context(), dir, Engine{}); return err }
	for want, err := range map[string]error{
		"is not empty":              Setup{OneIn: 1}.Write(used),
		"--sample 0":                Setup{}.Write(t.TempDir()),
		"is not a PHP namespace":    Setup{OneIn: 1, Namespaces: []string{"A; exit"}}.Write(t.TempDir()),
		"holds no recording":        merge(t.TempDir()),
		"nothing has been recorded": merge(used),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
