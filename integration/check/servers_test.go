//go:build integration && linux

package check

import (
	"cmp"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/testkit/realphp"
)

const (
	nginxAddress  = "127.0.0.1:8080"
	apacheAddress = "127.0.0.1:8081"
)

// fpm describes a master whose files lie in etc/NAME, laid out as on Debian.
type fpm struct {
	name, version string
	ini           string            // conf.d/10-opcache.ini
	pools         map[string]string // further lines, by name; each pool listens at run/POOL.sock unless they say otherwise
	wrapper, args []string          // before and after the program
	user          uint32
}

// startFPM returns the id of the master, which runs as a daemon.
func (m *machine) startFPM(f fpm) int {
	m.t.Helper()
	php := realphp.Find(m.t, f.version)
	etc := "etc/" + f.name
	m.write(map[string]string{
		etc + "/php-fpm.conf":          fmt.Sprintf("[global]\npid = @/run/%s.pid\nerror_log = @/log/%[1]s.log\ninclude = @/%s/pool.d/*.conf\n", f.name, etc),
		etc + "/php.ini":               php.Load("opcache", "apcu", "json"),
		etc + "/conf.d/10-opcache.ini": cmp.Or(f.ini, "opcache.memory_consumption=512\n"),
	})
	for name, lines := range f.pools {
		m.write(map[string]string{etc + "/pool.d/" + name + ".conf": fmt.Sprintf(
			"[%s]\nuser = %d\ngroup = %[2]d\nlisten = @/run/$pool.sock\nlisten.mode = 0666\npm = static\npm.max_children = 1\n%s\n", name, webUser, lines)})
	}
	words := slices.Concat(f.wrapper, []string{php.FPM, "-y", m.path(etc + "/php-fpm.conf"), "-c", m.path(etc + "/php.ini")}, f.args)
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Env = append(os.Environ(), "PHP_INI_SCAN_DIR="+m.path(etc+"/conf.d"))
	if f.user != 0 {
		must(m.t, exec.Command("chown", "-R", fmt.Sprintf("%d:%[1]d", f.user), m.path("run"), m.path("log"), m.path(etc)).Run())
		cmd.SysProcAttr = as(f.user)
	}
	m.start(cmd)
	m.await(f.name, func() bool { return m.starts(f.name) == 1 })
	return m.pid(f.name)
}

// starts counts how often a master has started or reloaded.
func (m *machine) starts(name string) int {
	log, _ := os.ReadFile(m.path("log/" + name + ".log"))
	return strings.Count(string(log), "ready to handle connections")
}

func (m *machine) pid(name string) int {
	text, err := os.ReadFile(m.path("run/" + name + ".pid"))
	must(m.t, err)
	pid, err := strconv.Atoi(strings.TrimSpace(string(text)))
	must(m.t, err)
	return pid
}

// writeSite makes an application in www/NAME whose front page loads all its modules. Each takes about 110 KB in OPcache.
func (m *machine) writeSite(name string, modules int) {
	files := map[string]string{}
	index := "<?php\n"
	for module := range modules {
		var code strings.Builder
		fmt.Fprintf(&code, "<?php\nclass Module%d {\n", module)
		for method := range 100 {
			fmt.Fprintf(&code, "  function step%d(array $rows, int $n) {\n    foreach ($rows as $key => $row) {\n      if ($row > $n + %[1]d) { $n += strlen($key) * $row; } else { $rows[$key] = $n - $row; }\n    }\n    return [$n, $rows];\n  }\n", method)
		}
		files[fmt.Sprintf("www/%s/lib/module%d.php", name, module)] = code.String() + "}\n"
		index += fmt.Sprintf("require __DIR__ . '/lib/module%d.php';\n", module)
	}
	files["www/"+name+"/index.php"] = index + "echo 'served';\n"
	m.write(files)
	old := time.Now().Add(-time.Hour) // OPcache does not store a file that was just written
	for file := range files {
		must(m.t, os.Chtimes(m.path(file), old, old))
	}
}

// startFull starts a master with one pool, "www", whose OPcache is stuck full.
func (m *machine) startFull(f fpm) int {
	f.name, f.version = "php", realphp.Debian
	f.ini = "opcache.memory_consumption=12\n" + f.ini
	f.pools = map[string]string{"www": f.pools["www"]}
	m.writeSite("app", 50)
	pid := m.startFPM(f)
	m.visit("www", "app")
	return pid
}

