package rules_test

import (
	"fmt"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/rules"
)

// A scene is an example together with the flags that it is linted with.
type scene struct {
	name, flags string
	rules.Example
	needs rules.Need
	want  []string
}

func (s scene) target(t *testing.T) directives.Target {
	target := directives.Target{Vars: map[string]string{}}
	for pair := range slices.Chunk(strings.Fields(s.flags), 2) {
		value := pair[1]
		switch pair[0] {
		case "--php":
			target.PHP = directives.MustParseVersion(value)
		case "--apc":
			target.APC = directives.MustParseVersion(value)
		case "--apcu":
			target.APCu = directives.MustParseVersion(value)
		case "--sapi":
			target.SAPI = directives.SAPI(value)
		case "--env":
			target.Env = directives.Env(value)
		case "--deploy":
			target.Deploy = directives.Deploy(value)
		case "--platform":
			target.Platform = directives.Platform(value)
		case "--app":
			target.App = value
		case "--var":
			name, text, _ := strings.Cut(value, "=")
			target.Vars[name] = text
		default:
			t.Fatalf("unknown flag %s", pair[0])
		}
	}
	return target
}

func (s scene) lint(t *testing.T, needs rules.Need) (findings []rules.Finding) {
	t.Helper()
	in := rules.Input{Forecast: s.Forecast, Live: s.Live}
	if needs == rules.NeedsDisk {
		in.Disk = fstest.MapFS{"tmp/session": {}}
	}
	files := map[string]string{"php.ini": ""}
	for _, file := range s.Files() {
		switch path.Ext(file.Path) {
		case ".txt":
			in.Blacklists = append(in.Blacklists, file)
		case ".php":
			in.PHPConfigs = append(in.PHPConfigs, file)
		default:
			files[file.Path] = file.Text
		}
	}
	found, err := discover.InMemory(files, discover.Options{Given: s.target(t)})
	if err != nil {
		t.Fatal(err)
	}
	for _, installation := range found.Installations {
		in.Config = installation.Config
		more, _ := rules.Check(in)
		findings = append(findings, more...)
	}
	return findings
}

func alarms(findings []rules.Finding) (places []string) {
	for _, f := range findings {
		if f.Fails(rules.Warning) {
			places = append(places, fmt.Sprintf("%s %s %s:%d", f.Rule, f.Directive, f.File, f.Line))
		}
	}
	slices.Sort(places)
	return places
}

func readCases(t *testing.T) (scenes []scene) {
	text, err := os.ReadFile("testdata/cases.txt")
	if err != nil {
		t.Fatal(err)
	}
	unseen := strings.NewReplacer("<NBSP>", "\u00a0", "<ZWSP>", "\u200b", "<BOM>", "\ufeff", "<TAB>", "\t")
	for _, block := range strings.Split(unseen.Replace(string(text)), "\n=== ")[1:] {
		var s scene
		header, body, _ := strings.Cut(block, "\n")
		s.name, s.flags, _ = strings.Cut(header, " ")
		for strings.HasPrefix(body, "! ") {
			var want string
			want, body, _ = strings.Cut(body[2:], "\n")
			s.want = append(s.want, want)
		}
		slices.Sort(s.want)
		s.Text = body
		scenes = append(scenes, s)
	}
	return scenes
}

// allScenes gives the cases and each rule's bad example.
func allScenes(t *testing.T) []scene {
	scenes := readCases(t)
	for _, rule := range rules.All() {
		scenes = append(scenes, scene{name: rule.Name, flags: rule.Flags, Example: rule.Bad, needs: rule.Needs})
	}
	return scenes
}

func TestCases(t *testing.T) {
	for _, s := range readCases(t) {
		t.Run(s.name, func(t *testing.T) {
			findings := s.lint(t, "")
			if got := alarms(findings); !slices.Equal(got, s.want) {
				t.Errorf("got %q\nwant %q", got, s.want)
			}
			for _, f := range findings {
				t.Logf("%s: %s = %s", f.Severity, f.Message, f.Advice)
			}
		})
	}
}

// TestAlarmsDoNotHangOnAGuessedVersion takes the versions away from each scene. What is still a warning or an error
// must be one on every supported version, though another rule may give it.
func TestAlarmsDoNotHangOnAGuessedVersion(t *testing.T) {
	versions := regexp.MustCompile(`--(php|apcu) \S+`)
	for _, s := range allScenes(t) {
		if !s.target(t).Completed().PHP.AtLeast("7.0") || strings.Contains(s.Text, "FROM ") || s.Live != nil {
			continue
		}
		s.flags = versions.ReplaceAllString(s.flags, "")
		for _, version := range []string{"8.2", "8.3", "8.4", "8.5"} {
			if version == "8.5" && strings.Contains(s.Text, "extension=opcache") {
				continue // such a line shows that PHP is older
			}
			given := s
			given.flags += " --apcu 5.1.28 --php " + version
			known := given.lint(t, s.needs)
			for _, f := range s.lint(t, s.needs) {
				holds := slices.ContainsFunc(known, func(g rules.Finding) bool { return g.Fails(rules.Warning) && g.File == f.File && g.Line == f.Line })
				if f.Fails(rules.Warning) && !holds {
					t.Errorf("%s: %s does not hold on PHP %s: %s", s.name, f.Rule, version, f.Message)
				}
			}
		}
	}
}

func TestExamples(t *testing.T) {
	for _, rule := range rules.All() {
		t.Run(rule.Name, func(t *testing.T) {
			bad := scene{flags: rule.Flags, Example: rule.Bad}.lint(t, rule.Needs)
			bad = slices.DeleteFunc(bad, func(f rules.Finding) bool { return f.Rule != rule.Name })
			if len(bad) == 0 {
				t.Error("the bad example gets no finding")
			}
			for _, f := range bad {
				if f.Severity != rule.Severity || f.Message == "" || f.Advice == "" || f.Fix != nil && !rule.Fixable {
					t.Errorf("the finding does not match the rule's description: %+v", f)
				}
				t.Logf("%s: %s = %s", f.Severity, f.Message, f.Advice)
			}
			for _, f := range (scene{flags: rule.Flags, Example: rule.Good}).lint(t, rule.Needs) {
				if f.Fails(rules.Warning) || f.Rule == rule.Name && rule.Severity == rules.Note {
					t.Errorf("the good example gets %s: %s", f.Rule, f.Message)
				}
			}
		})
	}
}

func TestRuleNamesAreDistinct(t *testing.T) {
	all := rules.All()
	for i := 1; i < len(all); i++ {
		if all[i].Name == all[i-1].Name {
			t.Errorf("two rules are named %s", all[i].Name)
		}
	}
}

func TestUnknownNamesAreCountedAfterAThousand(t *testing.T) {
	found, err := discover.InMemory(map[string]string{"php.ini": strings.Repeat("opcache.enabel=1\n", 1200)}, discover.Options{})
	if err != nil {
		t.Fatal(err)
	}
	findings, _ := rules.Check(rules.Input{Config: found.Installations[0].Config})
	if len(findings) != 1001 || !strings.HasPrefix(findings[1000].Message, "200 more lines") {
		t.Errorf("got %d findings, want 1000 and one that counts the other 200", len(findings))
	}
}
