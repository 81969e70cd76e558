package workload

import (
	"bytes"
	"context"
	"fmt"
	"reflect"
	"strings"
	"testing"
)

const (
	header = `{"type":"header","version":1,"php":"8.2.37","engine":"opcache","engine_version":"8.2.37"}` + "\n"
	file   = `{"type":"file","path":"/a.php","source_bytes":1,"cached_bytes":2}` + "\n"
)

const everything = `{"type":"header","version":1,"php":"8.2.37","engine":"opcache","engine_version":"8.2.37","interned_base_bytes":1,"preload_bytes":2,"preload_keys":3,"notes":["A lower bound."]}
{"type":"file","path":"/a.php","source_bytes":4,"cached_bytes":5,"device":6,"inode":7,"content":"x","interned_bytes":8,"uninterned_bytes":9,"link_bytes":10,"extra_keys":11,"relative":true,"parents":["/é.php"]}
{"type":"file","path":"/é.php","source_bytes":12,"cached_bytes":13}
{"type":"route","name":"home","url":"/?a&b","host":"example.com","files":["/a.php","/é.php","/é.php"],"included_as":{"1":"é.php"}}
{"type":"request","t":1,"route":"home"}
{"type":"change","t":2,"path":"/é.php"}
{"type":"reset","t":2}
{"type":"get","t":3,"key":"k\"","bytes":14,"ttl":0}
{"type":"store","t":3,"key":"k\"","bytes":15,"ttl":-1}
{"type":"delete","t":4,"key":"k\""}
{"type":"release","t":5}
{"type":"restart","t":5}
`

