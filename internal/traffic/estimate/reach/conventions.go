package reach

import (
	"path"
	"strings"

	"github.com/apctune/apctune/internal/traffic/estimate/php"
)

// convention is code that an application loads because of where it lies, by a name that is not in the source.
type convention struct {
	pattern string // matches the end of a path
	chance  float32
}

var conventions = []convention{
	// Plugins and themes. Which are switched on is in the database; most installed ones are.
	{"wp-content/mu-plugins/*.php", 0.9},
	{"wp-content/plugins/*/*.php", 0.7},
	{"wp-content/themes/*/functions.php", 0.5},
	{"wp-content/object-cache.php", 0.9},
	{"modules/*/*.module", 0.5},
	{"modules/*/*/*.module", 0.7},
	{"lib/plugins/*/action.php", 0.7},
	{"lib/plugins/*/syntax.php", 0.7},
	{"apps/*/appinfo/routes.php", 0.8},
	{"apps/*/lib/AppInfo/Application.php", 0.8},
	{"*/ext_localconf.php", 0.7},
	{"*/registration.php", 0.8},
	// Generated code. A compiled template is there because it was rendered.
	{"var/cache/prod*/*.php", 0.8},
	{"var/cache/prod*/Container*/*Container.php", 0.9},
	{"var/cache/prod*/Container*/get*.php", 0.25},
	{"templates_c/*.php", 0.8},
	{"bootstrap/cache/*.php", 0.8},
	{"generated/metadata/*.php", 0.7},
	// Settings that a framework reads by listing a folder.
	{"config/app.php", 0.9},
	{"config/bundles.php", 0.9},
	{"routes/*.php", 0.7},
}

// conventionalChance gives the chance that a file loads by convention alone.
func conventionalChance(name string) (chance float32) {
	const shortestHash, compiledTemplate = 32, 0.8
	if stem := stemOf(path.Base(name)); len(stem) >= shortestHash && strings.Trim(stem, "0123456789abcdef") == "" {
		return compiledTemplate
	}
	for _, c := range conventions {
		start := len(name)
		for range strings.Count(c.pattern, "/") + 1 {
			start = max(strings.LastIndexByte(name[:start], '/'), 0)
		}
		if ok, _ := path.Match(c.pattern, name[start+1:]); ok {
			chance = max(chance, c.chance)
		}
	}
	return chance
}

func stemOf(base string) string {
	stem, _, _ := strings.Cut(base, ".")
	return stem
}

// indexWords files each script under the word by which a URL would ask for it: search for SearchController.php.
func (t *Tree) indexWords() {
	roles := []string{"controller", "action", "special", "apiquery", "apiformat", "api", "page", "handler", "presenter", "view"}
	t.words, t.stems = map[php.Symbol][]int{}, map[php.Symbol][]int{}
	for id, file := range t.Files {
		if chance := conventionalChance(file.Path); chance > 0 {
			t.conventional = append(t.conventional, Reached{id, chance})
		}
		folder, base := path.Split(strings.ToLower(file.Path))
		if base = stemOf(base); len(file.Classes) > 0 {
			stem := php.SymbolOf(path.Base(folder) + "/" + base)
			t.stems[stem] = append(t.stems[stem], id)
			t.addName(base)
		}
		t.addName(path.Base(folder))
		for _, role := range roles {
			bare := strings.TrimPrefix(strings.TrimSuffix(base, role), role)
			if bare == base && !strings.Contains(folder, "/"+role+"/") && !strings.Contains(folder, "/"+role+"s/") {
				continue
			}
			t.addWord(base, id)
			if bare != base {
				t.addWord(bare, id)
			}
			break
		}
	}
}

// addName makes a word known that selects no file by itself, but may do so as part of a path.
func (t *Tree) addName(word string) {
	if name := wordSymbol([]byte(word)); t.words[name] == nil {
		t.words[name] = []int{}
	}
}

func (t *Tree) addWord(word string, file int) {
	name := wordSymbol([]byte(word))
	t.words[name] = append(t.words[name], file)
}

// wordSymbol makes recent-changes, RecentChanges and recent_change the same.
func wordSymbol(word []byte) php.Symbol {
	var buffer [64]byte
	letters := buffer[:0]
	for _, b := range word[:min(len(word), len(buffer))] {
		if b != '-' && b != '_' {
			letters = append(letters, b)
		}
	}
	if last := len(letters) - 1; last > 0 && letters[last] == 's' {
		letters = letters[:last]
	}
	return php.SymbolOf(letters)
}

// Knows reports whether a word of a URL names a class or a folder.
func (t *Tree) Knows(word []byte) bool { return t.words[wordSymbol(word)] != nil }
