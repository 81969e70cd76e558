package host

import (
	"os"
	"path"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/server/process"
	"github.com/apctune/apctune/internal/testkit/fakeproc"
)

func master(pid int, config string, listens ...string) fakeproc.Process {
	return fakeproc.Process{PID: pid, Args: []string{"php-fpm: master process (" + config + ")", "", ""}, Program: fakeproc.FPM("8.3.7"), Listens: listens}
}

// find searches a made-up host. In files, "@" stands for the folder that holds them.
func find(t *testing.T, dir string, files map[string]string, processes ...fakeproc.Process) *Host {
	t.Helper()
	for name, content := range files {
		fakeproc.WriteFiles(t, dir, map[string]string{name: strings.ReplaceAll(content, "@", dir)})
	}
	table := fakeproc.New(t)
	for _, p := range processes {
		table.Add(p)
	}
	host, err := Find(Options{ProcDir: table.Dir})
	if err != nil {
		t.Fatal(err)
	}
	return host
}

func sockets(m *Master) []string {
	var all []string
	for _, pool := range m.Pools {
		if !pool.Socket.IsZero() {
			all = append(all, pool.Name+" "+pool.Socket.String())
		}
	}
	return all
}

func TestLayouts(t *testing.T) {
	for name, c := range map[string]struct{ config, include, pool, mainFile, dropIn string }{
		"Debian":         {"/etc/php/8.3/fpm/php-fpm.conf", "/etc/php/8.3/fpm/pool.d/*.conf", "/etc/php/8.3/fpm/pool.d/www.conf", "/etc/php/8.3/fpm/php.ini", "/etc/php/8.3/fpm/conf.d/10-opcache.ini"},
		"RHEL":           {"/etc/php-fpm.conf", "/etc/php-fpm.d/*.conf", "/etc/php-fpm.d/www.conf", "/etc/php.ini", "/etc/php.d/10-opcache.ini"},
		"Alpine":         {"/etc/php83/php-fpm.conf", "/etc/php83/php-fpm.d/*.conf", "/etc/php83/php-fpm.d/www.conf", "/etc/php83/php.ini", "/etc/php83/conf.d/00_opcache.ini"},
		"official image": {"/usr/local/etc/php-fpm.conf", "etc/php-fpm.d/*.conf", "/usr/local/etc/php-fpm.d/www.conf", "/usr/local/etc/php/php.ini", "/usr/local/etc/php/conf.d/a.ini"},
		"DirectAdmin":    {"/usr/local/php83/etc/php-fpm.conf", "/users/*/php/php-fpm83.conf", "/users/ann/php/php-fpm83.conf", "/usr/local/php83/lib/php.ini", "/usr/local/php83/lib/php.conf.d/a.ini"},
	} {
		t.Run(name, func(t *testing.T) {
			root := t.TempDir()
			fpm := master(10, c.config, "0.0.0.0:9000")
			fpm.Root = root
			worker := fakeproc.Process{PID: 11, Parent: 10, Args: []string{"php-fpm: pool www"}}
			m := find(t, root, map[string]string{
				c.config: "[global]\ninclude=" + c.include + "\n", c.pool: "[www]\nlisten = 9000\npm.max_children = 5\n",
				c.mainFile: "opcache.memory_consumption=32\n", c.dropIn: "\nopcache.memory_consumption=64\n",
			}, fpm, worker).Masters[0]

			if got := sockets(m); !slices.Equal(got, []string{"www 127.0.0.1:9000"}) || m.PHP.String() != "8.3.7" || !m.Contained() {
				t.Fatalf("got PHP %s with %v and problems %v", m.PHP, got, m.Problems)
			}
			if pool := m.Pools[0]; pool.MaxWorkers != 5 || len(pool.Workers) != 1 {
				t.Errorf("got %d of %d workers", len(pool.Workers), pool.MaxWorkers)
			}
			startup := m.GuessStartup()
			if want := (Startup{c.mainFile, []string{path.Dir(c.dropIn)}, true}); !reflect.DeepEqual(startup, want) {
				t.Errorf("got %v, want %v", startup, want)
			}
			config, problems := m.Load(startup, directives.Target{PHP: m.PHP})
			winner := config.Global.Winner("opcache.memory_consumption")
			if len(problems) > 0 || winner.Raw != "64" || !strings.HasSuffix(winner.Source.Path, "/10/root"+c.dropIn) {
				t.Errorf("%s in %s wins; problems: %v", winner.Raw, winner.Source.Path, problems)
			}
		})
	}
}

func TestOnlyAddressesThatTheMasterHoldsAreUsed(t *testing.T) {
	dir := t.TempDir()
	m := find(t, dir, map[string]string{"fpm.conf": `
[changed]
listen = 127.0.0.1:3306
[remote]
listen = 192.0.2.1:9000
[named]
listen = @/$pool.sock
[relative]
listen = run/r.sock
[local]
listen = localhost:9001
`}, master(10, dir+"/fpm.conf", "127.0.0.1:9000", "127.0.0.1:9001", dir+"/named.sock", "/opt/php/run/r.sock")).Masters[0]
	want := []string{"named unix:" + dir + "/named.sock", "relative unix:/opt/php/run/r.sock", "local 127.0.0.1:9001"}
	if got := sockets(m); !slices.Equal(got, want) || m.Prefix != "/opt/php" {
		t.Errorf("got %v and prefix %q, want %v", got, m.Prefix, want)
	}
}

