package load

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/apctune/apctune/internal/testkit/generate"
	"github.com/apctune/apctune/simulate/accesslog"
	"github.com/apctune/apctune/simulate/workload"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func save(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "accès log")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func traceText(w *workload.Workload) string {
	var text strings.Builder
	must(0, workload.WriteTrace(&text, w))
	return text.String()
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	must(io.WriteString(w, text))
	must(0, w.Close())
	return out.String()
}

func halves(text string) (string, string) {
	middle := len(text)/2 + strings.IndexByte(text[len(text)/2:], '\n') + 1
	return text[:middle], text[middle:]
}

// savedAs lists the ways that people keep a text file.
func savedAs(text string) map[string]string {
	older, newer := halves(text)
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) string {
		return must(unicode.UTF16(order, bom).NewEncoder().String(text))
	}
	return map[string]string{
		"CRLF":               strings.ReplaceAll(text, "\n", "\r\n"),
		"CR":                 strings.ReplaceAll(text, "\n", "\r"),
		"byte-order marks":   "\ufeff" + older + "\ufeff" + newer,
		"UTF-16":             utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16, no mark":    utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-16 in gzip":     gzipped(utf16(unicode.LittleEndian, unicode.UseBOM)),
		"no final line end":  strings.TrimSpace(text),
		"blank lines":        "\n" + older + " \n\n" + newer + "\n",
		"two gzip members":   gzipped(older) + gzipped(newer),
		"gzip twice":         gzipped(gzipped(text)),
		"zstd":               string(must(zstd.NewWriter(nil)).EncodeAll([]byte(text), nil)),
		"leading zero bytes": strings.Repeat("\x00", 9<<20) + text,
	}
}

func TestOrdinaryLogsGiveTheSameWorkload(t *testing.T) {
	text, trace := string(generate.AccessLog(500)), []byte(traceText(generate.Application()))
	load := func(in Inputs) *workload.Workload {
		in.Demo, in.KeepVisits = trace, true
		w := must(Workload(t.Context(), in))
		for i, visit := range w.Log.Visits { // URLs are numbered as they are met
			w.Log.Visits[i].URL = uint32(len(w.Log.URLs[visit.URL]))
		}
		slices.Sort(w.Log.URLs)
		return w
	}
	want := load(Inputs{Logs: []string{save(t, text)}})
	older, newer := halves(text)
	twice := save(t, text)
	cases := map[string]Inputs{
		"rotated":          {Logs: []string{save(t, ""), save(t, newer), save(t, gzipped(older))}},
		"newer half first": {Logs: []string{save(t, newer+older)}},
		"standard input":   {Logs: []string{"-"}, Stdin: strings.NewReader(gzipped(text))},
		"named twice":      {Logs: []string{twice, filepath.Join(filepath.Dir(twice), "*")}},
	}
	for name, content := range savedAs(text) {
		cases[name] = Inputs{Logs: []string{save(t, content)}}
	}
	for name, in := range cases {
		if got := load(in); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v", name, Summarize(got))
		}
	}
}

func TestOrdinaryTracesGiveTheSameWorkload(t *testing.T) {
	want := generate.UserCache(100)
	for name, content := range savedAs(traceText(want)) {
		if got, err := Workload(t.Context(), Inputs{Traces: []string{save(t, content)}}); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: differs (%v)", name, err)
		}
	}
}

func TestResultDoesNotDependOnCores(t *testing.T) {
	in := Inputs{Logs: []string{save(t, string(generate.AccessLog(20_000)))}, Traces: []string{save(t, traceText(generate.Application()))}}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := must(Workload(t.Context(), in))
	runtime.GOMAXPROCS(8)
	if !reflect.DeepEqual(must(Workload(t.Context(), in)), want) {
		t.Error("one core and eight disagree")
	}
}