// visit asks a pool for a site's front page, with no web server between.
func (m *machine) visit(pool, site string) {
	m.t.Helper()
	client := fastcgi.Client{Address: fastcgi.Unix(m.path("run/" + pool + ".sock")), Timeout: time.Minute}
	response, err := client.Do(m.t.Context(), fastcgi.Page{Docroot: m.path("www/" + site), Script: "/index.php"}.Request())
	if err != nil || !strings.HasSuffix(string(response.Body), "served") {
		m.t.Fatalf("%s is not served: %v, %v", site, response, err)
	}
}

func (m *machine) webServer(name, address string, args ...string) {
	cmd := exec.Command(realphp.Path(m.t, name), args...)
	cmd.Env = append(os.Environ(), "LOG_DIR="+m.path("log"))
	m.start(cmd)
	m.await(name, func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	})
}

// startNginx serves each site through a FastCGI address.
func (m *machine) startNginx(backends map[string]string) {
	files := map[string]string{
		"nginx/php.conf": "include /etc/nginx/fastcgi_params;\nfastcgi_param SCRIPT_FILENAME $document_root/index.php;\n",
		"nginx/nginx.conf": "pid @/run/nginx.pid;\nevents {}\nhttp {\n  client_body_temp_path @/run; fastcgi_temp_path @/run; proxy_temp_path @/run;\n" +
			"  uwsgi_temp_path @/run; scgi_temp_path @/run;\n  access_log off;\n  include sites/*;\n}\n",
	}
	for site, backend := range backends {
		files["nginx/sites/"+site] = fmt.Sprintf("server {\n  listen %s;\n  server_name %s;\n  root @/www/%[2]s;\n  access_log @/log/%[2]s.log;\n"+
			"  location / { include php.conf; fastcgi_pass %s; }\n}\n", nginxAddress, site, backend)
	}
	m.write(files)
	m.webServer("nginx", nginxAddress, "-c", m.path("nginx/nginx.conf"), "-e", "stderr")
}

// startApache serves each site through a handler such as "fcgi://127.0.0.1:9000". All sites share one log.
func (m *machine) startApache(handlers map[string]string) {
	config := "ServerName localhost\nListen " + apacheAddress + "\nPidFile @/run/apache.pid\nErrorLog ${LOG_DIR}/apache-errors.log\n" +
		fmt.Sprintf("User #%d\nGroup #%[1]d\n<Directory />\nAllowOverride None\n</Directory>\n", webUser) +
		`LogFormat "%v:%p %h %l %u %t \"%r\" %>s %O \"%{Referer}i\" \"%{User-Agent}i\"" vhost_combined` + "\nCustomLog ${LOG_DIR}/apache.log vhost_combined\n"
	for _, module := range []string{"mpm_event", "authz_core", "proxy", "proxy_fcgi"} {
		config += fmt.Sprintf("LoadModule %s_module /usr/lib/apache2/modules/mod_%[1]s.so\n", module)
	}
	files := map[string]string{"apache/httpd.conf": config + "IncludeOptional sites/*.conf\n"}
	for site, handler := range handlers {
		files["apache/sites/"+site+".conf"] = fmt.Sprintf("<VirtualHost *:8081>\n  ServerName %s\n  DocumentRoot @/www/%[1]s\n"+
			"  <FilesMatch \\.php$>\n    SetHandler \"proxy:%s\"\n  </FilesMatch>\n</VirtualHost>\n", site, handler)
	}
	m.write(files)
	m.webServer("apache2", apacheAddress, "-d", m.path("apache"), "-f", "httpd.conf", "-k", "start")
}

// browse asks a web server for a site's front page.
func (m *machine) browse(address, site string) {
	m.t.Helper()
	request, err := http.NewRequestWithContext(m.t.Context(), http.MethodGet, "http://"+address+"/index.php", nil)
	must(m.t, err)
	request.Host = site
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	must(m.t, err)
	defer func() { _ = response.Body.Close() }()
	if body, _ := io.ReadAll(response.Body); string(body) != "served" {
		log, _ := os.ReadFile(m.path("log/apache-errors.log"))
		m.t.Fatalf("%s gave %s: %s\n%s", site, response.Status, body, log)
	}
}