func TestPathsWithVariables(t *testing.T) {
	dir := t.TempDir()
	m := find(t, dir, map[string]string{
		"fpm.conf":       "include = ${HERE}/pools/*.conf\n",
		"pools/all.conf": "[a]\nlisten = ${RUN}/a.sock\n[b]\nlisten = ${RUN}/b.sock\n[c]\nlisten = 127.0.0.1:${PORT}\n",
	}, master(10, dir+"/fpm.conf", "/run/b.sock", "/run/a.sock", "127.0.0.1:9000")).Masters[0]
	if got, want := sockets(m), []string{"a unix:/run/a.sock", "b unix:/run/b.sock", "c 127.0.0.1:9000"}; !slices.Equal(got, want) {
		t.Errorf("got %v and %v, want %v", got, m.Problems, want)
	}
}

func TestUnverifiedListenLineMustBeLocal(t *testing.T) {
	for listen, want := range map[string]string{"9000": "127.0.0.1:9000", "[::]:9000": "[::1]:9000", "/run/a.sock": "unix:/run/a.sock"} {
		if got := localSocket(listen).String(); got != want {
			t.Errorf("%s gave %s", listen, got)
		}
	}
	for _, listen := range []string{"192.0.2.1:9000", "db.example:3306", "run/a.sock", ""} {
		if got := localSocket(listen); !got.IsZero() {
			t.Errorf("%s gave %s", listen, got)
		}
	}
}

func TestPretenderIsNamedAndLeftAlone(t *testing.T) {
	pretender := master(10, "/nowhere.conf")
	pretender.Program = "X-Powered-By: PHP/8.3.7\x00" // PHP's command line, with a title of its choice
	host := find(t, t.TempDir(), nil, pretender, fakeproc.Process{PID: 11, Args: []string{"/usr/bin/php-cgi8.2"}})
	if len(host.Masters) != 0 || len(host.Problems) != 1 || !strings.Contains(host.Problems[0].Message, "process 10") {
		t.Errorf("got %v and %v", host.Masters, host.Problems)
	}
	if !slices.Equal(host.OtherPHP, []string{"php-cgi"}) {
		t.Errorf("other PHP: %v", host.OtherPHP)
	}
}

func TestPoolsThatWouldRunApplicationCodeAreNotAsked(t *testing.T) {
	dir := t.TempDir()
	m := find(t, dir, map[string]string{"fpm.conf": `
[locked]
listen = /a
php_admin_value[auto_prepend_file] = /srv/waf.php
[no-user-ini]
listen = /b
php_value[auto_append_file] = /srv/stats.php
php_admin_value[user_ini.filename] = ""
[confined]
listen = /c
php_admin_value[open_basedir] = /srv
[unlocked]
listen = /d
php_value[auto_prepend_file] = /srv/waf.php
`}, master(10, dir+"/fpm.conf", "/a", "/b", "/c", "/d")).Masters[0]
	pools, err := m.poolsToAsk()
	if err != nil || len(pools) != 2 || pools[0].Name != "unlocked" || pools[1].Name != "confined" {
		t.Errorf("got %v, %v", pools, err)
	}
}

func TestSitesGoToTheMasterThatRunsThem(t *testing.T) {
	dir := t.TempDir()
	if err := syscall.Mkfifo(filepath.Join(dir, "pipe.log"), 0o644); err != nil {
		t.Fatal(err)
	}
	nginx := fakeproc.Process{PID: 30, Args: []string{"nginx: master process nginx -c " + dir + "/nginx.conf"}}
	host := find(t, dir, map[string]string{
		"one.conf": "[www]\nlisten = @/php8.3.sock\n", "two.conf": "[shop]\nlisten = 127.0.0.1:9000\n",
		"php8.3.sock": "", "php.sock": "-> php8.3.sock", "a/index.php": "", "b/index.php": "", "a.log": "",
		"nginx.conf": `http { access_log off;
			server { server_name a; root @/a; access_log @/a.log; location / { fastcgi_pass unix:@/php.sock; } }
			server { server_name b; root @/b; access_log @/pipe.log; location / { fastcgi_pass localhost:9000; } }
			server { server_name elsewhere; root @/b; location / { fastcgi_pass 192.0.2.1:9000; } } }`,
	}, master(10, dir+"/one.conf", dir+"/php8.3.sock"), master(20, dir+"/two.conf", "127.0.0.1:9000"), nginx)

	one, two := host.Masters[0], host.Masters[1]
	if len(one.Sites) != 1 || one.Sites[0].Name != "a" || one.Sites[0].Source != dir+"/a" || one.Sites[0].Logs[0].Path != dir+"/a.log" {
		t.Errorf("the first master has %+v", one.Sites)
	}
	if len(two.Sites) != 1 || two.Sites[0].Pool != "shop" || len(two.Sites[0].Logs) != 0 {
		t.Errorf("the second master has %+v", two.Sites)
	}
	if len(two.Problems) != 1 || !strings.Contains(two.Problems[0].Message, "pipe.log (it is not a regular file)") {
		t.Errorf("problems: %v", two.Problems)
	}
}

func TestTenantsLinkToRootsFilesIsNotRead(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("only root can make another user's link")
	}
	dir := t.TempDir()
	fakeproc.WriteFiles(t, dir, map[string]string{"secret": "", "home/access.log": "-> ../secret", "home/releases/1/a.php": "", "home/current": "-> releases/1"})
	if err := os.Chown(dir+"/home", 4242, 4242); err != nil {
		t.Fatal(err)
	}
	if _, err := readable(process.Files{}, dir+"/home/access.log", false); err == nil || !strings.Contains(err.Error(), "another user controls") {
		t.Errorf("the log gave %v", err)
	}
	if _, err := readable(process.Files{}, dir+"/home/current", true); err != nil {
		t.Errorf("the release gave %v", err)
	}
}
