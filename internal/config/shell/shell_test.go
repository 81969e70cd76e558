package shell

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
)

func run(script string, dialect Dialect) *Machine {
	m := &Machine{FS: &vfs.FS{}, SH: dialect}
	m.Run((&source.File{Path: "test.sh", Content: script}).Text(), dialect, Process{Dir: "/work", Args: []source.Text{source.Literal("test.sh")}})
	return m
}

// describe gives the file "out", with "? " before each line that is in doubt and "! " before each that is not known.
func describe(m *Machine) string {
	var out strings.Builder
	for line := range m.FS.Stat("/work/out").Content().Lines() {
		switch {
		case !line.Known():
			out.WriteString("! ")
		case line.InDoubt():
			out.WriteString("? ")
		}
		out.WriteString(line.String())
	}
	return out.String()
}

// exactCases leave nothing open, so a real shell must write the same file.
var exactCases = []struct {
	name    string
	dialect Dialect
	script  string
	want    string
}{
	{"dash prints -e", Dash, `echo -e "a=1\nb=2" > out`, "-e a=1\nb=2\n"},
	{"dash knows -n", Dash, `echo -n a > out; echo b >> out`, "ab\n"},
	{"bash needs -e", Bash, `echo 'a\nb' > out; echo -e 'c\nd' >> out`, "a\\nb\nc\nd\n"},
	{"printf repeats its format", Dash, `printf '%s=%s\n' a 1 b 2 > out`, "a=1\nb=2\n"},
	{"quotes", Dash, `A='x  y'; echo $A "$A" '$A' \$A "a\"b" > out`, "x y x  y $A $A a\"b\n"},
	{"continued line", Dash, "echo \"a\\\nb\" c\\\nd > out", "ab cd\n"},
	{"defaults", Dash, `E=; echo ${NOT_SET:-1} ${E:-2} ${E-3} ${E:=4} $E > out`, "1 2 4 4\n"},
	{"trimming", Bash, `V=8.3.12; echo ${V%.*} ${V%%.*} ${V#*.} ${V:0:3} ${V//./} ${#V} > out`, "8.3 8 3.12 8.3 8312 6\n"},
	{"arithmetic", Dash, `N=3; echo $((1<<N)) $((N * (2 + 2))) > out`, "8 12\n"},
	{"document", Dash, "A=1\ncat > out << EOF\na=$A \\$A \"q\"\nEOF\n", "a=1 $A \"q\"\n"},
	{"quoted document", Dash, "cat <<'EOF' > out\na=${A} \\$\nEOF\n", "a=${A} \\$\n"},
	{"indented document", Dash, "cat <<-EOF | tee out > /dev/null\n\ta=1\n\tEOF\n", "a=1\n"},
	{"block", Dash, `{ echo a; echo b >&2; echo c; } > out`, "a\nc\n"},
	{"nested subshells", Dash, `((echo a && echo b) || (echo c)) > out`, "a\nb\n"},
	{"function", Dash, `f() { local v="$2"; echo "$1=$v" >> out; }; v=0; f a 1; echo $v >> out`, "a=1\n0\n"},
	{"return", Dash, `f() { return 1; echo a; }; f > out || echo b >> out`, "b\n"},
	{"loop", Dash, `for i in 1 2 3 4; do [ $i = 2 ] && continue; [ $i = 4 ] && break; echo $i; done > out`, "1\n3\n"},
	{"read", Dash, "while read -r k v; do echo \"$k=$v\" >> out; done <<E\na 1\nb 2 3\nE\n", "a=1\nb=2 3\n"},
	{"case", Dash, `V=8.4; case $V in 7.*) echo old;; 8.[0-4]) echo new;; *) echo next;; esac > out`, "new\n"},
	{"arrays and braces", Bash, `L=(a "b c"); L+=(d); printf '%s\n' "${L[@]}" x-{1,2} > out`, "a\nb c\nd\nx-1\nx-2\n"},
	{"double brackets", Bash, `V=8.4; if [[ $V == 8.* && ! -z $V ]]; then echo yes > out; fi`, "yes\n"},
	{"files", Dash, `mkdir -p d/e; echo a > f; cp f d/; mv d/f d/e/g; (cd d/e; cp g ../../out); rm -r d; [ -e d ] || echo gone >> out`, "a\ngone\n"},
	{"link", Dash, `echo a > f; ln -s f out; echo b >> f`, "a\nb\n"},
	{"pattern", Dash, `echo b > 2.ini; echo a > 1.ini; cat *.ini > out`, "a\nb\n"},
	{"sed in place", Dash, `echo ';a = 1' > out; V=2; sed -i.bak -e "s/^;\(a\) *=.*/\1=$V/" out`, "a=2\n"},
	{"script", Dash, `echo 'echo "$1${A:-0}$B"' > s.sh; A=1; export B=2; sh s.sh x > out; . ./s.sh >> out; A=3 sh -c 'echo $A' >> out`, "x02\n12\n3\n"},
	{"grep", Dash, `echo opcache.jit=on > out; grep -q '^opcache.jit' out || echo twice >> out`, "opcache.jit=on\n"},
	{"cut", Dash, `echo 8.3.1 | cut -d. -f1-2 > out`, "8.3\n"},
}

