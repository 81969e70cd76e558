package compose

import (
	"fmt"
	"testing"

	"github.com/apctune/apctune/internal/config/source"
)

const mainFile = `
x-common: &common
  environment: [A=1, "B=${FROM_FILE}", "C=${UNSET:-3}", PASSED]
services:
  base:
    <<: *common
    build: {context: app, target: prod, args: {V: "8.3"}}
    volumes: ["./a.ini:/etc/a.ini:ro", "data:/data"]
    read_only: true
  php:
    extends: base
    env_file: [php.env]
    command: php -d "x=a b" $$HOME
    tmpfs: /tmp:size=1m
    configs: [{source: inline, target: /etc/b.ini}]
    deploy: {resources: {limits: {memory: 1.5G}}}
configs:
  inline: {content: "b=$${B}"}
`

func read(name string, files map[string]string) ([]Service, *source.Found) {
	tree, found := source.MemoryTree(files), &source.Found{}
	return (&Reader{Tree: tree, Found: found}).Services(tree.File(name)), found
}

var projectFiles = map[string]string{
	"compose.yaml": mainFile, ".env": "FROM_FILE='2' # two\nPASSED=4\n", "php.env": "A=weaker\nexport D=${PASSED}M\n",
	"compose.override.yaml": "services:\n  php:\n    build: {target: dev}\n    environment: {A: stronger}\n    volumes: [./dev.ini:/etc/a.ini]\n",
}

func describe(s Service) string {
	env := map[string]string{}
	for _, v := range s.Env {
		env[v.Name.String()] = v.Value.String()
	}
	text := fmt.Sprintf("%s %s %v %q %d", s.Build.Context, s.Build.Target, env, source.Strings(s.Command), Bytes(s.MemoryLimit.String())>>20)
	for _, m := range s.Mounts {
		text += fmt.Sprintf(" (%s %s %v)", m.Target, m.Source+m.Content.String(), m.Writable)
	}
	return text
}

func TestServices(t *testing.T) {
	for name, want := range map[string]string{
		"compose.yaml": `app prod map[A:1 B:2 C:3 D:4M PASSED:4] ["php" "-d" "x=a b" "$HOME"] 1536` +
			` (/etc/a.ini a.ini false) (/data  true) (/tmp  true) (/etc/b.ini b=${B} false)`,
		"compose.override.yaml": `app dev map[A:stronger B:2 C:3 D:4M PASSED:4] ["php" "-d" "x=a b" "$HOME"] 1536` +
			` (/data  true) (/tmp  true) (/etc/b.ini b=${B} false) (/etc/a.ini dev.ini true)`,
	} {
		services, _ := read(name, projectFiles)
		php := services[len(services)-1]
		if got := describe(php); got != want || php.ReadOnly.Line() != 9 {
			t.Errorf("%s:\n got %s\nwant %s", name, got, want)
		}
	}
}

func TestBadFilesGetANote(t *testing.T) {
	for _, content := range []string{"services:\n  a: [\n", "services:\n  a: {extends: a}\n"} {
		if _, found := read("compose.yaml", map[string]string{"compose.yaml": content}); len(found.Notes) != 1 {
			t.Errorf("%q: got %v", content, found.Notes)
		}
	}
}

func FuzzServices(f *testing.F) {
	f.Add(mainFile, projectFiles["php.env"])
	f.Fuzz(func(t *testing.T, content, env string) {
		files := map[string]string{"compose.yaml": content, ".env": env}
		if source.IsBinary(content) {
			return
		}
		services, _ := read("compose.yaml", files)
		for _, s := range services {
			if s.File == nil || Bytes(s.MemoryLimit.String()) < 0 {
				t.Errorf("got %+v", s)
			}
		}
	})
}
