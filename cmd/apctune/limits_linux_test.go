package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
)

func nested(open, core, end string, depth int) string {
	return strings.Repeat(open, depth) + core + strings.Repeat(end, depth)
}

// bomb unpacks to a gigabyte of zero bytes.
func bomb(t *testing.T) string {
	encoder, err := zstd.NewWriter(nil)
	if err != nil {
		t.Fatal(err)
	}
	return string(bytes.Repeat(encoder.EncodeAll(make([]byte, 16<<20), nil), 64))
}

func TestExtremeInputsEndUnderACapOnMemoryAndTime(t *testing.T) {
	const (
		caps   = `ulimit -d 1000000 && ulimit -t 20 && exec "$0" "$@"` // kilobytes, and seconds of processor time
		header = `{"type":"header","version":1,"php":"5.3.29","engine":"apc","engine_version":"3.1.13"}` + "\n"
		writes = " > /usr/local/etc/php/conf.d/a.ini\n"
	)
	path := strings.Repeat("a", 60) + "!.php"
	trace := header + `{"type":"file","path":"` + path + `","source_bytes":405,"cached_bytes":752}
{"type":"route","name":"home","url":"/","files":["` + path + `"]}
{"type":"request","t":1700000000,"route":"home"}`
	sweep := strings.Repeat("1,", 40) + "2"
	for name, c := range map[string]struct {
		args, file, content string
		status              int
		says                string
	}{
		"a large php.ini":          {"lint", "php.ini", strings.Repeat("; x\n", 1<<20+1), 2, "larger than 4 MB"},
		"brackets":                 {"lint", "php.ini", "opcache.enable=" + nested("(", "1", ")", 1e6), 1, "nested more than 100 deep"},
		"fallbacks":                {"lint --php 8.3", "php.ini", "opcache.enable=" + nested("${AB:-", "1", "}", 5e5), 1, "nested more than 100 deep"},
		"growing references":       {"lint", "php.ini", "a=a\n" + strings.Repeat("a=${a}${a}${a}\n", 60) + "opcache.error_log=${a}", 0, "1 place not read"},
		"nginx blocks":             {"lint", "nginx.conf", nested("location / {\n", `fastcgi_param PHP_VALUE "opcache.enable=1";`, "}\n", 2e5), 0, "nginx.conf:200001:"},
		"Apache sections":          {"lint", "apache.conf", nested("<Directory /a>\n", "php_value opcache.enable 1\n", "</Directory>\n", 1e5), 0, "apache.conf:100001:"},
		"subshells":                {"lint", "Dockerfile", "FROM php:8.2-fpm\nRUN " + nested("( ", "echo apc.ttl=1"+writes, " )", 5e5), 0, "nesting is deeper than 10000 levels"},
		"many stages":              {"lint", "Dockerfile", strings.Repeat("FROM php:8.2-fpm\n", 1e5), 0, "were not followed: there are more than 200"},
		"many copies":              {"lint", "Dockerfile", "FROM php:8.2-fpm\n" + strings.Repeat("COPY a /a/\n", 1e5), 2, "no PHP configuration in Dockerfile"},
		"growing ENV":              {"lint", "Dockerfile", "FROM php:8.2-fpm\nENV A=a\n" + strings.Repeat("ENV A=$A$A$A\n", 60) + "RUN echo opcache.enable=$A" + writes, 0, "1 place not read"},
		"a nested constant":        {"lint", "config.php", `<?php define("APC_CACHE_WRITE_TIMEOUT",` + nested("(", "1", ")", 1e6) + ");", 0, "config.php:1:40: note"},
		"a long log line":          {"workload --log", "log", strings.Repeat("a", 9<<20), 2, "longer than the limit of 8 MB"},
		"a long trace line":        {"workload --trace", "trace", strings.Repeat("a", 65<<20), 2, "longer than the limit of 64 MB"},
		"blank lines":              {"workload --trace", "trace", header + strings.Repeat("\n", 1e7) + "oops", 2, "line 10000002:"},
		"endless zeros in a log":   {"workload --log /dev/zero --log", "log", "", 2, "more than 2 GB of zero bytes"},
		"endless zeros in a trace": {"workload --trace /dev/zero --log", "log", "", 2, "more than 2 GB of zero bytes"},
		"endless noise":            {"workload --log /dev/urandom --log", "log", "", 2, "is an access-log entry"},
		"a long JSON record":       {"workload --log", "log", "[\n{" + strings.Repeat("\"a\":1,\n", 3<<20), 2, "longer than the limit of 8 MB"},
		"a bomb":                   {"workload --log", "log", bomb(t), 2, "more than 2000 times its size"},
		"nested JSON":              {"workload --log", "log", nested(`{"a":`, "1", "}", 5e5), 2, "no line is an access-log entry"},
		"backtracking":             {"simulate --set apc.filters=(a+)+$ --trace", "trace", trace, 2, "apctune: apc.filters backtracks for too long"},
		"too many candidates":      {"simulate --try apc.ttl=" + sweep + " --try apc.gc_ttl=" + sweep + " --trace", "trace", trace, 2, "more than 1000 candidates"},
		"a very large segment":     {"simulate --set apc.shm_size=900G --set apc.num_files_hint=2000000000 --trace", "trace", trace, 0, "healthy"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			if err := os.WriteFile(filepath.Join(dir, c.file), []byte(c.content), 0o600); err != nil {
				t.Fatal(err)
			}
			command := exec.CommandContext(t.Context(), "sh", append([]string{"-c", caps, "apctune"}, strings.Fields(c.args+" "+c.file)...)...)
			command.Dir, command.Env = dir, append(os.Environ(), "GOMAXPROCS=4") // each thread's stack counts towards the cap
			output, err := command.CombinedOutput()
			if command.ProcessState.ExitCode() != c.status || !strings.Contains(string(output), c.says) {
				t.Errorf("ended with %v and %.400q, want status %d and %q", err, output, c.status, c.says)
			}
		})
	}
}
