package accesslog

import (
	"context"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"
)

// describe makes a key that shows all that was read of an entry.
func describe(dst []byte, e *Entry) []byte {
	dst = e.AppendURL(fmt.Appendf(dst, "%s %d %s", time.Unix(int64(e.Time), 0).UTC().Format(time.DateTime), e.Status, e.Host))
	if e.Cached {
		dst = append(dst, " cached"...)
	}
	return dst
}

func read(t testing.TB, text, format string) *Log {
	t.Helper()
	options := Options{Key: describe}
	if format != "" {
		var err error
		options.Format, err = ParseFormat(format)
		if err != nil {
			t.Fatal(err)
		}
	}
	log, err := Read(context.Background(), strings.NewReader(text), options)
	if err != nil {
		t.Fatal(err)
	}
	return log
}

const (
	clf      = `192.0.2.1 - - [05/Mar/2024:10:00:01 +0000] "GET /a.php?b=1 HTTP/1.1" 200 12`
	record   = `{"time":"2024-03-05T10:00:01Z","note":"a \"]}\\","uri":"/a.php?b=1","status":200}`
	plain    = "2024-03-05 10:00:01 200 /a.php?b=1"
	withHost = "2024-03-05 10:00:01 200 example.com/a.php?b=1"
)

func escaped(line string) string { return strings.ReplaceAll(line, `"`, `\"`) }

