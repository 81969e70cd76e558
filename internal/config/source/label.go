package source

import (
	"path/filepath"
	"slices"
	"strings"
)

// layoutWords are the words of which the folders that hold configuration are usually named.
var layoutWords = strings.Fields(`php phpfpm fpm cli cgi fcgi apache frankenphp lsphp litespeed conf config configs configuration d ini pool
	mods available docker dockerfiles image images build deploy env envs environment environments files templates alpine debian
	prod production dev devel develop development devcontainer ddev lando debug staging`)

// Label gives the part of a path that says something about the file: what lies below the searched folder, and the
// folders above as long as they are named like parts of a configuration. It is the same from every working directory.
func (t *Tree) Label(path string) string {
	absolute := filepath.ToSlash(t.Absolute(path))
	if at := strings.LastIndex(absolute, "/etc/"); at >= 0 && Contains(absolute[:at+len("/etc")], t.Absolute(t.Top(path))) {
		return absolute[at:]
	}
	label, err := filepath.Rel(t.LayoutRoot(path), absolute)
	if err != nil {
		return filepath.Base(path)
	}
	return filepath.ToSlash(label)
}

// LayoutRoot gives the absolute path of the folder at which a path's label starts.
func (t *Tree) LayoutRoot(path string) string {
	dir := t.Absolute(t.Top(path))
	for isLayoutFolder(dir) && !t.IsCheckout(dir) {
		dir = filepath.Dir(dir)
	}
	return dir
}

// IsCheckout reports whether a folder is the top of a Git checkout.
func (t *Tree) IsCheckout(dir string) bool {
	return t.IsDir(filepath.Join(dir, ".git")) || t.IsFile(filepath.Join(dir, ".git"))
}

// isLayoutFolder is false for /dev and ~/dev, which say nothing about the files in them.
func isLayoutFolder(dir string) bool {
	parent := filepath.Dir(dir)
	if parent == filepath.Dir(parent) || parent == "/root" || slices.Contains([]string{"home", "Users"}, filepath.Base(filepath.Dir(parent))) {
		return false
	}
	for word := range strings.FieldsFuncSeq(strings.ToLower(filepath.Base(dir)), func(r rune) bool { return r < 'a' || r > 'z' }) {
		if !slices.Contains(layoutWords, word) {
			return false
		}
	}
	return true
}

// Variant gives what a file's path says about it.
func (t *Tree) Variant(path string) Variant { return VariantOf(t.Label(path)) }

// PathClues gives the same as evidence.
func (t *Tree) PathClues(path string) Clues { return t.Variant(path).Clues("the path") }

// IsTestOrProse reports whether a file that the user did not name is a test or a document, going by its path.
func (t *Tree) IsTestOrProse(path string) bool {
	if t.Named(path) {
		return false
	}
	folders, name := t.foldersAbove(path), strings.ToLower(filepath.Base(path))
	isProse := IsProse(name) && !t.isScript(path)
	if slices.Contains(folders, "workflows") {
		return isProse
	}
	isTestFolder := func(folder string) bool {
		return slices.Contains([]string{"test", "tests", "__tests__", "spec", "specs", "fixtures", "molecule", "doc", "docs", "documentation"}, folder)
	}
	stem := strings.TrimSuffix(name, filepath.Ext(name))
	return slices.ContainsFunc(folders, isTestFolder) || isProse || strings.HasSuffix(filepath.Base(path), "Test.php") ||
		slices.Contains([]string{".phpt", ".bats", ".feature", ".snap", ".txtar"}, filepath.Ext(name)) ||
		slices.ContainsFunc([]string{"_test", "_spec", ".test", ".spec"}, func(end string) bool { return strings.HasSuffix(stem, end) })
}

// isScript tells a command named upgrade or news from the document of that name.
func (t *Tree) isScript(path string) bool {
	if filepath.Ext(path) != "" {
		return false
	}
	file := t.File(path)
	return file != nil && strings.HasPrefix(file.Content, "#!")
}

// IsFixture reports whether a file lies among the inputs of tests, which are often faulty on purpose. The php.ini that
// tests run with is no fixture.
func (t *Tree) IsFixture(path string) bool {
	return slices.ContainsFunc(t.foldersAbove(path), func(folder string) bool {
		return slices.Contains([]string{"fixtures", "fixture", "__fixtures__", "testdata", "_files"}, folder)
	})
}

// foldersAbove gives, in lower case, the folders between the searched one and a file.
func (t *Tree) foldersAbove(path string) []string {
	inside, err := filepath.Rel(t.Absolute(t.Top(path)), filepath.Dir(t.Absolute(path)))
	if err != nil {
		return nil
	}
	return strings.Split(strings.ToLower(filepath.ToSlash(inside)), "/")
}

// IsProse reports whether a file's name, in lower case, is that of a text for people.
func IsProse(name string) bool {
	first, _, _ := strings.Cut(name, ".")
	return slices.Contains(strings.Fields(".md .mdx .mdc .markdown .rst .adoc .asciidoc .org .textile .tex .html .htm .po .pot .xlf .xliff .svg .log .patch .diff .ipynb"), filepath.Ext(name)) ||
		slices.Contains(strings.Fields("readme changelog changes news history upgrade upgrading todo faq notes llms llms-full"), first) && (first == name || name == first+".txt")
}

// Nearest gives the items whose folders share the most leading elements with dir. An item at dir itself beats all.
func Nearest[T any](t *Tree, items []T, dir string, folderOf func(T) string) (best []T) {
	most, target := -1, t.Absolute(dir)
	parts := strings.Split(target, string(filepath.Separator))
	for _, item := range items {
		folder, shared := t.Absolute(folderOf(item)), 0
		for part := range strings.SplitSeq(folder, string(filepath.Separator)) {
			if shared == len(parts) || part != parts[shared] {
				break
			}
			shared++
		}
		if folder == target {
			shared++
		}
		if shared > most {
			best, most = nil, shared
		}
		if shared == most {
			best = append(best, item)
		}
	}
	return best
}
