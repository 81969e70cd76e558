package sites

import (
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"testing"
)

type memory map[string]string

func (m memory) ReadFile(file string) (string, error) {
	text, found := m[file]
	if !found {
		return "", fs.ErrNotExist
	}
	return text, nil
}

func (m memory) Glob(pattern string) ([]string, error) {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(m)), func(file string) bool {
		matches, _ := path.Match(pattern, file)
		return !matches
	}), nil
}

func expect(t *testing.T, result Result, want ...string) {
	t.Helper()
	var got []string
	for _, site := range result.Sites {
		line := fmt.Sprintf("%s %s %s", site.Name, site.Docroot, strings.Join(site.Backends, ","))
		for _, log := range site.Logs {
			line += strings.TrimRight(" "+log.Path+" "+log.Format, " ")
		}
		got = append(got, line)
	}
	for _, unread := range result.Unread {
		got = append(got, fmt.Sprintf("unread %s: %v", unread.Path, unread.Cause))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got:\n%s\nwant:\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

var nginxFiles = memory{
	"/etc/nginx/nginx.conf": `
		http {
			log_format timed escape=json '$remote_addr "$request" ' '$status';
			upstream php { server unix:/run/php/a.sock; server 127.0.0.1:9001 backup; }
			map $host $backend { default 127.0.0.1:9002; }
			include sites-enabled/*;
			include missing.conf;
		}`,
	"/etc/nginx/php.conf": `location ~ \.php$ { fastcgi_pass php; } # fastcgi_pass 127.0.0.1:1;`,
	"/etc/nginx/sites-enabled/a": "\ufeff" + `
		server { listen 80; server_name a.test www.a.test; return 301 https://$host; }
		server { listen 443 ssl; server_name a.test; include php.conf; root "/srv/a b"; access_log /log/a timed; }
		server { listen 8080; server_name a.test; include php.conf; root "/srv/a b"; access_log off; }`,
	"/etc/nginx/sites-enabled/magento": `
		server { server_name ~^x .shop.test; set $MAGE_ROOT /srv/shop; root ${MAGE_ROOT}/pub;
			location ~ "^/(a|b){1,2}\.php" { if ($x) { fastcgi_pass $backend; } }
			location /admin { alias /srv/admin/; location ~ \.php$ { fastcgi_pass 127.0.0.1:9003; } } }`,
	"/etc/nginx/sites-enabled/mass": `
		server { listen 81; server_name _; root /srv/$host; location / { fastcgi_pass php; } }
		server { listen 82; location / { fastcgi_pass app:9000; fastcgi_param SCRIPT_FILENAME /app/public$fastcgi_script_name; } }
		include sites-enabled/mass;`,
}

func TestNginx(t *testing.T) {
	expect(t, Nginx(nginxFiles, Command{Dir: "/"}, "--prefix=/usr/share/nginx --conf-path=/etc/nginx/nginx.conf --http-log-path=/log/all"),
		`a.test /srv/a b unix:/run/php/a.sock,127.0.0.1:9001 /log/a $remote_addr "$request" $status`,
		"shop.test /srv/shop/pub 127.0.0.1:9002 /log/all",
		"shop.test /srv/admin 127.0.0.1:9003 /log/all",
		"default (81)  unix:/run/php/a.sock,127.0.0.1:9001 /log/all",
		"default (82) /app/public app:9000 /log/all",
		"unread /etc/nginx/sites-enabled/mass: it includes itself",
		"unread /etc/nginx/missing.conf: file does not exist")
}

func TestNginxStartedByHand(t *testing.T) {
	files := memory{"/home/me/web/my.conf": "http{server{server_name b;location /{fastcgi_pass unix:/s;}}}"}
	expect(t, Nginx(files, Command{Args: []string{"-p", "web", "-cmy.conf"}, Dir: "/home/me"}, "--prefix=/usr"),
		"b /home/me/web/html unix:/s /home/me/web/logs/access.log")
}

var apacheFiles = memory{
	"/etc/apache2/apache2.conf": `
		LoadModule proxy_fcgi_module modules/mod_proxy_fcgi.so
		LogFormat "%v %h \"%r\"" short
		CustomLog ${LOG_DIR}/other.log short
		DocumentRoot /var/www/html
		<IfModule !mod_php8.c>
		<IfModule proxy_fcgi_module>
			<FilesMatch ".+\.ph(?:ar|p)$">
				SetHandler "proxy:unix:/run/php/8.2.sock|fcgi://localhost"
			</FilesMatch>
		</IfModule>
		</IfModule>
		<Directory /srv/old>
			SetHandler proxy:fcgi://127.0.0.1:9074
		</Directory>
		IncludeOptional nothing.conf
		Include sites-enabled/`,
	"/etc/apache2/sites-enabled/all.conf": "Define WWW /srv\r\n" + `
		<VirtualHost *:80>
		</VirtualHost>
		<VirtualHost *:80>
			ServerName https://old.test:443
			DocumentRoot "${WWW}/old/web"
			CustomLog "|/usr/bin/rotatelogs x" short
		</VirtualHost>
		<IfModule mod_ssl.c>
			Include /never/read
			<VirtualHost *:443>
				ServerName off.test
			</VirtualHost>
		</IfModule>
		<IfDefine EXTRA>
		<virtualhost *:80>
			servername own.test
			documentroot /srv/own
			CustomLog logs/own.log \
				"%h %r"
			<Proxy "unix:/run/own.sock|fcgi://own">
			</Proxy>
			# SetHandler proxy:fcgi://127.0.0.1:1
			ProxyPassMatch ^/(.*\.php)$ fcgi://own/srv/own/$1
		</virtualhost>
		</IfDefine>`,
}

func TestApache(t *testing.T) {
	command := Command{Args: []string{"-DEXTRA", "-k", "start"}, Dir: "/", Environment: map[string]string{"LOG_DIR": "/log"}}
	expect(t, Apache(apacheFiles, command, "/etc/apache2", "apache2.conf"),
		`default (*:80) /var/www/html unix:/run/php/8.2.sock /log/other.log %v %h "%r"`,
		"old.test /srv/old/web 127.0.0.1:9074",
		"own.test /srv/own unix:/run/own.sock /etc/apache2/logs/own.log %h %r")
}

func TestApacheWithoutVirtualHosts(t *testing.T) {
	files := memory{"/x/httpd.conf": "ServerRoot /y\nServerName one.test\nDocumentRoot htdocs\nAddHandler proxy:fcgi://php:9000 .php\n"}
	expect(t, Apache(files, Command{Args: []string{"-f", "/x/httpd.conf"}, Dir: "/"}, "/etc/httpd", "conf/httpd.conf"), "one.test /y/htdocs php:9000")
}

var caddyFiles = memory{
	"/etc/caddy/Caddyfile": `{
			admin off
		}
		(php) {
			root * /srv/{args[0]}
			php_fastcgi unix//run/{$POOL:www}.sock
		}
		import sites/*
		static.test {
			file_server
		}`,
	"/etc/caddy/sites/a": `https://a.test, www.a.test {
			import php a
			log {
				output file /log/a.json
			}
		}
		b.test {
			handle /app/* {
				reverse_proxy @php {$HOST}:9000 {
					transport fastcgi {
						root /app
					}
				}
			}
		}`,
	"/one/Caddyfile": "c.test\nroot public\nphp_fastcgi 127.0.0.1:9000\n",
	"/caddy.json": `{"logging":{"logs":{"a":{"writer":{"filename":"/log/d"},"include":["http.log.access.log0"]}}},
		"apps":{"http":{"servers":{"srv0":{"routes":[{"match":[{"host":["d.test"]}],"handle":[{"handler":"subroute","routes":[
		{"handle":[{"handler":"vars","root":"/srv/d"}]},
		{"handle":[{"handler":"reverse_proxy","transport":{"protocol":"fastcgi"},"upstreams":[{"dial":"unix//run/d.sock"}]}]}]}]}]}}}}}`,
}

func TestCaddy(t *testing.T) {
	command := Command{Args: []string{"run", "--config=/etc/caddy/Caddyfile"}, Dir: "/", Environment: map[string]string{"HOST": "php"}}
	expect(t, Caddy(caddyFiles, command), "a.test /srv/a unix:/run/www.sock /log/a.json", "b.test /app php:9000")
	expect(t, Caddy(caddyFiles, Command{Args: []string{"run"}, Dir: "/one"}), "c.test /one/public 127.0.0.1:9000")
	expect(t, Caddy(caddyFiles, Command{Args: []string{"run", "--config", "/caddy.json"}, Dir: "/"}), "d.test /srv/d unix:/run/d.sock /log/d")
}

// A tenant may write these files, so no text may crash a reader or give a site that leads nowhere.
func FuzzAnyText(f *testing.F) {
	for _, files := range []memory{nginxFiles, apacheFiles, caddyFiles} {
		for _, text := range files {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		files := memory{"/c": text, "/Caddyfile": text}
		command := Command{Args: []string{"-c", "/c"}, Dir: "/"}
		for _, result := range []Result{Nginx(files, command, ""), Apache(files, Command{Dir: "/"}, "/", "c"), Caddy(files, command)} {
			for _, site := range result.Sites {
				if len(site.Backends) == 0 {
					t.Errorf("%q has no backend", site.Name)
				}
			}
		}
	})
}