var forms = []struct{ name, text, want string }{
	{"common", clf, plain},
	{"zone", strings.Replace(clf, "10:00:01 +0000", "04:30:01 -0530", 1), plain},
	{"virtual host", "example.com:443 " + clf, withHost},
	{"proxy chain", "2001:db8::1, 192.0.2.9, " + clf, plain},
	{"virtual host and proxy chain", "example.com 2001:db8::1, " + clf, withHost},
	{"user with a space", strings.Replace(clf, "- - ", "- Ann Lee ", 1), plain},
	{"syslog", "Mar  5 11:00:09 web.example.org nginx[12]: " + clf, plain},
	{"syslog 5424", `<190>1 2024-03-05T10:00:09Z web nginx 12 - [meta n="1"] ` + clf, plain},
	{"Latin-1", clf + ` "-" "caf` + "\xe9\"", plain},
	{"zero bytes", "\x00\x00\x00" + clf, plain},
	{"escaped quote", strings.Replace(clf, "b=1", `b=\"1`, 1), `2024-03-05 10:00:01 200 /a.php?b=\"1`},
	{"timed out", `192.0.2.1 - - [05/Mar/2024:10:00:01 +0000] "-" 408 -`, "2024-03-05 10:00:01 408 "},
	{"TLS on the plain port", `192.0.2.1 - - [05/Mar/2024:10:00:01 +0000] "\x16\x03\x01" 400 0`, "2024-03-05 10:00:01 400 "},
	{"another protocol", `192.0.2.1 - - [05/Mar/2024:10:00:01 +0000] "\n" 200 0`, "2024-03-05 10:00:01 200 "},
	{"absolute URL", strings.Replace(clf, "/a.php", "http://example.com:80/a.php", 1), withHost},
	{"nginx cache", clf + ` "-" "curl" cache=HIT`, plain + " cached"},
	{"ISO time", `192.0.2.1 - - [2024-03-05T12:00:01+02:00] "GET /a.php?b=1 HTTP/1.1" 200 12`, plain},
	{"host before the request", `192.0.2.1 - [05/Mar/2024:10:00:01 +0000] example.com "GET /a.php?b=1 HTTP/2.0" 200 12`, withHost},
	{"status first", `192.0.2.1 [05/Mar/2024:10:00:01 +0000] 200 "GET /a.php?b=1 HTTP/1.1" 1234`, plain},
	{"broken, status first", `192.0.2.1 [05/Mar/2024:10:00:01 +0000] 400 "-" 0`, "2024-03-05 10:00:01 400 "},
	{"time last", `192.0.2.1 "GET /a.php?b=1 HTTP/1.1" 200 12 [05/Mar/2024:10:00:01 +0000]`, plain},
	{"Apache ssl_request_log", `[05/Mar/2024:10:00:01 +0000] 192.0.2.1 TLSv1.3 AES "GET /a.php?b=1 HTTP/1.1" 4512`, "2024-03-05 10:00:01 0 /a.php?b=1"},
	{"pipes", `192.0.2.1|05/Mar/2024:10:00:01 +0000|GET /a.php?b=1 HTTP/1.1|200|12`, plain},
	{"msec", `1709632801.123 192.0.2.1 GET /a.php?b=1 200`, plain},
	{"CSV", `"2024-03-05 10:00:01","192.0.2.1","GET","/a.php?b=1","200"`, plain},
	{"Envoy", `[2024-03-05T10:00:01.310Z] "GET /a.php?b=1 HTTP/2" 200 - 154 0 226`, plain},
	{"PHP's own server", `[Tue Mar  5 10:00:01 2024] 127.0.0.1:5000 [200]: GET /a.php?b=1`, plain},
	{"PHP-FPM", `- -  05/Mar/2024:10:00:01 +0000 "GET /a.php?b=1" 200`, plain},
	{"PHP-FPM without quotes", `[www] 05/Mar/2024:10:00:01 +0000 GET /a.php?b=1 200 12.5 2048`, plain},
	{"HAProxy", `Mar  5 10:00:01 lb haproxy[1]: 192.0.2.1:3317 [05/Mar/2024:10:00:01.655] in web/a 10/0/30/69/109 200 275 - - ---- 1/1/1/1/0 0/0 "GET /a.php?b=1 HTTP/1.1"`, plain},
	{"HAProxy, broken", `192.0.2.1:3317 [05/Mar/2024:10:00:01.655] in in/<NOSRV> -1/-1/-1/-1/9 408 212 - - cR-- 1/1/0/0/0 0/0 "<BADREQ>"`, "2024-03-05 10:00:01 408 "},
	{"classic ELB", `2024-03-05T10:00:01.9Z lb 192.0.2.1:2817 10.0.0.1:80 0.00007 0.001 0.00005 200 200 0 29 "GET http://example.com:80/a.php?b=1 HTTP/1.1" "curl" - -`, withHost},
	{"ALB, broken", `http 2024-03-05T10:00:01.9Z app/lb/1 192.0.2.1:2817 - -1 -1 -1 400 - 0 272 "- http://example.com:80- -" "-" - -`, "2024-03-05 10:00:01 400 "},
	{"LTSV", "time:[05/Mar/2024:10:00:01 +0000]\thost:192.0.2.1\treq:GET /a.php?b=1 HTTP/1.1\tstatus:200\tvhost:example.com", withHost},
	{"logfmt", `2024-03-05T10:00:01.1+00:00 router: at=info method=GET path="/a.php?b=1" host=example.com status=200`, withHost},
	{"W3C", "#Fields: time date sc-status cs-uri-stem cs-uri-query\n10:00:01 2024-03-05 200 /a.php b=1", plain},
	{"JSON, split", `{"@timestamp":"2024-03-05T10:00:01Z","uri":"\/a.php","args":"b=1","status":"200"}`, plain},
	{"JSON, rewritten path", `{"msec":"1709632801.5","uri":"/index.php","request_uri":"/a.php?b=1","status":200,"http_host":"example.com"}`, withHost},
	{"JSON, Apache", `{"time":"[05/Mar/2024:10:00:01 +0000]","request":"/a.php","query":"?b=1","method":"GET","status":"200"}`, plain},
	{"JSON, nested", `{"@timestamp":1709632801000,"http":{"response":{"status_code":200}},"url":{"original":"/a.php?b=1"}}`, plain},
	{"JSON, Google", `{"httpRequest":{"requestUrl":"https://example.com/a.php?b=1","status":200,"cacheHit":true},"timestamp":"2024-03-05T10:00:01Z"}`, withHost + " cached"},
	{"JSON, Cloudflare", `{"ClientRequestURI":"/a.php?b=1","EdgeStartTimestamp":1709632801000000000,"EdgeResponseStatus":200,"CacheCacheStatus":"miss"}`, plain},
	{"JSON, unknown keys", `{"wann":"2024-03-05T10:00:01+00:00","anfrage":"GET /a.php?b=1 HTTP/1.1","status":200}`, plain},
	{"JSON, broken request", `{"time":"2024-03-05T10:00:01Z","request":"","status":400}`, "2024-03-05 10:00:01 400 "},
	{"Caddy console", "2024/03/05 10:00:01.8\tINFO\thttp.log.access\t" + `{"request": {"host": "example.com:80", "uri": "/a.php?b=1", "headers": {"Path": "/x"}}, "status": 200}`, withHost},
	{"Compose round JSON", `web-1  | {"time":"2024-03-05T10:00:01Z","request":"GET /a.php?b=1 HTTP/1.1","status":200}`, plain},
	{"Compose with times round PHP-FPM", `php-1  | 2024-03-05T10:00:09.1Z 192.0.2.1 -  05/Mar/2024:10:00:01 +0000 "GET /a.php?b=1" 200`, plain},
	{"Docker round JSON", `{"log":"` + escaped(`{"request":"GET /a.php?b=1 HTTP/1.1","status":200}`) + `\n","stream":"stdout","time":"2024-03-05T10:00:01.5Z"}`, plain},
	{"Docker, split", `{"log":"` + strings.Repeat("x", 16<<10) + escaped(clf[:50]) + `","stream":"stdout"}` + "\n" + `{"log":"` + escaped(clf[50:]) + `\n","stream":"stdout"}`, plain},
	{"Docker, no line end", `{"log":"` + escaped(clf) + `","stream":"stdout"}`, plain},
	{"Docker, respaced", `{"log": "` + escaped(clf) + `\n", "stream": "stdout"}`, plain},
	{"CRI, split", "2024-03-05T10:00:09Z stdout P " + clf[:50] + "\n2024-03-05T10:00:09Z stdout F " + clf[50:], plain},
	{"Nginx Proxy Manager", `[05/Mar/2024:10:00:01 +0000] - 502 200 - GET https example.com "/a.php?b=1" [Client 192.0.2.1] [Length 512] "curl" "http://b.example/"`, withHost},
	{"Nginx Proxy Manager, hit", `[05/Mar/2024:10:00:01 +0000] HIT - 200 - GET http example.com "/a.php?b=1" [Client 192.0.2.1] [Length 404]`, withHost + " cached"},
	{"Nginx Proxy Manager, standard", `[05/Mar/2024:10:00:01 +0000] 200 - GET https example.com "/a.php?b=1" [Client 192.0.2.1] [Length 512]`, withHost},
	{"Nginx Proxy Manager, broken", `[05/Mar/2024:10:00:01 +0000] - - 400 - - https localhost "-" [Client 192.0.2.1] [Length 154] "-" "-"`, "2024-03-05 10:00:01 400 "},
	{"host joined to the path", `2024-03-05T10:00:01Z GET example.com/a.php?b=1 200 512`, withHost},
	{"path before the method", "2024-03-05T10:00:01Z\t/a.php?b=1\tGET\t200\thttp://b.example/", plain},
	{"Squid", `1709632801.123 5 192.0.2.1 TCP_MEM_HIT/200 512 GET http://example.com/a.php?b=1 - HIER_NONE/- text/html`, withHost + " cached"},
	{"JSON, Envoy Gateway", `{":authority":"example.com","method":"GET","response_code":200,"start_time":"2024-03-05T10:00:01.3Z","x-envoy-origin-path":"/a.php?b=1"}`, withHost},
	{"JSON, guessed keys", `{"ts":1709632801,"verb":"GET","referer_url":"http://b.example/","edge_uri":"/a.php?b=1","edge_status":200}`, plain},
	{"JSON, a path by its look", `{"ts":1709632801,"method":"GET","ziel":"/a.php?b=1","status":200}`, plain},
	{"JSON array", `[` + record + `]`, plain},
	{"JSON array, indented", "[\r\n  " + strings.ReplaceAll(record, ",", ",\r\n    ") + "\r\n]\r\n", plain},
	{"JSON array of lines", "[\n\"" + escaped(clf) + "\"\n]", plain},
	{"JSON, indented", strings.Replace(record, "{", "{\n", 1), plain},
	{"JSON, Azure's records", `{"records": [` + record + `], "next": ["}"]}`, plain},
	{"JSON, CloudWatch's events", "{\n\"token\": 1,\n\"events\": [\n{\"message\": \"" + escaped(clf) + "\"}\n],\n\"streams\": []\n}", plain},
	{"journald", `{"__REALTIME_TIMESTAMP":"1709632809000000","MESSAGE":"` + escaped(clf) + `"}`, plain},
}

