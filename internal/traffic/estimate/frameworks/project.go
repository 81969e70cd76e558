package frameworks

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/traffic/estimate/model"
	"github.com/apctune/apctune/internal/traffic/estimate/php"
	"github.com/apctune/apctune/internal/traffic/estimate/reach"
)

// project is what a framework's file works with: it finds files, and says what to expect of them.
type project struct {
	*Knowledge
	tree     *reach.Tree
	segments [][]string // of each file's path
	sorted   []int      // the files by path, so that those below a folder are together
	chances  []float32
}

func newProject(tree *reach.Tree) *project {
	n := len(tree.Files)
	p := &project{
		Knowledge: &Knowledge{Wiring: reach.Wiring{Limits: slices.Repeat([]float32{reach.Always}, n)}, Roles: make([]model.Role, n), SecondKey: make([]bool, n)},
		tree:      tree, segments: make([][]string, n), chances: make([]float32, n),
	}
	for id, file := range tree.Files {
		p.segments[id] = strings.Split(file.Path, "/")
		p.sorted = append(p.sorted, id)
	}
	slices.SortFunc(p.sorted, func(a, b int) int { return strings.Compare(p.path(a), p.path(b)) })
	return p
}

// start says that files load with at least this chance.
func (p *project) start(chance float32, files []int) {
	for _, file := range files {
		p.chances[file] = max(p.chances[file], chance)
	}
}

// startSome says that about so many of the files load, but not which.
func (p *project) startSome(used float32, files []int) {
	p.start(min(used/float32(max(len(files), 1)), reach.Often), files)
}

// bar says that files do not load in a request.
func (p *project) bar(files []int) { p.limit(0, files) }

// limit says that files load with at most this chance.
func (p *project) limit(chance float32, files []int) {
	for _, file := range files {
		p.Limits[file] = min(p.Limits[file], chance)
	}
}

func (p *project) assign(role model.Role, files []int) {
	for _, file := range files {
		p.Roles[file] = role
	}
}

// tooling says that requests seldom run these files, and so seldom what they refer to.
func (p *project) tooling(files []int) {
	p.assign(model.Tooling, files)
	p.limit(reach.Seldom*reach.Seldom, files)
}

// generated says that files were written by the application when a request needed them, so they will load again.
func (p *project) generated(files []int) {
	p.start(reach.Always, files)
	p.assign(model.Generated, files)
}

func (p *project) path(file int) string   { return p.tree.Files[file].Path }
func (p *project) folder(file int) string { return path.Dir(p.path(file)) }

var className = regexp.MustCompile(`[A-Z]\w*(?:\\{1,2}\w+)+`)

// classesIn lists the files of the classes that a text names with their namespace, whatever its format.
func (p *project) classesIn(text []byte, near int) (files []int) {
	for _, name := range className.FindAll(text, -1) {
		if file, ok := p.tree.Declaring(php.SymbolOf(name), near); ok {
			files = append(files, file)
		}
	}
	return files
}

// classesUsedBy lists the files of the classes that some scripts refer to.
func (p *project) classesUsedBy(scripts []int) (files []int) {
	for _, script := range scripts {
		for _, unit := range p.tree.Files[script].Units {
			for _, ref := range unit.Refs {
				if file, ok := p.tree.Declaring(ref.Name, script); ok {
					files = append(files, file)
				}
			}
		}
	}
	return files
}

// expect adds a script for each file below a folder whose name has the suffix, with so many bytes of PHP for each of
// its own. It follows no link, and gives up in a folder of absurd size.
func (p *project) expect(chance float32, folder, suffix string, source growth) {
	const maxEntries = 100_000
	entries := 0
	_ = filepath.WalkDir(folder, func(name string, entry fs.DirEntry, err error) error { // it returns only our own errors
		entries++
		switch {
		case entries > maxEntries:
			return fs.SkipAll
		case err != nil || !entry.Type().IsRegular() || !strings.HasSuffix(name, suffix):
			return nil
		}
		if info, err := entry.Info(); err == nil {
			p.Pending = append(p.Pending, Pending{filepath.ToSlash(name), source.fixed + source.perByte*info.Size(), chance})
		}
		return nil
	})
}

// growth is the length of the PHP that is generated from a file.
type growth struct{ fixed, perByte int64 }

func exists(name string) bool {
	_, err := os.Stat(name)
	return err == nil
}