func mustRead(t *testing.T, text string) *Workload {
	t.Helper()
	w, err := ReadTrace(t.Context(), strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func TestEveryFieldIsReadAndWritten(t *testing.T) {
	want := &Workload{
		Header: Header{PHP: "8.2.37", Engine: OPcache, EngineVersion: "8.2.37", InternedBase: 1, PreloadBytes: 2, PreloadKeys: 3}, Sizes: Measured, Notes: []string{"A lower bound."},
		Files:  []File{{"/a.php", 4, 5, 6, 7, "x", 8, 9, 10, 0, 11, true, []uint32{1}}, {Path: "/é.php", SourceBytes: 12, CachedBytes: 13}},
		Routes: []Route{{"home", "/?a&b", "example.com", []uint32{0, 1, 1}, map[int]string{1: "é.php"}}},
		Keys:   []string{`k"`}, Ops: []UserOp{{0, 14, 0}, {0, 15, -1}, {}},
		Events: []Event{{1, 0, Request}, {2, 1, Change}, {2, 0, Reset}, {3, 0, Get}, {3, 1, Store}, {4, 2, Delete}, {5, 0, Release}, {5, 0, Restart}},
	}
	for name, text := range map[string]string{
		"clean":          everything,
		"CRLF and blank": strings.ReplaceAll(everything, "\n", "\r\n\r\n"),
		"no final end":   strings.TrimSpace(everything),
		"escapes":        strings.NewReplacer("é", `\u00e9`, "/", `\/`, `"t":2`, `"t": 2.5`).Replace(everything),
		"unknown fields": strings.ReplaceAll(everything, `{"type"`, `{"later":{"t":[1,"}"]},"type"`),
	} {
		if got := mustRead(t, text); !reflect.DeepEqual(got, want) {
			t.Errorf("%s:\n got %+v\nwant %+v", name, got, want)
		}
	}
	var written strings.Builder
	if err := WriteTrace(&written, want); err != nil || written.String() != everything {
		t.Errorf("wrote %s, %v", &written, err)
	}
}

func TestErrorsNameTheLine(t *testing.T) {
	for text, want := range map[string]string{
		"":                              "the trace is empty",
		"192.0.2.1 - -":                 "line 1: this is not a trace",
		`{"type":"header","version":2}`: "line 1: the trace has version 2",
		header + header:                 "line 2: this is a second header",
		header + file + file:            `line 3: the file "/a.php" is declared twice`,

		`{"type":"header","version":1,"engine":"xcache"}`: `"engine" is "xcache"`,
		header + "\n" + `{"type":"get","t":1,"ke`:         "line 3: this is not a whole JSON object",
		header + strings.Repeat("\n", 600_000) + "oops":   "line 600002:",
		header + `{"t":1}`:                                                      `line 2: "type" is missing`,
		header + `{"type":"reset"}`:                                             `line 2: "t" is missing`,
		header + `{"type":"reset","t":1700000000000}`:                           `line 2: "t" must be a number from 0`,
		header + `{"type":"get","t":1,"bytes":1}`:                               `line 2: "key" is missing`,
		header + `{"type":"get","t":1,"key":"a"}`:                               `line 2: "bytes" is missing`,
		header + `{"type":"request","t":1,"route":"x"}`:                         `line 2: the route "x" is not declared`,
		header + `{"type":"route","name":"x","files":["/b"]}`:                   `line 2: the file "/b" is not declared`,
		header + `{"type":"file","path":"/a","cached_bytes":-1}`:                "negative",
		header + `{"type":"file","path":"/a"}`:                                  `"cached_bytes" is missing`,
		header + `{"type":"file","path":"/a","cached_bytes":"1"}`:               `"cached_bytes" cannot be the JSON string`,
		header + `{"type":"reset","t":2}` + "\n" + `{"type":"reset","t":1}`:     "line 3: time goes back",
		header + `{"type":"reset","t":1}{"type":"reset","t":2}`:                 "line 2: this is not a whole JSON object",
		header + strings.Repeat(`{"type":"reset","t":1}`+"\n", 50_000) + "oops": "line 50002:",
	} {
		if _, err := ReadTrace(t.Context(), strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.200s\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestUnknownTypesAreNoted(t *testing.T) {
	if w := mustRead(t, header+`{"type":"later","t":"soon"}`); len(w.Notes) != 1 || !strings.Contains(w.Notes[0], "line 2") {
		t.Errorf("notes: %q", w.Notes)
	}
}

func TestRoutesWithOneNameStayApart(t *testing.T) {
	w := mustRead(t, header+file)
	w.Routes, w.Events = []Route{{URL: "/a"}, {Name: "x", URL: "/b"}, {Name: "x", URL: "/c"}}, []Event{{ID: 2}}
	var written strings.Builder
	if err := WriteTrace(&written, w); err != nil {
		t.Fatal(err)
	}
	if again := mustRead(t, written.String()); len(again.Routes) != 3 || again.Events[0].ID != 2 {
		t.Errorf("read back %+v", again)
	}
}

// The short cut for get lines agrees with the JSON parser, which a space forces.
func FuzzParseGet(f *testing.F) {
	f.Add(`1,"key":"k","bytes":2,"ttl":3}`)
	f.Add(`1,"key":"k\\","bytes":99999999999,"ttl":3}`)
	f.Fuzz(func(t *testing.T, rest string) {
		quick, plain := traceLine{text: []byte(`{"type":"get","t":` + rest)}, traceLine{text: []byte(`{ "type":"get","t":` + rest)}
		quick.parse()
		plain.parse()
		quick.text, plain.text, quick.end, plain.end = nil, nil, 0, 0
		if !reflect.DeepEqual(quick, plain) {
			t.Errorf("%+v differs from %+v", quick, plain)
		}
	})
}

// Whatever is accepted can be written, and then read again.
func FuzzReadTrace(f *testing.F) {
	f.Add([]byte(everything))
	f.Fuzz(func(t *testing.T, text []byte) {
		w, err := ReadTrace(context.Background(), bytes.NewReader(text))
		if err != nil {
			return
		}
		var written strings.Builder
		if err := WriteTrace(&written, w); err != nil {
			t.Fatal(err)
		}
		if again := mustRead(t, written.String()); len(again.Events) != len(w.Events) || !reflect.DeepEqual(again.Files, w.Files) {
			t.Errorf("%+v came back as %+v", w, again)
		}
	})
}

func TestSitesAndLowerBoundsAreStored(t *testing.T) {
	want := &Workload{
		Header: Header{Engine: OPcache, KeyBytes: 48, Exhausted: Limits{MemoryBytes: 32 << 20, Keys: 223}},
		Sizes:  Measured, LowerBounds: []string{"The cache was full."},
		Files:  []File{{Path: "/a/index.php", JITBytes: 8}, {Path: "/lib.php"}},
		Routes: []Route{{Name: "a", Files: []uint32{0, 1}}, {Name: "b", Files: []uint32{1}}},
		Sites: []Site{
			{Name: "a", Docroot: "/a", Files: []uint32{0, 1}, Routes: []uint32{0}},
			{Name: "b", Files: []uint32{1}, Routes: []uint32{1}},
		},
	}
	var text strings.Builder
	if err := WriteTrace(&text, want); err != nil {
		t.Fatal(err)
	}
	got, err := ReadTrace(t.Context(), strings.NewReader(text.String()))
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v (%v) from\n%s", got, err, text.String())
	}
}

func TestANoteOfAFullCacheIsALowerBound(t *testing.T) {
	const full = "OPcache was full, so the list of scripts is a lower bound: raise the limits, let the site run, and save again."
	header := `{"type":"header","version":1,"engine":"opcache","notes":["` + full + `","Something else."]}`
	got, err := ReadTrace(t.Context(), strings.NewReader(header))
	if err != nil || !reflect.DeepEqual(got.LowerBounds, []string{full}) || len(got.Notes) != 2 {
		t.Errorf("got %+v (%v)", got, err)
	}
}

func TestKeysKeepTheirIdentity(t *testing.T) {
	const keys = 5000 // several times the table's first size
	text := header
	for round := range 2 {
		var lines strings.Builder
		for key := range keys {
			// The second round is spelt so that it takes the general path.
			fmt.Fprintf(&lines, `{"type":"get",%s"t":1,"key":"k%d","bytes":%d,"ttl":0}`+"\n", strings.Repeat(" ", round), key, 1+round*(key%2))
		}
		text += lines.String()
	}
	w, err := ReadTrace(t.Context(), strings.NewReader(text))
	if err != nil || len(w.Keys) != keys || len(w.Ops) != keys*3/2 {
		t.Fatalf("got %v", err)
	}
	for i, event := range w.Events {
		if got, want := w.Keys[w.Ops[event.ID].Key], fmt.Sprint("k", i%keys); got != want {
			t.Fatalf("event %d has the key %s, want %s", i, got, want)
		}
	}
}