func TestForms(t *testing.T) {
	for _, form := range forms {
		log := read(t, form.text, "")
		if len(log.Keys) != 1 || log.Keys[0] != form.want || log.Entries != 1 || log.Skipped != 0 {
			t.Errorf("%s: got %q with %d skipped, want %q", form.name, log.Keys, log.Skipped, form.want)
		}
	}
}

func TestOtherLinesAreSkipped(t *testing.T) {
	for _, line := range []string{
		`2024/03/05 10:00:01 [error] 7#7: *1 open() "/x" failed (2: No such file), client: 192.0.2.1, request: "GET /x HTTP/1.1", host: "a"`,
		`2024/03/05 10:00:01 [warn] 7#7: *1 upstream sent status=502, request: "GET /x?status=200&path=/y HTTP/1.1", host: "a"`,
		`[Tue Mar 05 10:00:01.123456 2024] [php:error] [pid 200] [client 192.0.2.1:1] script '/a.php' not found`,
		`[05-Mar-2024 10:00:01] WARNING: [pool www] child 200, script '/a.php' (request: "GET /a.php") executing too slow`,
		`[2024-03-05T10:00:01+00:00] request.INFO: Matched route "home". {"request_uri":"http://a/","method":"GET"}`,
		`[2024-03-05T10:00:01+00:00] request.ERROR: Uncaught NotFoundHttpException: "No route found for "GET /x"" at Router.php line 136`,
		`{"level":"info","ts":1709632801.5,"msg":"autosaved config","path":"/config/autosave.json"}`,
		`{"level":"error","ts":1709632801.5,"logger":"http.log.error","msg":"dial failed","request":{"uri":"/"},"status":502}`,
		`{"type":"header","version":1}`,
		clf[:40], clf[:55], clf[:len(clf)-5], `{"time":"2024-03-05T10:00:01Z","request":"GET / HTTP/1.1","sta`,
		strings.Replace(clf, "05/Mar", "35/Mar", 1), "opcache.enable=1",
	} {
		log := read(t, "\n"+clf+"\n"+line, "")
		if log.Entries != 1 || log.Skipped != 1 || log.FirstSkippedLine != 3 || !strings.HasPrefix(line, log.FirstSkipped) {
			t.Errorf("%s\n gave %q, and skipped %d from line %d", line, log.Keys, log.Skipped, log.FirstSkippedLine)
		}
	}
}

