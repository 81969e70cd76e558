// Package blacklist finds and reads the lists that opcache.blacklist_filename names.
package blacklist

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
)

// Directive names the lists.
const Directive = "opcache.blacklist_filename"

// maxSize is room for ten thousand entries. A larger file is something else of that name.
const maxSize = 1 << 20

// File is one list.
type File struct{ Path, Text string }

// At reads the lists that a pattern names on this machine. Like OPcache, it passes over those that it cannot open.
func At(pattern string) (files []File) {
	names, _ := filepath.Glob(pattern) // a malformed pattern matches nothing
	for _, name := range names {
		files = append(files, read(name)...)
	}
	return files
}

// Beside finds the lists of a line that is read away from its server, as in a repository. It looks for their names
// beside the file with that line and, for a conf.d file, in the folder above. The line may be nil.
func Beside(line *directives.Assignment) (files []File) {
	if line == nil || line.Unknown || line.Raw == "" {
		return nil
	}
	pattern, folders := path.Base(line.Raw), []string{filepath.Dir(line.Source.Path)}
	if strings.HasPrefix(pattern, "*") { // it would match files that have nothing to do with OPcache
		return nil
	}
	if line.Layer == directives.LayerScanDir {
		folders = append(folders, filepath.Join(folders[0], ".."))
	}
	for _, folder := range folders {
		entries, _ := os.ReadDir(folder) // a missing folder holds no list
		for _, entry := range entries {
			if matched, _ := path.Match(pattern, entry.Name()); matched {
				files = append(files, read(filepath.Join(folder, entry.Name()))...)
			}
		}
	}
	return files
}

func read(name string) []File {
	info, err := os.Stat(name)
	if err != nil || !info.Mode().IsRegular() || info.Size() > maxSize || slices.Contains([]string{".php", ".ini"}, filepath.Ext(name)) {
		return nil
	}
	text, err := os.ReadFile(name)
	if err != nil {
		return nil
	}
	return []File{{Path: name, Text: string(text)}}
}

// Entries gives the path prefixes in some lists, made absolute as OPcache does.
func Entries(files []File) (entries []string) {
	for _, file := range files {
		folder, _ := filepath.Abs(filepath.Dir(file.Path))
		for line := range strings.Lines(file.Text) {
			// Only a semicolon in the first column makes a comment, and blanks are part of the path.
			entry := strings.TrimRight(line, "\r\n")
			if len(entry) > 1 && entry[0] == '"' && strings.HasSuffix(entry, `"`) {
				entry = entry[1 : len(entry)-1]
			}
			if entry != "" && entry[0] != ';' {
				entries = append(entries, resolve(folder, entry))
			}
		}
	}
	return entries
}

func resolve(folder, entry string) string {
	resolved := filepath.ToSlash(entry)
	if !path.IsAbs(resolved) && !filepath.IsAbs(entry) {
		resolved = path.Join(filepath.ToSlash(folder), resolved)
	}
	if real, err := filepath.EvalSymlinks(resolved); err == nil {
		resolved = filepath.ToSlash(real)
	}
	resolved = path.Clean(resolved)
	if strings.HasSuffix(entry, "/") && resolved != "/" {
		resolved += "/"
	}
	return resolved
}
