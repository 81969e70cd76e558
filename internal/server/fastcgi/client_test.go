package fastcgi

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/fcgi"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"pgregory.net/rapid"
)

func listen(t *testing.T) (net.Listener, Address) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	return listener, Address{"tcp", listener.Addr().String()}
}

// answerWith starts a server that reads one request, sends these bytes and hangs up.
func answerWith(t *testing.T, wire []byte) Address {
	listener, address := listen(t)
	go func() {
		if conn, err := listener.Accept(); err == nil {
			_, _ = io.ReadFull(conn, Request.Encode(Request{}))
			_, _ = conn.Write(wire)
			_ = conn.Close()
		}
	}()
	return address
}

func answer(stdout string, protocolStatus byte) []byte {
	return appendRecord(appendStream(nil, typeStdout, []byte(stdout)), typeEndRequest, []byte{4: protocolStatus, 7: 0})
}

func TestAgainstTheStandardLibrary(t *testing.T) {
	listener, address := listen(t)
	go func() {
		_ = fcgi.Serve(listener, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			w.WriteHeader(http.StatusTeapot)
			_, _ = io.WriteString(w, r.URL.RawQuery+r.Header.Get("Long")+string(body))
		}))
	}()
	long, body := strings.Repeat("h", 70_000), strings.Repeat("b", 3<<20)
	request := Page{Method: "POST", Script: "/x.php", URI: "/x.php?a=1"}.Request()
	request.Params["HTTP_LONG"], request.Body = long, []byte(body)
	response, err := Client{Address: address, Timeout: time.Minute}.Do(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	if response.Status != http.StatusTeapot || string(response.Body) != "a=1"+long+body {
		t.Errorf("status %d with %d bytes", response.Status, len(response.Body))
	}
}

func TestRecordsMaySplitAndPadAnywhere(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var wire []byte
		want := map[byte][]byte{}
		for range rapid.IntRange(0, 20).Draw(t, "records") {
			kind := rapid.SampledFrom([]byte{typeStdout, typeStderr}).Draw(t, "kind")
			id := rapid.SampledFrom([]byte{0, requestID, requestID, 2}).Draw(t, "id")
			content, padding := rapid.SliceOfN(rapid.Byte(), 0, 255).Draw(t, "content"), rapid.Byte().Draw(t, "padding")
			wire = slices.Concat(wire, []byte{1, kind, 0, id, 0, byte(len(content)), padding, 0}, content, make([]byte, padding))
			if id == requestID {
				want[kind] = append(want[kind], content...)
			}
		}
		stdout, stderr, err := readStreams(iotest.OneByteReader(bytes.NewReader(append(wire, answer("", 0)...))), 1<<20)
		if err != nil || !bytes.Equal(stdout, want[typeStdout]) || !bytes.Equal(stderr, want[typeStderr]) {
			t.Fatalf("got %q, %q, %v", stdout, stderr, err)
		}
	})
}

func TestFailuresNameTheirCause(t *testing.T) {
	closed, refusing := listen(t)
	_, silent := listen(t)
	cases := map[string]Client{
		"no such socket":                           {Address: Unix(filepath.Join(t.TempDir(), "s"))},
		"connection refused":                       {Address: refusing},
		"no complete answer within 50 ms":          {Address: silent, Timeout: 50 * time.Millisecond},
		`not FastCGI (it starts with "HTTP/1.1")`:  {Address: answerWith(t, []byte("HTTP/1.1 400 Bad Request\r\n\r\n"))},
		`not FastCGI (it starts with "no")`:        {Address: answerWith(t, []byte("no"))},
		"closed without an answer":                 {Address: answerWith(t, nil)},
		"cut off":                                  {Address: answerWith(t, answer("\r\nbody", 0)[:16])},
		"overloaded":                               {Address: answerWith(t, answer("", overloaded))},
		"FastCGI status 3":                         {Address: answerWith(t, answer("", 3))},
		"too large: the limit is 1 KB":             {Address: answerWith(t, answer(strings.Repeat("x", 2000), 0)), MaxBytes: 1024},
		"no complete headers":                      {Address: answerWith(t, answer("A: b\r\n", 0))},
		`status "excellent" is not an HTTP status`: {Address: answerWith(t, answer("Status: excellent\r\n\r\n", 0))},
	}
	_ = closed.Close()
	for want, client := range cases {
		_, err := client.Do(t.Context(), Request{})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), client.Address.String()) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCancellingEndsTheWait(t *testing.T) {
	_, silent := listen(t)
	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(10*time.Millisecond, cancel)
	if _, err := (Client{Address: silent, Timeout: time.Hour}).Do(ctx, Request{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestParseAddress(t *testing.T) {
	for text, want := range map[string]string{
		"unix:/run/a.sock": "unix:/run/a.sock", "unix:///run/a.sock": "unix:/run/a.sock", "/run/a.sock": "unix:/run/a.sock",
		"unix:a.sock": "unix:a.sock", "php:9000": "php:9000", "[::1]:9000": "[::1]:9000",
		"": "", "unix:": "", "9000": "127.0.0.1:9000", "0.0.0.0:9000": "127.0.0.1:9000", "[::]:9000": "[::1]:9000", ":9000": "", "php": "", "php:http": "", "php:70000": "", "http://php:9000": "",
	} {
		if got, err := ParseAddress(text); got.String() != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
}

func FuzzAnswer(f *testing.F) {
	f.Add(answer("Status: 404 Not Found\r\nA: b\r\n\r\nbody", 0))
	f.Add(append(appendStream(nil, typeStderr, []byte("warning")), answer("\n", 0)...))
	f.Add([]byte("HTTP/1.1 400 Bad Request\r\n"))
	f.Fuzz(func(t *testing.T, wire []byte) {
		const limit = 4096
		stdout, stderr, err := readStreams(bytes.NewReader(wire), limit)
		if len(stdout)+len(stderr) > min(limit, len(wire)) {
			t.Fatalf("%d bytes out of %d", len(stdout)+len(stderr), len(wire))
		}
		if err != nil {
			return
		}
		if response, err := parseResponse(stdout, stderr); err == nil && !bytes.HasSuffix(stdout, response.Body) {
			t.Fatalf("the body %q is not the end of %q", response.Body, stdout)
		}
	})
}