func TestGivenFormats(t *testing.T) {
	for _, c := range []struct{ format, line, want string }{
		{`%h %l %u %t \"%r\" %>s %b`, "2001:db8::1, " + clf, plain},
		{`"%h %l %u %t \"%r\" %>s %b"`, "2024-03-05T10:00:09Z stdout F " + clf, plain},
		{`%{%d.%m.%Y %H:%M:%S}t;%{Host}i;%U%q;%>s`, "05.03.2024 10:00:01;example.com;/a.php?b=1;200", withHost},
		{`%{%Y%m%d}t %{%H%M%S}t %s %U %q`, "20240305 100001 200 /a.php ?b=1", plain},
		{`%{msec}t 100%% %s %U%q`, "1709632801123 100% 200 /a.php?b=1", plain},
		{`%R - %u %t "%m %r%Q%q" %s %f %{milli}d`, `- -  05/Mar/2024:10:00:01 +0000 "GET /a.php?b=1" 200 /srv/a.php 1.5`, plain},
		{`'$status~$time_local~' '$host$request_uri~$upstream_cache_status'`, "200~05/Mar/2024:10:00:01 +0000~example.com/a.php?b=1~HIT", withHost + " cached"},
		{`$time_iso8601 $uri$is_args$args ${status}`, "2024-03-05T10:00:01+00:00 /a.php?b=1 200", plain},
		{`$msec $scheme://$host$request_uri $status`, "1709632801.5 https://example.com/a.php?b=1 200", withHost},
		{`{"a":"$msec","b":"$request_uri","c":$status}`, `{"a":"1709632801.5","b":"/a.php?b=1","c":200}`, plain},
	} {
		if log := read(t, c.line+"\nsomething else\n", c.format); len(log.Keys) != 1 || log.Keys[0] != c.want || log.Skipped != 1 {
			t.Errorf("%s: got %q with %d skipped, want %q", c.format, log.Keys, log.Skipped, c.want)
		}
	}
	for format, want := range map[string]string{"%h %r": "no time", "$time_local $status": "no URL", "%{%Q}t %r": "%Q is not known"} {
		if _, err := ParseFormat(format); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", format, err, want)
		}
	}
}

