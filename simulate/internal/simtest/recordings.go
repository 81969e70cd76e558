// Package simtest gives the models' tests their inputs: recordings of real engines, and random workloads.
package simtest

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/workload"
)

// Recording is a trace and the runs that a real engine made of it.
type Recording struct {
	Name     string
	Folder   string
	Workload *workload.Workload
	Defaults directives.Values
	Runs     []Run
}

// Run is one setting of the real engine, and its counters afterwards.
type Run struct {
	Name     string            `json:"-"`
	Values   directives.Values `json:"-"`
	Settings map[string]string `json:"settings"`
	Observed Counters          `json:"observed"`
}

// Counters holds the numbers of a JSON object, with true as 1.
type Counters map[string]float64

// UnmarshalJSON leaves out what is neither a number nor a truth value.
func (c *Counters) UnmarshalJSON(text []byte) error {
	var fields map[string]json.RawMessage
	err := json.Unmarshal(text, &fields)
	*c = Counters{}
	for name, field := range fields {
		if number, err := strconv.ParseFloat(string(field), 64); err == nil {
			(*c)[name] = number
		} else if truth, err := strconv.ParseBool(string(field)); err == nil {
			(*c)[name] = map[bool]float64{true: 1}[truth]
		}
	}
	return err
}

// moduleRoot is the nearest folder above the test's own that holds go.mod.
func moduleRoot(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for dir != filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		dir = filepath.Dir(dir)
	}
	t.Fatal("the test runs outside the module")
	return ""
}

// alreadyRead spares each test the parsing of the traces, which takes longer than most replays.
var alreadyRead = struct {
	sync.Mutex
	byEngine map[string][]Recording
}{byEngine: map[string][]Recording{}}

// Recordings gives those of one engine from fixtures/recordings. Tests share them, so none may change them.
func Recordings(t testing.TB, engine string) []Recording {
	t.Helper()
	alreadyRead.Lock()
	defer alreadyRead.Unlock()
	if alreadyRead.byEngine[engine] == nil {
		alreadyRead.byEngine[engine] = readAll(t, engine)
	}
	return alreadyRead.byEngine[engine]
}

func readAll(t testing.TB, engine string) []Recording {
	t.Helper()
	folders, _ := filepath.Glob(filepath.Join(moduleRoot(t), "fixtures", "recordings", engine, "*"))
	if len(folders) == 0 {
		t.Fatalf("no recording of %s", engine)
	}
	var all []Recording
	for _, folder := range folders {
		r, err := read(t, folder)
		if err != nil {
			t.Fatalf("%s: %v", folder, err)
		}
		all = append(all, r)
	}
	return all
}

// Unzipped reads a gzip file.
func Unzipped(t testing.TB, path string) *gzip.Reader {
	t.Helper()
	packed, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	return reader
}

func read(t testing.TB, folder string) (r Recording, err error) {
	r.Name, r.Folder = filepath.Base(folder), folder
	r.Workload, err = workload.ReadTrace(t.Context(), Unzipped(t, filepath.Join(folder, "trace.jsonl.gz")))
	if err != nil {
		return r, err
	}
	text, err := os.ReadFile(filepath.Join(folder, "runs.json"))
	if err != nil {
		return r, err
	}
	if err := json.Unmarshal(text, &struct{ Runs *[]Run }{&r.Runs}); err != nil {
		return r, err
	}
	header := r.Workload.Header
	target := directives.Target{PHP: directives.MustParseVersion(header.PHP)}
	version := directives.MustParseVersion(header.EngineVersion)
	switch header.Engine {
	case workload.APC:
		target.APC = version
	case workload.APCu:
		target.APCu = version
	}
	r.Defaults = directives.Defaults(target)
	for i := range r.Runs {
		run := &r.Runs[i]
		run.Name, run.Values = fmt.Sprint(r.Name, " ", run.Settings), r.Defaults
		for name, value := range run.Settings {
			run.Values, err = run.Values.With(name, value)
			if err != nil {
				return r, err
			}
		}
	}
	return r, nil
}
