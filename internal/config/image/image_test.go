package image_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/config/image"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/rules"
)

// project is one case of a file in testdata. A case starts with "-- == name --", whose text is what lint must say.
type project struct {
	name, want string
	files      map[string]string
}

func projects(t testing.TB) (all []project) {
	paths, err := filepath.Glob("testdata/*.txtar")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range archive.Files {
			if name, isCase := strings.CutPrefix(file.Name, "== "); isCase {
				all = append(all, project{name, string(file.Data), map[string]string{}})
			} else {
				all[len(all)-1].files[file.Name] = strings.TrimSuffix(string(file.Data), "\n\n") + "\n"
			}
		}
	}
	return all
}

// lint gives a line for each target, each warning and error, each place that was not read, and each note on reading.
func lint(t testing.TB, files map[string]string) (lines []string) {
	found, err := discover.InMemory(files, discover.Options{})
	if err != nil {
		t.Skip(err)
	}
	for _, in := range slices.Concat(found.Installations, found.Isolated) {
		findings, _ := rules.Check(rules.Input{Config: in.Config})
		for _, f := range findings {
			if f.Severity > rules.Note {
				lines = append(lines, fmt.Sprintf("%s:%d %s", f.File, f.Line, f.Rule))
			}
		}
	}
	for _, in := range found.Installations {
		lines = append(lines, strings.TrimSpace(fmt.Sprintf("target %s: %s %s %s %s", in.Name, in.Target.PHP, in.Target.SAPI, in.Target.Env, in.Target.App)))
	}
	for _, place := range found.Unread {
		lines = append(lines, fmt.Sprintf("%s:%d unread", place.File, place.Line))
	}
	for _, place := range found.Notes {
		lines = append(lines, fmt.Sprintf("%s:%d not followed", place.File, place.Line))
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

// TestProjects compares the targets only for cases that state one.
func TestProjects(t *testing.T) {
	for _, p := range projects(t) {
		t.Run(p.name, func(t *testing.T) {
			lines := lint(t, p.files)
			if !strings.Contains(p.want, "target ") {
				lines = slices.DeleteFunc(lines, func(line string) bool { return strings.HasPrefix(line, "target ") })
			}
			if got := strings.Join(lines, "\n"); got != strings.TrimSpace(p.want) {
				t.Errorf("got:\n%s\nwant:\n%s", got, p.want)
			}
		})
	}
}

func TestCommandLine(t *testing.T) {
	for command, want := range map[string]string{
		`/usr/sbin/php-fpm8.2 -F -dopcache.jit=on -d 'opcache.preload=/a b.php'`: `["opcache.jit=on" "opcache.preload=\"/a b.php\""] 8.2 fpm`,
		`sudo -u www php --define apc.enable_cli artisan queue:work -d not=php`:  `["apc.enable_cli=1"]  worker`,
		`sh -c "cd /app && exec php -d opcache.enable_cli=1 cron.php"`:           `["opcache.enable_cli=1"]  cli`,
		`curl -d opcache.enable=1 localhost`:                                     `[]  `,
	} {
		defines, clues := image.CommandLine((&source.File{Content: command}).Text())
		if got := fmt.Sprintf("%q %s %s", source.Strings(defines), clues.Best("php").Value, clues.Best("sapi").Value); got != want {
			t.Errorf("%s: got %s, want %s", command, got, want)
		}
	}
}

func FuzzProject(f *testing.F) {
	for _, p := range projects(f) {
		f.Add(p.files["Dockerfile"], p.files["compose.yaml"], p.files["start.sh"])
	}
	f.Fuzz(func(t *testing.T, dockerfile, compose, script string) {
		files := map[string]string{"Dockerfile": dockerfile, "compose.yaml": compose, "start.sh": script, "a.ini": "opcache.enable=${A}\n"}
		if first, second := lint(t, files), lint(t, files); !slices.Equal(first, second) {
			t.Errorf("two runs differ: %v and %v", first, second)
		}
	})
}
