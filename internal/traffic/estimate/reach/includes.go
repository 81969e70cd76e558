package reach

import (
	"math"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/traffic/estimate/php"
)

type constant struct {
	file  int
	value php.Pattern
}

func isAbsolute(name string) bool { return path.IsAbs(name) || filepath.IsAbs(name) }

// places lists where PHP would look for a file.
func (t *Tree) places(from int, name string) []string {
	if isAbsolute(name) {
		return []string{path.Clean(name)}
	}
	return []string{path.Join(path.Dir(t.Files[from].Path), name), path.Join(t.Docroot, name), path.Join(t.includePath, name)}
}

// expand puts in the values of constants. Of several definitions it takes the nearest.
func (t *Tree) expand(from int, pattern php.Pattern, nesting int) string {
	const maxNesting, maxParts, longest = 4, 9, 4096
	parts := strings.Split(pattern.In(t.Files[from].Path), php.ConstantMark)
	for i := 1; i < len(parts); i += 2 {
		definitions := t.constants[parts[i]]
		parts[i] = php.Unknown
		if len(definitions) > 0 && nesting < maxNesting && len(parts) <= maxParts {
			c := nearest(t, from, definitions, func(c constant) int { return c.file })
			parts[i] = t.expand(c.file, c.value, nesting+1)
		}
	}
	if expanded := strings.Join(parts, ""); len(expanded) <= longest {
		return expanded
	}
	return php.Unknown
}

// sharedFolders counts the folders that two files' paths start with, and those that the second has beyond them.
func (t *Tree) sharedFolders(a, b int) (shared, beyond int) {
	first, second, same := t.Files[a].Path, t.Files[b].Path, 0
	for same < min(len(first), len(second)) && first[same] == second[same] {
		same++
	}
	return strings.Count(second[:same], "/"), strings.Count(second[same:], "/")
}

// nearest picks the item whose file shares the most folders with another, and then the one least deep.
func nearest[T any](t *Tree, from int, items []T, fileOf func(T) int) T {
	const maxCompared = 256
	best, bestScore := items[0], 0
	for i := 0; len(items) > 1 && i < min(len(items), maxCompared); i++ {
		shared, beyond := t.sharedFolders(from, fileOf(items[i]))
		if score := 1000*shared - beyond; i == 0 || score > bestScore {
			best, bestScore = items[i], score
		}
	}
	return best
}

// withoutFarthest drops the files in another part of the application, such as admin/, if some are nearer.
func (t *Tree) withoutFarthest(from int, files []int) []int {
	least := math.MaxInt
	for _, file := range files {
		shared, _ := t.sharedFolders(from, file)
		least = min(least, shared)
	}
	nearer := slices.DeleteFunc(slices.Clone(files), func(file int) bool {
		shared, _ := t.sharedFolders(from, file)
		return shared == least
	})
	if len(nearer) == 0 {
		return files
	}
	return nearer
}

// resolve gives the files that a path expression may mean.
func (t *Tree) resolve(from int, ref php.Pattern) []int {
	pattern := t.expand(from, ref, 0)
	if !strings.Contains(pattern, php.Unknown) {
		for _, name := range t.places(from, pattern) {
			if id, ok := t.byPath[name]; ok {
				return []int{id}
			}
		}
	}
	folder, base := path.Split(path.Clean(pattern))
	if strings.Contains(base, php.Unknown) {
		return t.matching(from, folder, base)
	}
	return t.ending(from, pattern)
}

// ending finds a file by the end of its path, for when the start is computed or leads through a link.
func (t *Tree) ending(from int, pattern string) []int {
	known := pattern[strings.LastIndex(pattern, php.Unknown)+1:]
	segments := strings.Split(path.Clean("/"+known), "/")[1:]
	matches, suffix := t.byBase[segments[len(segments)-1]], "/"+segments[len(segments)-1]
	for _, segment := range slices.Backward(segments[:len(segments)-1]) {
		suffix = "/" + segment + suffix
		closer := t.filter(matches, func(name string) bool { return strings.HasSuffix(name, suffix) })
		if len(closer) == 0 {
			if strings.Count(suffix, "/") == 2 && !t.isLinked(pattern) {
				return nil // another file of the same name
			}
			break
		}
		matches = closer
	}
	if len(matches) == 0 {
		return nil
	}
	return []int{nearest(t, from, matches, func(id int) int { return id })}
}

func (t *Tree) isLinked(pattern string) bool { return isAbsolute(pattern) && exists(pattern) }

// matching finds the files for a computed name in a known folder, such as lang/*.php.
func (t *Tree) matching(from int, folder, base string) []int {
	matches := t.filter(t.byFolder[path.Base(folder)], func(name string) bool {
		ok, _ := path.Match(base, path.Base(name))
		return ok
	})
	if len(matches) == 0 {
		return nil
	}
	if isAbsolute(folder) && !strings.Contains(folder, php.Unknown) {
		if exact := t.filter(matches, func(name string) bool { return path.Dir(name)+"/" == folder }); len(exact) > 0 {
			return exact
		}
	}
	home := path.Dir(t.Files[nearest(t, from, matches, func(id int) int { return id })].Path)
	return t.filter(matches, func(name string) bool { return path.Dir(name) == home })
}

func (t *Tree) filter(ids []int, keep func(path string) bool) (kept []int) {
	for _, id := range ids {
		if keep(t.Files[id].Path) {
			kept = append(kept, id)
		}
	}
	return kept
}

// Named lists the files whose paths a file writes down or includes.
func (t *Tree) Named(file int) (files []int) {
	for _, unit := range t.Files[file].Units {
		for _, ref := range unit.Paths {
			files = append(files, t.resolve(file, ref.Pattern)...)
		}
	}
	return files
}
