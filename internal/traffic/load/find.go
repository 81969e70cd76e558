package load

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/simulate/accesslog"
)

// maxFolderFiles is far above a month of a CDN's logs, and keeps --log / from reading a whole disk.
const maxFolderFiles = 50_000

// logFile is one file of a log.
type logFile struct {
	*accesslog.Log // nil until it is read

	path           string
	values         []int // the positions of the --log values that name it
	fromFolder     bool  // it may then be some other kind of file
	fallbackFormat string
	sites          []*site // those that its requests may be for
}

func (f *logFile) addSite(s *site) {
	if !slices.Contains(f.sites, s) {
		f.sites = append(f.sites, s)
	}
}

// findLogs resolves folders and patterns. A file that is named twice is read once.
func findLogs(in Inputs) (logs []*logFile, _ error) {
	byPath := map[string]*logFile{}
	add := func(path, identity string) *logFile {
		if byPath[identity] == nil {
			byPath[identity] = &logFile{path: path}
			logs = append(logs, byPath[identity])
		}
		return byPath[identity]
	}
	for _, s := range in.Sites {
		for _, path := range s.Logs {
			add(path, path)
		}
	}
	for position, value := range in.Logs {
		matches, err := matchPattern(value)
		if err != nil {
			return nil, err
		}
		for _, match := range matches {
			paths, err := filesIn(match)
			if err != nil {
				return nil, err
			}
			for _, path := range paths {
				log := add(path, realPath(path))
				log.values, log.fromFolder = append(log.values, position), path != match
			}
		}
	}
	return logs, nil
}

func matchPattern(pattern string) ([]string, error) {
	if _, err := os.Lstat(pattern); err == nil || !strings.ContainsAny(pattern, "*?[") {
		return []string{pattern}, nil
	}
	matches, err := filepath.Glob(pattern)
	if err != nil || len(matches) == 0 {
		return nil, fmt.Errorf("%s: no file matches; check the pattern given to --log", pattern)
	}
	return matches, nil
}

// filesIn lists the files below a folder, apart from hidden ones. Any other path stands for itself.
func filesIn(root string) (paths []string, _ error) {
	info, err := os.Stat(root)
	if root == stdinPath || err != nil || !info.IsDir() {
		return []string{root}, nil //nolint:nilerr // reading the file gives the error
	}
	// The final separator makes the walk follow a root that is a link.
	start := root + string(filepath.Separator)
	err = filepath.WalkDir(start, func(path string, entry fs.DirEntry, err error) error {
		hidden := err == nil && path != start && strings.HasPrefix(entry.Name(), ".")
		switch {
		case err != nil:
			return fileError("--log", path, err)
		case hidden && entry.IsDir():
			return filepath.SkipDir
		case len(paths) == maxFolderFiles:
			return fmt.Errorf("%s: the folder has more than %d files; give --log a smaller folder or a pattern", root, maxFolderFiles)
		}
		// A container's access.log is a link to its standard output, and reading that would never end.
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && !hidden {
			paths = append(paths, path)
		}
		return nil
	})
	if err == nil && len(paths) == 0 {
		err = fmt.Errorf("%s: the folder has no files; give --log an access log or the folder that holds it", root)
	}
	return paths, err
}
