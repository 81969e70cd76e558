// Package reach works out how likely each file of a PHP application is to load, without running any of it.
//
// It follows includes, class references and calls from the entry scripts. Each step has a chance that falls with the
// conditions round it, so the result ranks the files and also says how many to expect.
package reach

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/traffic/estimate/php"
)

// Limits, far above a large shop with its libraries.
const (
	maxFiles     = 500_000
	maxFolders   = 500_000
	maxFileBytes = 32 << 20 // a longer file is sized but not read
	maxRounds    = 20       // libraries that include libraries
)

// File is one script.
type File struct {
	Path   string // real and absolute, with forward slashes
	Bytes  int64
	Digest uint64 // of the content
	*php.Outline
}

// Tree is an application's code: what lies under the document root, and what that includes from elsewhere.
type Tree struct {
	Layout
	Files      []File
	Unreadable []string // files and folders

	includePath string // where Debian's packages put libraries
	byPath      map[string]int
	byBase      map[string][]int
	byFolder    map[string][]int // by the name of the folder, not its path
	constants   map[string][]constant
	visited     map[string]bool
	graph
}

// Read reads the code of an application, given its document root or its project's root.
func Read(ctx context.Context, folder string, outlines *Outlines) (*Tree, error) {
	t := &Tree{
		byPath: map[string]int{}, byBase: map[string][]int{}, byFolder: map[string][]int{},
		constants: map[string][]constant{}, visited: map[string]bool{},
	}
	folder, err := realPath(folder)
	if err != nil {
		return nil, err
	}
	if _, err := os.ReadDir(folder); err != nil {
		return nil, err
	}
	t.Layout = layoutOf(folder)
	t.includePath = includePath(t.Docroot)
	t.walk(ctx, t.Docroot)
	t.walk(ctx, t.Root)
	for done, round := 0, 0; done < len(t.Files) && len(t.Files) <= maxFiles; round++ {
		fresh := done
		done = len(t.Files)
		t.outline(ctx, fresh, outlines)
		if round < maxRounds && ctx.Err() == nil {
			t.addOutsiders(ctx, fresh)
			t.adoptParent(ctx)
		}
	}
	if len(t.Files) > maxFiles {
		return nil, fmt.Errorf("it has more than %d PHP files", maxFiles)
	}
	if len(t.visited) > maxFolders {
		return nil, fmt.Errorf("it has more than %d folders", maxFolders)
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	slices.Sort(t.Unreadable)
	t.index()
	return t, nil
}

func realPath(name string) (string, error) {
	name, err := filepath.Abs(name)
	if err == nil {
		name, err = filepath.EvalSymlinks(name)
	}
	return filepath.ToSlash(name), err
}

func exists(name string) bool {
	_, err := os.Stat(name)
	return err == nil
}

// walk adds the scripts under a real path. It follows links, and enters no folder twice.
func (t *Tree) walk(ctx context.Context, folder string) {
	if t.visited[folder] || isSystemFolder(folder) || len(t.Files) > maxFiles || len(t.visited) > maxFolders || ctx.Err() != nil {
		return
	}
	t.visited[folder] = true
	entries, err := os.ReadDir(folder)
	if err != nil {
		t.Unreadable = append(t.Unreadable, folder)
	}
	for _, entry := range entries {
		name := entry.Name()
		switch {
		case name[0] == '.' || name == "node_modules" || strings.EqualFold(name, "tests"):
		case entry.IsDir():
			t.walk(ctx, path.Join(folder, name))
		case entry.Type()&fs.ModeSymlink != 0:
			t.followLink(ctx, path.Join(folder, name))
		case entry.Type().IsRegular() && php.IsScriptName(name):
			t.add(path.Join(folder, name))
		}
	}
}

// isSystemFolder names the folders of the kernel, where no application lies and reading may have effects.
func isSystemFolder(folder string) bool {
	return folder == "/proc" || folder == "/sys" || folder == "/dev" || strings.HasPrefix(folder, "/proc/") || strings.HasPrefix(folder, "/sys/")
}

func (t *Tree) followLink(ctx context.Context, link string) {
	info, err := os.Stat(link)
	if err != nil || !info.IsDir() && (!info.Mode().IsRegular() || !php.IsScriptName(link)) {
		return
	}
	switch target, err := realPath(link); {
	case err != nil:
	case !info.IsDir():
		t.alias(link, t.add(target))
	case !strings.HasPrefix(link, strings.TrimSuffix(target, "/")+"/"): // a link to a folder above itself is a loop
		t.walk(ctx, target)
	}
}

func (t *Tree) add(real string) int {
	id, known := t.byPath[real]
	if !known {
		id = len(t.Files)
		t.Files = append(t.Files, File{Path: real})
		t.alias(real, id)
		folder := path.Base(path.Dir(real))
		t.byFolder[folder] = append(t.byFolder[folder], id)
	}
	return id
}

func (t *Tree) alias(name string, id int) {
	t.byPath[name] = id
	if same := t.byBase[path.Base(name)]; len(same) == 0 || same[len(same)-1] != id {
		t.byBase[path.Base(name)] = append(same, id)
	}
}
