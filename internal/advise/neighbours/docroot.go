package neighbours

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/traffic/estimate/php"
	"github.com/apctune/apctune/simulate/realpath"
	"github.com/apctune/apctune/simulate/workload"
)

// Links between folders can spell the same files in ever more ways, so a walk has a limit.
const mostDocrootEntries = 2_000_000

// Tree is the scripts under a document root, spelt as PHP would reach them from it, and the symlinks on the way.
type Tree struct {
	scripts    []string
	links      realpath.Links
	unreadable []string
	seen       int
}

// ReadTree follows symlinks, but not into a folder that it is already inside. Several roots give one tree, since a
// worker that serves them all has one realpath cache.
func ReadTree(ctx context.Context, docroots ...string) (*Tree, error) {
	tree := &Tree{links: realpath.Links{}}
	for _, docroot := range docroots {
		if err := tree.addRoot(ctx, docroot); err != nil {
			return nil, fmt.Errorf("%s: %w", docroot, err)
		}
	}
	return tree, nil
}

func (t *Tree) addRoot(ctx context.Context, docroot string) error {
	root, err := filepath.Abs(docroot)
	if err != nil {
		return err
	}
	info, err := os.Stat(root)
	if err != nil || !info.IsDir() {
		return errors.New("there is no such folder; check the path given to --docroot")
	}
	before := len(t.scripts)
	t.noteLinks(root)
	if err := t.walk(ctx, root, []fs.FileInfo{info}); err != nil {
		return err
	}
	if len(t.scripts) == before {
		return errors.New("it holds no PHP script that can be read; give --docroot the application's folder")
	}
	return nil
}

func (t *Tree) walk(ctx context.Context, folder string, inside []fs.FileInfo) error {
	entries, err := os.ReadDir(folder)
	if err != nil {
		t.unreadable = append(t.unreadable, folder)
	}
	t.seen += len(entries)
	if t.seen > mostDocrootEntries {
		return errors.New("it holds more than 2,000,000 files; give --docroot the folder of one application")
	}
	for _, entry := range entries {
		path, isLink := filepath.Join(folder, entry.Name()), entry.Type()&fs.ModeSymlink != 0
		if !isLink && !entry.IsDir() && !php.IsScriptName(entry.Name()) {
			continue
		}
		info, err := os.Stat(path)
		if err != nil {
			continue // a broken link, or a loop of links
		}
		if isLink {
			t.noteLinks(path)
		}
		if info.Mode().IsRegular() && php.IsScriptName(entry.Name()) {
			t.scripts = append(t.scripts, filepath.ToSlash(path))
		}
		if info.IsDir() && !slices.ContainsFunc(inside, func(outer fs.FileInfo) bool { return os.SameFile(outer, info) }) {
			if err := t.walk(ctx, path, append(inside, info)); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

// noteLinks records each symlink that resolving a path passes, those in other links' targets included.
func (t *Tree) noteLinks(path string) {
	folder, name := filepath.Split(strings.TrimRight(path, string(filepath.Separator)))
	realFolder, err := filepath.EvalSymlinks(folder)
	if name == "" || err != nil {
		return
	}
	t.noteLinks(folder)
	location := filepath.Join(realFolder, name)
	target, err := os.Readlink(location)
	_, known := t.links[filepath.ToSlash(location)]
	if err != nil || known {
		return
	}
	t.links[filepath.ToSlash(location)] = filepath.ToSlash(target)
	if !filepath.IsAbs(target) {
		target = realFolder + string(filepath.Separator) + target // not Join, which would take ".." out of turn
	}
	t.noteLinks(target)
}

// asWorkload is a workload with one route that includes every script, and no events.
func (t *Tree) asWorkload() *workload.Workload {
	w := &workload.Workload{Sizes: workload.Estimated, Routes: make([]workload.Route, 1)}
	for i, script := range t.scripts {
		w.Files = append(w.Files, workload.File{Path: script})
		w.Routes[0].Files = append(w.Routes[0].Files, uint32(i))
	}
	return w
}
