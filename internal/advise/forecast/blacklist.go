package forecast

import (
	"io"
	"os"
	"path"
	"path/filepath"
	"strings"
)

const mostBlacklistBytes = 1 << 20

// readBlacklist reads the files of opcache.blacklist_filename as OPcache does, which passes over those it cannot open.
func readBlacklist(pattern string) (entries []string) {
	if pattern == "" {
		return nil
	}
	files, _ := filepath.Glob(pattern)
	for _, name := range files {
		folder, _ := filepath.Abs(filepath.Dir(name))
		for line := range strings.Lines(readRegular(name)) {
			// Only a semicolon in the first column makes a comment, and blanks are part of the path.
			entry := strings.TrimRight(line, "\r\n")
			if len(entry) > 1 && entry[0] == '"' && strings.HasSuffix(entry, `"`) {
				entry = entry[1 : len(entry)-1]
			}
			if entry != "" && entry[0] != ';' {
				entries = append(entries, resolveEntry(folder, entry))
			}
		}
	}
	return entries
}

func readRegular(name string) string {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(name)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	text, _ := io.ReadAll(io.LimitReader(file, mostBlacklistBytes))
	return string(text)
}

func resolveEntry(folder, entry string) string {
	resolved := filepath.ToSlash(entry)
	if !path.IsAbs(resolved) && !filepath.IsAbs(entry) {
		resolved = path.Join(filepath.ToSlash(folder), resolved)
	}
	if real, err := filepath.EvalSymlinks(resolved); err == nil {
		resolved = filepath.ToSlash(real)
	}
	if resolved = path.Clean(resolved); strings.HasSuffix(entry, "/") && resolved != "/" {
		resolved += "/"
	}
	return resolved
}
