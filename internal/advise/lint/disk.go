package lint

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/blacklist"
	"github.com/apctune/apctune/rules"
)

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

// blacklistsOf reads the lists that opcache.blacklist_filename names: on the server itself, or else beside that line.
func blacklistsOf(in rules.Input) (files []rules.File) {
	line := in.Config.Global.Winner(blacklist.Directive)
	lists := blacklist.Beside(line)
	if in.Disk != nil && line != nil && !line.Unknown {
		lists = blacklist.At(line.Raw)
	}
	for _, list := range lists {
		files = append(files, rules.File(list))
	}
	return files
}
