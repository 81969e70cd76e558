package ini_test

import (
	"strings"
	"testing"

	"github.com/apctune/apctune/ini"
)

func TestWhatAServerPassesOn(t *testing.T) {
	const outer = `fastcgi_param PHP_VALUE "a.b=1";`
	for _, c := range []struct {
		dialect      ini.Dialect
		source, want string
	}{
		{ini.Apache, "# off \\\nphp_value a.b 1\nphp_value c.d 2\n", "c.d=2"},
		{ini.Apache, `ProxyFCGISetEnvIf "true" PHP_ADMIN_VALUE "a.b=1\nc.d=2"`, "a.b=1 c.d=2"},
		{ini.Apache, "SetEnv PHP_VALUE \"a.b=1\"\nSetEnv OTHER c.d=2", "a.b=1"},
		{ini.Nginx, "server { " + outer + " location / { fastcgi_pass x; } }", "a.b=1"},
		{ini.Nginx, "server { " + outer + " location / { include fastcgi_params; fastcgi_pass x; } }", "a.b dropped"},
		{ini.Nginx, "server { " + outer + " location / { fastcgi_param A b; location /a { fastcgi_pass x; } } }", "a.b dropped"},
		{ini.Nginx, "server { " + outer + " location /a { fastcgi_param A b; fastcgi_pass x; } location /b { fastcgi_pass x; } }", "a.b=1"},
		{ini.Nginx, "server { " + outer + " location / { " + outer + " fastcgi_pass x; } }", "a.b=1 a.b=1"},
	} {
		var got []string
		for _, node := range ini.Parse(c.source, c.dialect, ini.Options{}).Nodes {
			value, _ := node.Value.Eval(nil)
			if node.NotInherited {
				got = append(got, node.Name+" dropped")
			} else {
				got = append(got, node.Name+"="+value)
			}
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %q, want %q", c.source, got, c.want)
		}
	}
}

func TestDeleteEntry(t *testing.T) {
	for _, c := range []struct {
		dialect       ini.Dialect
		before, after string
	}{
		{ini.PHP, "\ufeffa=1\nb=2\n", "\ufeffb=2\n"},
		{ini.Pool, "php_flag[a] = on\r\npm = static", "pm = static"},
		{ini.Apache, "\tphp_flag a on\n# end", "# end"},
		{ini.PHP, "a=\"1\n2\"\nb=2\n", "refused"},
		{ini.PHP, "[PATH=/x] a=1\nb=2", "refused"},
		{ini.Apache, "php_flag a \\\n on\n", "refused"},
		{ini.Nginx, `fastcgi_param PHP_VALUE "a=1";`, "refused"},
	} {
		file, got := ini.Parse(c.before, c.dialect, ini.Options{}), "refused"
		for i, node := range file.Nodes {
			if node.Kind != ini.Entry || node.Name != "a" {
				continue
			}
			if edit, err := file.DeleteEntry(&file.Nodes[i]); err == nil {
				got, _ = ini.Apply(c.before, edit)
			}
		}
		if got != c.after {
			t.Errorf("%q became %q", c.before, got)
		}
	}
}
