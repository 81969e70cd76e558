package ini

import (
	"fmt"
	"strings"
	"testing"
)

// summary lists entries as "line:name=value", with "?" for a placeholder, and then faults with what they lose.
func summary(f *File) string {
	var parts []string
	for _, n := range f.Nodes {
		if n.Kind == Entry {
			line, _ := f.Position(n.NameSpan.Start)
			value, _ := n.Value.Eval(nil)
			if n.Value.Placeholder {
				value = "?"
			}
			parts = append(parts, fmt.Sprintf("%d:%s=%s", line, n.Name, value))
		}
	}
	for _, fault := range f.Faults {
		line, column := f.Position(fault.Span.Start)
		parts = append(parts, fmt.Sprintf("%s@%d:%d", fault.Kind, line, column))
		for _, lost := range fault.Lost {
			parts = append(parts, "-"+lost.Name)
		}
	}
	return strings.Join(parts, " ")
}

func TestDialects(t *testing.T) {
	template := Options{Template: true}
	for _, c := range []struct {
		dialect      Dialect
		options      Options
		source, want string
	}{
		{PHP, Options{}, "a.a=1\n# Memory (MB)\na.b=2\n", "1:a.a=1 syntax@2:10 -a.b"},
		{PHP, Options{PHP: 506}, "a.a=1\n# Memory (MB)\na.b=2\n", "1:a.a=1 3:a.b=2"},
		{PHP, Options{}, "a.a=\"x\na.b=2\na.c=\"y\"\n", "syntax@1:5 -a.a -a.b -a.c"},
		{PHP, Options{}, "a.a=0 # don't\na.b=2\n", "1:a.a=0 # don swallowed@1:12 -a.b"},
		{PHP, Options{}, "a.a=0 # don't\na.b=2 # won't\na.c=3\n", "1:a.a=0 # dont\na.b=2 # wont 3:a.c=3 swallowed@1:12 -a.b"},
		{PHP, Options{}, "[a] ; note\n  [b]\na.a=1\n", "syntax@2:3 -a.a"},
		{PHP, Options{}, "\xff\xfea\x00.\x00a\x00=\x001\x00\n\x00", "utf-16@1:1 -a.a"},
		{PHP, Options{}, "a=${NAME:-4}\n", "1:a="},
		{PHP, Options{PHP: 803}, "a=${NAME:-4}\nb=${NAME:-\"x y\"}\nc=${X:-1}\n", "1:a=4 2:b=x y syntax@3:5 -c"},
		{PHP, Options{PHP: 800}, "a=\"\\${X}\"\n", `1:a=\`},
		{PHP, Options{PHP: 801}, "a=\"\\${X}\"\n", "1:a=${X}"},
		{PHP, Options{PHP: 804}, "a=E_ALL\n", "1:a=30719"},
		{PHP, Options{}, "a=" + strings.Repeat("(", 5000), "syntax@1:3 -a"},
		{PHP, Options{}, "a=@SIZE@\nb=__X__\nc={{ d }}\nd=$X\n", "1:a=? 2:b=? 3:c=? 4:d=$X"},
		{PHP, template, "{% if a %}\na={{ b | default(1) }}\n{% endif %}\nb=<%= c(1) %>\nc=${D:-1}\nd=2\n", "2:a=? 4:b=? 5:c=? 6:d=2"},
		{PHP, template, "a=On {{ b }}\nb=2\nc=(\n", "1:a=? 2:b=2 syntax@3:3"},
		{Pool, Options{}, "[www]\n# note\nphp_value[a.b] = 2\nphp_value a.c 3", "3:a.b=2 refused@2:1 refused@4:1"},
		{Apache, Options{}, "# php_value a 0\n<Directory /a>\n PHP_Value a.b \\\n \"x y\"\n</Directory>\nphp_flag a.c=1\n", "3:a.b=x y refused@6:1 -a.c"},
		{Htaccess, Options{}, "php_admin_value a.b 1\nphp_value a.c 1 # no\n", "refused@1:1 -a.b refused@2:1 -a.c"},
		{Nginx, Options{}, "location / {\n fastcgi_param PHP_VALUE \"a.a=1 \\n a.b=$x\n a.c=3\"; # fastcgi_param PHP_VALUE a=1;\n}", "2:a.a=1 2:a.b=? 3:a.c=3"},
		{Nginx, Options{}, "set $v 'a.a=1';\nfastcgi_param PHP_ADMIN_VALUE \"$v; a.b=2\";", "1:a.a=1 swallowed@2:34 -a.b"},
	} {
		if got := summary(Parse(c.source, c.dialect, c.options)); got != c.want {
			t.Errorf("%.60q:\n got %q\nwant %q", c.source, got, c.want)
		}
	}
}

const dockerfile = `ARG V=8.3
FROM php:${V}-fpm AS base
ARG MEM=256
ENV DIR=$PHP_INI_DIR/conf.d LATER=5
RUN set -eux; { \
    echo 'a.a=1'; \
    # a comment
    echo "a.b=${MEM}"; \
    echo "a.c=$UNSET"; \
  } > "$DIR/a.ini" && echo a.d=4 | tee -a $DIR/a.ini
RUN printf '%s\n' 'b.a=1' \
  'b.b=${LATER}' > $DIR/b.ini && docker-php-ext-install -j"$(nproc)" gd opcache
FROM base AS dev
COPY <<EOF $DIR/a.ini
a.a=$MEM
EOF
FROM base AS prod
RUN cat <<'EOF' >> $DIR/a.ini
a.e=5
EOF
RUN <<EOF
echo 'c.a=1\nc.b=2' > $DIR/c.ini
EOF
`

func TestDockerfile(t *testing.T) {
	const shared = "b.ini 11:b.a=1 12:b.b=; docker-php-ext-opcache.ini 12:zend_extension=opcache; "
	want := "dev php:8.3-fpm: " + shared + "a.ini 15:a.a=256; " +
		"prod php:8.3-fpm: a.ini 6:a.a=1 8:a.b=256 9:a.c=? 10:a.d=4 19:a.e=5; " + shared + "c.ini 22:c.a=1 22:c.b=2; "
	for _, source := range []string{dockerfile, strings.ReplaceAll(dockerfile, "\n", "\r\n")} {
		got := ""
		for _, image := range ParseDockerfile(source, Options{}) {
			got += image.Stage + " " + image.From + ": "
			for _, file := range image.Files {
				got += strings.TrimPrefix(file.Path, "/usr/local/etc/php/conf.d/") + " " + summary(file.File) + "; "
			}
		}
		if got != want {
			t.Errorf("\n got %s\nwant %s", got, want)
		}
	}
	file := ParseDockerfile(dockerfile, Options{})[1].Files[0].File
	if edit, err := file.SetValue(&file.Nodes[0], "64"); err != nil || file.Text(edit.Span) != "1" || edit.Text != "64" {
		t.Errorf("got %+v, %v", edit, err)
	}
	if file.Nodes[1].Value.IsLiteral() {
		t.Error("a value from an ARG counts as literal")
	}
}