func TestJSONDocumentsKeepTheirLineNumbers(t *testing.T) {
	indented := strings.ReplaceAll(record, ",", ",\n") // four lines
	log := read(t, "[\n"+strings.Repeat(indented+",\n", 10_000)+"{\n\"other\":1},\n"+indented+",\n"+indented[:40], "")
	if log.Entries != 10_001 || log.Skipped != 2 || log.FirstSkippedLine != 40_002 {
		t.Errorf("%d entries, and %d skipped from line %d", log.Entries, log.Skipped, log.FirstSkippedLine)
	}
}

// Each of these texts spans several chunks, and has state that must cross from one to the next.
func TestStateCrossesChunks(t *testing.T) {
	const n = 20_000
	for name, text := range map[string]string{
		"columns": "#Fields: date time cs-uri-stem sc-status\n" + strings.Repeat("2024-03-05 10:00:01 /a.php?b=1 200\n", n/2) +
			"#Fields: sc-status cs-uri-stem date time\n" + strings.Repeat("200 /a.php?b=1 2024-03-05 10:00:01\n", n/2),
		"split lines": strings.Repeat("2024-03-05T10:00:09Z stdout P "+clf[:50]+"\n2024-03-05T10:00:09Z stdout F "+clf[50:]+"\n", n),
	} {
		if log := read(t, text, ""); log.Entries != n || log.Skipped != 0 || len(log.Keys) != 1 {
			t.Errorf("%s: %d entries, %d skipped, keys %q", name, log.Entries, log.Skipped, log.Keys)
		}
	}
}

func TestLongLineIsRefused(t *testing.T) {
	_, err := Read(t.Context(), strings.NewReader(clf+"\n"+strings.Repeat("x", 2*maxLine)), Options{Key: describe})
	if err == nil || !strings.Contains(err.Error(), "line 2: the line is longer than the limit of 8 MB") {
		t.Errorf("got %v", err)
	}
}

func TestStatic(t *testing.T) {
	for path, want := range map[string]bool{
		"/a.CSS": true, "/fonts/a.woff2": true, "/php/a.js": true, "/a.phpx/b.png": true,
		"/": false, "/a.php": false, "/x.php/a.js": false, "/a.css/b": false, "/post.html": false, "/wiki/File:Map.png": false,
	} {
		if e := (Entry{Path: []byte(path)}); e.Static() != want {
			t.Errorf("%s: static is %v", path, !want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, form := range forms {
		f.Add(form.text[max(len(form.text)-400, 0):], "")
	}
	f.Add(clf, `%h %l %u %{%d/%b/%Y:%T %z}t "%m %U%q %H" %>s`)
	f.Add(clf, `$remote_addr - - [$time_local] "$request" $status`)
	f.Fuzz(func(t *testing.T, text, format string) {
		var b batch
		parsed, err := ParseFormat(format)
		if format != "" && err == nil {
			b.parser.format = parsed
		}
		lines, err := io.ReadAll(&jsonDocument{source: strings.NewReader(text)})
		if err != nil {
			t.Fatal(err)
		}
		b.parse(lines, func(dst []byte, e *Entry) []byte {
			if e.Time == 0 || len(e.Path) > 0 && e.Path[0] != '/' || e.Static() && len(e.Path) == 0 {
				t.Errorf("bad entry %+v", e)
			}
			return describe(dst, e)
		})
		if b.entries+b.skipped > b.lines {
			t.Errorf("%d entries and %d skipped in %d lines", b.entries, b.skipped, b.lines)
		}
	})
}