func TestExactScripts(t *testing.T) {
	for _, c := range exactCases {
		if got := describe(run(c.script, c.dialect)); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestRealShellsAgree(t *testing.T) {
	for _, c := range exactCases {
		t.Run(c.name, func(t *testing.T) {
			program, err := exec.LookPath(map[Dialect]string{Dash: "dash", Bash: "bash"}[c.dialect])
			if err != nil {
				t.Skip("the shell is not installed")
			}
			command := exec.Command(program, "-c", c.script)
			command.Dir = t.TempDir()
			output, runErr := command.CombinedOutput()
			got, err := os.ReadFile(filepath.Join(command.Dir, "out"))
			if err != nil || string(got) != c.want {
				t.Errorf("the real shell wrote %q, want %q (%v, %v, %s)", got, c.want, err, runErr, output)
			}
		})
	}
}

func TestWhatIsNotKnownIsMarked(t *testing.T) {
	for script, want := range map[string]string{
		`echo a=$X > out; echo b=$(nproc) >> out`:                                   "! a=$X\n! b=$_\n",
		`echo a > out; if [ "$X" = 1 ]; then echo b >> out; else echo c >> out; fi`: "a\n? c\n? b\n",
		`echo a > out; [ -n "$X" ] && rm out`:                                       "? a\n",
		`printf 'a\nb\nc\n' > out; [ -f /x ] && sed -i s/b/B/ out`:                  "a\n? b\n? B\nc\n",
		`[ "$X" = 1 ] || exit 1; echo a > out`:                                      "a\n",
		`[ "$X" = 1 ] || exit 0; echo a > out`:                                      "? a\n",
		`f() { [ -z "$X" ] && return; echo a >> out; }; f; echo b >> out`:           "? a\nb\n",
		`V=1; if program; then V=2; fi; echo $V > out`:                              "? 2\n",
		`program && echo a > out || echo b > out`:                                   "a\n",
		`for v in $LIST; do echo a > out; done`:                                     "? a\n",
		`echo a > out; if false; then echo b > out; fi`:                             "a\n",
		`export A=1; echo 'a=$A b=${B:-2}' | envsubst > out`:                        "a=1 b=2\n",
		`export A=1 B=2; echo 'a=$A b=$B' | envsubst '$A' > out`:                    "a=1 b=$B\n",
		`sed -i 's/^a=.*/a=1/' out`:                                                 "a=1\n",
		`f() { f; echo a >> out; }; f`:                                              "a\n",
		`sudo -u root sh -c 'echo a > out'`:                                         "a\n",
	} {
		if got := describe(run(script, Bash)); got != want {
			t.Errorf("%s: got %q, want %q", script, got, want)
		}
	}
}

func TestBranchNotTakenIsLogged(t *testing.T) {
	writes := run(`if false; then echo b > out; fi; unused() { echo c > opcache.ini; }`, Dash).Log.Writes
	if len(writes) != 2 || writes[0].Text.String() != "b\n" || writes[1].Text.String() != "c\n" {
		t.Errorf("got %v", writes)
	}
}

func TestValueKeepsItsPlace(t *testing.T) {
	m := run("SIZE=1G\nf() { echo \"size=$1\"; }\nf $SIZE | sed s/size/name/ > a\ncp a out", Dash)
	name, value, _ := m.FS.Stat("/work/out").Content().TrimSpace().Cut("=")
	if name.Place().Line() != 3 || value.Place().Span.Start != len("SIZE=") {
		t.Errorf("the name is on line %d and the value at byte %d", name.Place().Line(), value.Place().Span.Start)
	}
}

func TestProblemsAreNamed(t *testing.T) {
	for _, c := range []struct {
		script, want string
		line         int
	}{
		{"echo a > out\nif then\n", "could not be read as shell", 2},
		{"echo a > out\n" + strings.Repeat("A=xxxxxxxx$A$A\n", 30), "grows beyond 1 MB", 18},
		{"echo a > out\n" + strings.Repeat("{ ", 200) + ":" + strings.Repeat("; }", 200), "nested more than 100 deep", 2},
		{"echo a > out\nL='1 2 3 4 5 6 7 8 9'; " + strings.Repeat("for i in $L; do ", 9) + ":" + strings.Repeat("; done", 9), "more than 500000 steps", 2},
	} {
		m := run(c.script, Bash)
		if problems := m.Log.Problems; len(problems) != 1 || !strings.Contains(problems[0].Message, c.want) || problems[0].Line() != c.line {
			t.Errorf("got %v, want %q", problems, c.want)
		}
		if describe(m) != "a\n" {
			t.Errorf("%s: what came before was lost", c.want)
		}
	}
}

func FuzzRun(f *testing.F) {
	for _, c := range exactCases {
		f.Add(c.script)
	}
	f.Fuzz(func(t *testing.T, script string) {
		for _, write := range run(script, Bash).Log.Writes {
			for place := range write.Text.Places() {
				if place.Span.Start < 0 || place.Span.Start > place.Span.End || place.Span.End > len(script) {
					t.Fatalf("a place lies outside the script: %v", place.Span)
				}
			}
		}
	})
}
