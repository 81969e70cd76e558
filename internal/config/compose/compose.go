// Package compose reads Compose files into services, with variables filled in and override files merged.
package compose

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/yamlpos"
)

// Service is one container.
type Service struct {
	Name string
	// File is the last file that describes it.
	File  *source.File
	Image source.Text
	Build *Build
	// Env holds the variables in the order of precedence, the strongest last.
	Env    []Variable
	Mounts []Mount
	// Command and Entrypoint are nil where the image's own hold.
	Command, Entrypoint []source.Text
	User, WorkingDir    string
	Platform            source.Text
	// ReadOnly is the place of read_only: true. Its File is nil if there is none.
	ReadOnly source.Place
	// MemoryLimit is as written, such as 512m. It is empty if there is none.
	MemoryLimit source.Text
}

// Build says how a service's image is built.
type Build struct {
	Context string
	// Dockerfile is relative to Context. Inline is set in its place by dockerfile_inline.
	Dockerfile string
	Inline     source.Text
	Target     string
	Args       []Variable
}

// Variable is a name with its value.
type Variable struct{ Name, Value source.Text }

// Mount is something that covers a path of the container.
type Mount struct {
	Target string
	Place  source.Place
	// Source is a file or folder of the project. It is empty for a volume, a tmpfs and a config with Content.
	Source   string
	Content  source.Text
	Writable bool
}

// IsName reports whether a file's name, in lower case, is one that Compose files have.
func IsName(name string) bool {
	isYAML := strings.HasSuffix(name, ".yml") || strings.HasSuffix(name, ".yaml")
	words := strings.FieldsFunc(name, func(r rune) bool { return r == '.' || r == '-' || r == '_' })
	return isYAML && (slices.Contains(words, "compose") || strings.HasPrefix(name, "docker-stack"))
}

var (
	servicesLine = source.Pattern(`(?m)^services:`)
	imageLine    = source.Pattern(`(?m)^ +(image|build):`)
)

// LooksLike reports whether a YAML text is a Compose file, whatever its name.
func LooksLike(content string) bool {
	return servicesLine().MatchString(content) && imageLine().MatchString(content) && !strings.Contains(content, "\nrecipe:")
}

var mainNames = []string{"compose.yaml", "compose.yml", "docker-compose.yml", "docker-compose.yaml"}

// Reader reads the Compose files of a tree.
type Reader struct {
	Tree  *source.Tree
	Found *source.Found

	roots map[*source.File]*yamlpos.Node
}

func (r *Reader) root(file *source.File) *yamlpos.Node {
	root, seen := r.roots[file]
	if seen {
		return root
	}
	if documents := yamlpos.Read(file, r.Found); len(documents) > 0 {
		root = documents[0]
	}
	if r.roots == nil {
		r.roots = map[*source.File]*yamlpos.Node{}
	}
	r.roots[file] = root
	return root
}

// Services gives the services that a file describes. An override file is laid over the main file of its folder, and
// so is any other whose services are not complete without it.
func (r *Reader) Services(file *source.File) (services []Service) {
	own := r.root(file).Get("services").Pairs()
	files := []*source.File{file}
	isIncomplete := func(p yamlpos.Pair) bool {
		return p.Value.Get("image") == nil && p.Value.Get("extends") == nil && p.Value.Get("build", "context") == nil && !p.Value.Get("build").IsScalar()
	}
	if main := r.mainFile(file); main != nil && (IsOverride(file) || slices.ContainsFunc(own, isIncomplete)) {
		files = []*source.File{main, file}
	}
	p := project{Reader: r, files: files, vars: r.projectVariables(file.Dir())}
	for _, pair := range own {
		s := Service{Name: pair.Key.String(), File: file}
		for _, layer := range files {
			p.apply(&s, layer, s.Name, 0)
		}
		services = append(services, s)
	}
	return services
}

// IsOverride reports whether Compose lays the file over the main one without being asked, as developers use it.
func IsOverride(file *source.File) bool { return strings.Contains(file.Name(), "override") }

func (r *Reader) mainFile(other *source.File) *source.File {
	if slices.Contains(mainNames, other.Name()) {
		return nil
	}
	for _, name := range mainNames {
		if file := r.Tree.File(filepath.Join(other.Dir(), name)); file != nil {
			return file
		}
	}
	return nil
}
