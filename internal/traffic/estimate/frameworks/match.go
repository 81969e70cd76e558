package frameworks

import (
	"path/filepath"
	"slices"
	"strings"
)

// under lists the scripts that match any pattern below a folder. In a pattern, ** stands for any number of folders.
// The folder may be a link, as a deploy's shared storage/ is.
func (p *project) under(folder string, patterns ...string) (files []int) {
	real, err := filepath.EvalSymlinks(folder)
	if err != nil {
		return nil
	}
	folder = strings.TrimSuffix(filepath.ToSlash(real), "/") + "/"
	split, depth := splitAll("", patterns), strings.Count(folder, "/")
	first, _ := slices.BinarySearchFunc(p.sorted, folder, func(id int, folder string) int { return strings.Compare(p.path(id), folder) })
	for _, id := range p.sorted[first:] {
		if !strings.HasPrefix(p.path(id), folder) {
			break
		}
		if matchesAny(split, p.segments[id][depth:]) {
			files = append(files, id)
		}
	}
	return files
}

// anywhere lists the scripts whose path ends in any of the patterns. The folders above the project do not count,
// so that a site in /srv/test is not taken for tests.
func (p *project) anywhere(patterns ...string) (files []int) {
	split, root := splitAll("**/", patterns), strings.Split(p.tree.Root, "/")
	for id, segments := range p.segments {
		shared := 0
		for shared < min(len(root), len(segments)) && root[shared] == segments[shared] {
			shared++
		}
		if matchesAny(split, segments[shared:]) {
			files = append(files, id)
		}
	}
	return files
}

func splitAll(prefix string, patterns []string) (split [][]string) {
	for _, pattern := range patterns {
		split = append(split, strings.Split(prefix+pattern, "/"))
	}
	return split
}

func matchesAny(patterns [][]string, segments []string) bool {
	return slices.ContainsFunc(patterns, func(pattern []string) bool { return matches(pattern, segments) })
}

func matches(pattern, segments []string) bool {
	for i, part := range pattern {
		if part == "**" {
			for skipped := i; skipped < len(segments); skipped++ {
				if matches(pattern[i+1:], segments[skipped:]) {
					return true
				}
			}
			return false
		}
		if i >= len(segments) || !matchesName(part, segments[i]) {
			return false
		}
	}
	return len(pattern) == len(segments)
}

// matchesName takes a name with at most one * in it.
func matchesName(pattern, name string) bool {
	prefix, suffix, hasStar := strings.Cut(pattern, "*")
	if !hasStar {
		return pattern == name
	}
	return strings.HasPrefix(name, prefix) && strings.HasSuffix(name[len(prefix):], suffix)
}
