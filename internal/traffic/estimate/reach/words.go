package reach

import (
	"path"
	"strings"

	"github.com/apctune/apctune/internal/traffic/estimate/php"
)

func stemOf(base string) string {
	stem, _, _ := strings.Cut(base, ".")
	return stem
}

// indexWords files each script under the word by which a URL would ask for it: search for SearchController.php.
func (t *Tree) indexWords() {
	roles := []string{"controller", "action", "special", "apiquery", "apiformat", "api", "page", "handler", "presenter", "view"}
	t.words, t.stems = map[php.Symbol][]int{}, map[php.Symbol][]int{}
	for id, file := range t.Files {
		folder, base := path.Split(strings.ToLower(file.Path))
		base = stemOf(base)
		if len(file.Classes) > 0 {
			stem := php.SymbolOf(path.Base(folder) + "/" + base)
			t.stems[stem] = append(t.stems[stem], id)
			t.addName(base)
		}
		t.addName(path.Base(folder))
		if t.isPageOfADispatcher(file) {
			t.addWord(base, id)
			continue
		}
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

// isPageOfADispatcher holds for admin/users.php beside an admin.php, which then serves it as admin.php?page=users.
func (t *Tree) isPageOfADispatcher(file File) bool {
	_, hasDispatcher := t.byPath[path.Dir(file.Path)+".php"]
	return hasDispatcher && len(file.Classes) == 0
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