func TestCancelEndsABlockedRead(t *testing.T) {
	silent, writer := io.Pipe()
	defer writer.Close() //nolint:errcheck // cannot fail
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if _, err := Workload(ctx, Inputs{Logs: []string{"-"}, Stdin: silent}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestProgressEndsOnce(t *testing.T) {
	text := generate.AccessLog(5000)
	var calls [][2]int64
	must(Workload(t.Context(), Inputs{Logs: []string{save(t, string(text))}, Progress: func(done, total int64) {
		calls = append(calls, [2]int64{done, total})
	}}))
	size := int64(len(text))
	if len(calls) < 3 || calls[0][1] != size || slices.Index(calls, [2]int64{size, size}) != len(calls)-1 {
		t.Errorf("calls: %v", calls)
	}
}

func TestRefusals(t *testing.T) {
	log := func(content string) Inputs { return Inputs{Logs: []string{save(t, content)}} }
	packed := gzipped(string(generate.AccessLog(100)))
	for want, in := range map[string]Inputs{
		"there is no workload":            {},
		"no such file":                    {Logs: []string{"missing.log"}},
		"no file matches":                 {Logs: []string{"missing*"}},
		"this is a folder":                {Traces: []string{t.TempDir()}},
		"the log is empty":                log("\n"),
		"no line is an access-log entry":  log("[PHP]\nengine = On\n"),
		"give it with --trace":            log(traceText(generate.UserCache(1))),
		"gzip data is damaged or cut off": log(packed[:len(packed)/2]),
		"unpack it first":                 log("\xfd7zXZ\x00"),
		"has no request for PHP":          log(logOf("/a.css")),
		"give an access log with --log":   {Traces: []string{save(t, logOf("/"))}},
		"add --log to supply them":        {Traces: []string{save(t, traceText(generate.Application()))}},
		"the trace has no routes":         {Traces: []string{save(t, traceText(generate.UserCache(1)))}, Logs: log(logOf("/")).Logs},
		"no line fits --log-format":       {Logs: log(logOf("/")).Logs, LogFormat: "%t;%r"},
		"there is no PHP file in it":      {Docroots: []string{t.TempDir()}},
	} {
		if _, err := Workload(t.Context(), in); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// logOf logs a request each second, for URLs that may have a host in front.
func logOf(urls ...string) (log string) {
	for i, url := range urls {
		if url[0] != '/' {
			url = "http://" + url
		}
		log += fmt.Sprintf("- - - [%s] \"GET %s HTTP/1.1\" 200 1\n", time.Unix(int64(100+i), 0).UTC().Format("02/Jan/2006:15:04:05 -0700"), url)
	}
	return log
}

func TestSortByTimeIsStable(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var events []workload.Event
		first, last := ^uint32(0), uint32(0)
		for i, at := range rapid.SliceOfN(rapid.OneOf(rapid.Uint32Max(5), rapid.Uint32()), 1, 50).Draw(t, "times") {
			events, first, last = append(events, workload.Event{Time: at, ID: uint32(i)}), min(first, at), max(last, at)
		}
		got := sortByTime(slices.Values(events), slices.Values(events), first, last, func(e workload.Event) uint32 { return e.Time })
		slices.SortStableFunc(events, func(a, b workload.Event) int { return int(int64(a.Time) - int64(b.Time)) })
		if !slices.Equal(got, events) {
			t.Fatalf("got %v", got)
		}
	})
}

func BenchmarkLogAndTrace(b *testing.B) {
	log := generate.AccessLog(1_000_000)
	in := Inputs{Logs: []string{save(b, string(log))}, Traces: []string{save(b, traceText(generate.Application()))}}
	b.SetBytes(int64(len(log)))
	b.ReportAllocs()
	for b.Loop() {
		must(Workload(b.Context(), in))
	}
}

func BenchmarkUserTrace(b *testing.B) {
	trace := traceText(generate.UserCache(1_000_000))
	in := Inputs{Traces: []string{save(b, trace)}}
	b.SetBytes(int64(len(trace)))
	b.ReportAllocs()
	for b.Loop() {
		must(Workload(b.Context(), in))
	}
}

func TestAVeryLongLogLosesOnlyRepeats(t *testing.T) {
	var requests []accesslog.Request
	for i := range uint32(1000) {
		requests = append(requests, accesslog.Request{Time: 1 + i/100, Key: uint32(count(i == 555))})
	}
	traffic := newTraffic([]siteLog{{keys: []string{" /", " /rare"}, counts: []int{999, 1}, requests: slices.Values(requests), first: 1, last: 10}})
	all := traffic.events(nil)
	traffic.mostRequests = 300
	thinned := traffic.events(nil)
	if len(thinned) > 300 || len(thinned)+traffic.thinned != len(all) {
		t.Errorf("%d events are left, and %d are said to be dropped", len(thinned), traffic.thinned)
	}
	if !slices.Equal(slices.Compact(thinned), slices.Compact(all)) {
		t.Errorf("got %v", slices.Compact(thinned))
	}
}
