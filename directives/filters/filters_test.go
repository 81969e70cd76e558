package filters_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/filters"
)

func parse(value, apc string) *filters.Set {
	return filters.Parse(value, directives.MustParseVersion(apc))
}

func TestCaches(t *testing.T) {
	for _, c := range []struct {
		apc, value, path string
		byDefault, want  bool
	}{
		{"3.1.13", "", "/a.php", true, true},
		{"3.1.13", "", "/a.php", false, false},
		{"3.1.13", "/cache/", "/www/cache/a.php", true, false},
		{"3.1.13", "/cache/,", "/www/a.php", true, true},
		{"3.1.13", "x,,y", "/a.php", true, false},
		{"3.1.13", "a, b", "/b.php", true, true},
		{"3.1.13", "i{1,2}", "/i.php", true, true},
		{"3.1.13", "CACHE", "/cache/i.php", true, true},
		{"3.1.13", "(?i)CACHE,LIB", "/cache/i.php", true, false},
		{"3.1.13", "(?i)CACHE,LIB", "/lib/i.php", true, true},
		{"3.1.13", "-/vendor/,+/store/vendor/", "/store/vendor/a.php", true, true},
		{"3.0.19", "-/vendor/,+/store/vendor/", "/store/vendor/a.php", true, false},
		{"3.1.13", "+/core/", "/core/a.php", false, true},
		{"3.1.13", "+/core/,(admin", "/core/a.php", false, false},
		{"3.1.13", "/cache/,(admin", "/cache/a.php", true, true},
		{"3.1.13", `drv\/i`, "/drv/i.php", true, true},
		{"3.0.19", `drv\/i`, "/drv/i.php", true, false},
		{"3.1.13", "/lib/(?!core)", "/lib/core.php", true, true},
		{"3.1.13", "/lib/(?!core)", "/lib/more.php", true, false},
		{"3.1.13", `(?<!\.tpl)\.php$`, "/a.tpl.php", true, true},
		{"3.1.13", `(?U)a.*+\K`, "/a.php", true, false},
		{"3.1.13", `(?P<n>[[:digit:]])(?P=n)`, "/a11.php", true, false},
		{"3.1.13", `(\d)\g{2}\h`, "/11 .php", true, false},
		{"3.1.13", `(?|x|y)\Q.(\E`, "/y.(.php", true, false},
		{"3.1.13", `[][]\_`, "/[_.php", true, false},
		{"3.1.13", `/..\.php`, "/é.php", true, false},
		{"3.0.19", `v\d`, "/v1/a.php", true, true},
		{"3.0.19", `v\d`, "/vd/a.php", true, false},
		{"2.0.4", "-old", "/old/a.php", true, true},
	} {
		if got, err := parse(c.value, c.apc).Caches(c.path, c.byDefault); got != c.want || err != nil {
			t.Errorf("APC %s, %q, %s: got %v, %v; want %v", c.apc, c.value, c.path, got, err, c.want)
		}
	}
}

func TestProblems(t *testing.T) {
	for _, c := range []struct {
		apc, value string
		want       []filters.Kind
	}{
		{"3.1.13", `-/cache/,+/cache/compiled/,\.tpl\.php$,`, nil},
		{"3.1.13", `^/www/(?!lib/).*\.php$,/site\.com/,a{2},(a(?1)?b)`, nil},
		{"3.0.19", "-/lib/old/,+/lib/", nil},
		{"3.1.13", "*.php", []filters.Kind{filters.Invalid}},
		{"3.1.13", "/cache/,(admin", []filters.Kind{filters.Invalid}},
		{"3.1.13", `drv\/i`, []filters.Kind{filters.Invalid}},
		{"3.1.13", `(?<=a+)b`, []filters.Kind{filters.Invalid}},
		{"3.0.19", "(?i)cache", []filters.Kind{filters.Invalid}},
		{"3.1.13", "x,,y", []filters.Kind{filters.MatchesAll}},
		{"3.1.13", "cache|", []filters.Kind{filters.MatchesAll}},
		{"3.1.13", "i{1,2}", []filters.Kind{filters.CutAtComma}},
		{"3.1.13", "[a,b]x", []filters.Kind{filters.CutAtComma}},
		{"3.1.13", "a, b", []filters.Kind{filters.Padded}},
		{"3.1.13", `/i\.php/,#cache#i,/^tmp/`, []filters.Kind{filters.Delimited, filters.Delimited, filters.Delimited}},
		{"2.0.4", "+core,-old", []filters.Kind{filters.SignAsText, filters.SignAsText}},
		{"3.0.19", `v\d+`, []filters.Kind{filters.PerlEscape}},
		{"3.1.13", "-/lib/old/,+/lib/", []filters.Kind{filters.Ineffective}},
	} {
		var got []filters.Kind
		problems := parse(c.value, c.apc).Problems
		for _, p := range problems {
			got = append(got, p.Kind)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("APC %s, %q: got %v, want kinds %v", c.apc, c.value, problems, c.want)
		}
	}
}

func TestPatternsThatCannotBeRunGiveAnError(t *testing.T) {
	for value, want := range map[string]string{`^(a+)+\1$`: "too long", `(a(?1)?b)`: "recursion"} {
		if _, err := parse(value, "3.1.13").Caches(strings.Repeat("a", 60)+"!", true); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got error %v, want one about %s", value, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`-/cache/,+(?i)[[:alpha:]]{1,2}\Qa\E(?P=n)\g{1}`)
	f.Fuzz(func(t *testing.T, value string) {
		for _, apc := range []string{"2.0.4", "3.0.19", "3.1.13"} {
			set := parse(value, apc)
			invalid := slices.ContainsFunc(set.Problems, func(p filters.Problem) bool { return p.Kind == filters.Invalid })
			cached, _ := set.Caches("/www/index.php", true)
			if invalid && !cached {
				t.Errorf("APC %s: the invalid %q still filters", apc, value)
			}
		}
	})
}

func ExampleSet_Caches() {
	set := filters.Parse(`/cache/,+/cache/compiled/`, directives.MustParseVersion("3.1.13"))
	fmt.Println(set.Caches("/www/cache/page.php", true))
	fmt.Println(set.Caches("/www/cache/compiled/page.php", true))
	// Output:
	// false <nil>
	// true <nil>
}
