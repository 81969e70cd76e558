package lint

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/rules"
)

// maxBlacklistSize is room for ten thousand entries. A larger file is something else of that name.
const maxBlacklistSize = 1 << 20

// diskOf gives this machine's file system if the configuration is this machine's own. A path in a repository's files
// names a place on some other server.
func diskOf(config *directives.Config) fs.FS {
	if len(config.Sources) == 0 {
		return nil
	}
	first, _ := filepath.Abs(config.Sources[0].Path)
	if strings.HasPrefix(first, "/etc/php") || strings.HasPrefix(first, "/usr/local/etc/php") {
		return os.DirFS("/")
	}
	return nil
}

// blacklistsOf reads the lists that opcache.blacklist_filename names. Away from the server it looks for their names
// beside the file with that line, and in the folder above.
func blacklistsOf(in rules.Input) (files []rules.File) {
	a := in.Config.Global.Winner("opcache.blacklist_filename")
	if a == nil || a.Unknown || a.Raw == "" {
		return nil
	}
	name, folder := path.Base(a.Raw), filepath.Dir(a.Source.Path)
	folders := []string{folder, filepath.Join(folder, "..")}
	switch {
	case in.Disk != nil:
		folders = []string{path.Dir(a.Raw)}
	case strings.HasPrefix(name, "*"): // would match files that have nothing to do with it
		return nil
	case a.Layer != directives.LayerScanDir:
		folders = folders[:1]
	}
	for _, folder := range folders {
		entries, _ := os.ReadDir(folder) // the rules report a folder that is missing
		for _, entry := range entries {
			if matched, _ := path.Match(name, entry.Name()); matched {
				files = append(files, readBlacklist(filepath.Join(folder, entry.Name()))...)
			}
		}
	}
	return files
}

func readBlacklist(name string) []rules.File {
	info, err := os.Stat(name)
	if err != nil || !info.Mode().IsRegular() || info.Size() > maxBlacklistSize || slices.Contains([]string{".php", ".ini"}, filepath.Ext(name)) {
		return nil
	}
	text, err := os.ReadFile(name)
	if err != nil {
		return nil
	}
	return []rules.File{{Path: name, Text: string(text)}}
}
