package compose

import (
	"cmp"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/apctune/apctune/internal/config/interpolate"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/yamlpos"
)

// project is the files that are read together, with the variables for their ${...}.
type project struct {
	*Reader
	files []*source.File
	vars  map[string]source.Text
}

func (p project) text(n *yamlpos.Node) source.Text {
	return interpolate.Syntax{Escape: '$'}.Expand(n.Text(), p.vars)
}

// list gives the items of a list, or a scalar as a list of one.
func list(n *yamlpos.Node) []*yamlpos.Node {
	if n.IsScalar() {
		return []*yamlpos.Node{n}
	}
	return n.Items()
}

// maxExtends bounds a chain of services that extend each other, which may be a loop.
const maxExtends = 10

// apply lays what one file says of a service over what is known so far.
func (p project) apply(s *Service, file *source.File, name string, depth int) {
	n := p.root(file).Get("services", name)
	if extends := n.Get("extends"); extends != nil {
		parent := file
		if other := extends.Get("file"); other != nil {
			parent = p.Tree.File(filepath.Join(file.Dir(), p.text(other).String()))
		}
		if depth == maxExtends {
			p.Found.Note(extends.Place(), "this service was not followed to its end: more than %d services extend each other", maxExtends)
		} else if parent != nil {
			p.apply(s, parent, cmp.Or(extends.Get("service").String(), extends.String()), depth+1)
		}
	}
	var fromFiles []Variable
	for _, item := range list(n.Get("env_file")) {
		if envFile := p.Tree.File(filepath.Join(file.Dir(), p.text(cmp.Or(item.Get("path"), item)).String())); envFile != nil {
			fromFiles = append(fromFiles, readVariables(envFile, p.vars)...)
		}
	}
	s.Env = slices.Concat(fromFiles, s.Env, p.variables(n.Get("environment")))
	for _, pair := range n.Pairs() {
		p.applyKey(s, file.Dir(), pair.Key, pair.Value)
	}
}

func (p project) applyKey(s *Service, dir string, key, value *yamlpos.Node) {
	switch key.String() {
	case "image":
		s.Image = p.text(value)
	case "build":
		s.Build = p.build(s.Build, dir, value)
	case "command":
		s.Command = p.words(value)
	case "entrypoint":
		s.Entrypoint = p.words(value)
	case "user":
		s.User = p.text(value).String()
	case "working_dir":
		s.WorkingDir = p.text(value).String()
	case "platform":
		s.Platform = p.text(value)
	case "mem_limit":
		s.MemoryLimit = p.text(value)
	case "deploy":
		if limit := value.Get("resources", "limits", "memory"); limit != nil {
			s.MemoryLimit = p.text(limit)
		}
	case "read_only":
		s.ReadOnly = source.Place{}
		if isTrue(p.text(value).String()) {
			s.ReadOnly = key.Place()
		}
	case "volumes", "tmpfs", "configs", "secrets":
		for _, item := range list(value) {
			mount := p.mount(key.String(), dir, item)
			s.Mounts = slices.DeleteFunc(s.Mounts, func(old Mount) bool { return old.Target == mount.Target })
			s.Mounts = append(s.Mounts, mount)
		}
	}
}

func (p project) build(old *Build, dir string, n *yamlpos.Node) *Build {
	b := *cmp.Or(old, &Build{Context: dir, Dockerfile: "Dockerfile"})
	if context := cmp.Or(n.Get("context"), n); context.IsScalar() {
		b.Context = filepath.Join(dir, p.text(context).String())
	}
	b.Dockerfile = cmp.Or(p.text(n.Get("dockerfile")).String(), b.Dockerfile)
	b.Target = cmp.Or(p.text(n.Get("target")).String(), b.Target)
	b.Args = slices.Concat(b.Args, p.variables(n.Get("args")))
	if inline := n.Get("dockerfile_inline"); inline != nil {
		b.Inline = p.text(inline)
	}
	return &b
}

// variables reads a map, or a list of NAME=value. A name without a value takes the project's.
func (p project) variables(n *yamlpos.Node) (variables []Variable) {
	add := func(name, value source.Text, hasValue bool) {
		if !hasValue {
			value, hasValue = p.vars[name.String()]
		}
		if hasValue {
			variables = append(variables, Variable{name, value})
		}
	}
	for _, pair := range n.Pairs() {
		add(pair.Key.Text(), p.text(pair.Value), pair.Value.IsScalar())
	}
	for _, item := range n.Items() {
		add(p.text(item).Cut("="))
	}
	return variables
}

// words reads a command. Compose splits a string into words, but runs no shell.
func (p project) words(n *yamlpos.Node) []source.Text {
	words := []source.Text{}
	for _, item := range n.Items() {
		words = append(words, p.text(item))
	}
	return append(words, interpolate.Fields(p.text(n))...)
}

func (p project) mount(kind, dir string, n *yamlpos.Node) Mount {
	from, target := p.text(n.Get("source")).String(), p.text(n.Get("target")).String()
	mount := Mount{Place: n.Place(), Writable: !isTrue(n.Get("read_only").String())}
	switch fields := strings.Split(p.text(n).String(), ":"); {
	case kind == "configs" || kind == "secrets":
		return p.config(kind, cmp.Or(from, fields[0]), target, n.Place())
	case !n.IsScalar():
	case kind == "tmpfs" || len(fields) == 1:
		target = fields[0]
	default:
		from, target = fields[0], fields[1]
		mount.Writable = len(fields) < 3 || !slices.Contains(strings.Split(fields[2], ","), "ro")
	}
	mount.Target = path.Join("/", target)
	if rest, ok := strings.CutPrefix(from, "$PWD"); ok {
		from = "." + rest
	}
	// Any other name is that of a volume. What lies at an absolute path is the server's, and is not in the project.
	if strings.HasPrefix(from, ".") || strings.ContainsAny(from, "/$") || n.Get("type").String() == "bind" {
		mount.Source = filepath.Join(dir, from)
	}
	return mount
}

func (p project) config(kind, name, target string, at source.Place) Mount {
	mount := Mount{Target: path.Join("/", cmp.Or(target, name)), Place: at, Content: source.Unknown(source.StandIn("$_", at))}
	for _, file := range p.files {
		definition := p.root(file).Get(kind, name)
		if content := definition.Get("content"); content != nil {
			mount.Source, mount.Content = "", p.text(content)
		} else if from := definition.Get("file"); from != nil {
			mount.Source = filepath.Join(file.Dir(), p.text(from).String())
		}
	}
	return mount
}

var bytesPattern = source.Pattern(`^(\d+(?:\.\d+)?) ?([kmgt]?)i?b?$`)

// Bytes reads a size such as 512m or 1.5GB, in which Docker counts by 1,024. It gives 0 for anything else.
func Bytes(size string) int64 {
	match := bytesPattern().FindStringSubmatch(strings.ToLower(size))
	if match == nil {
		return 0
	}
	number, _ := strconv.ParseFloat(match[1], 64) // the pattern has checked it
	unit := map[string]float64{"": 1, "k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40}[match[2]]
	return int64(min(number*unit, 1<<60))
}

// isTrue accepts the words of YAML 1.1 too, as Compose does.
func isTrue(word string) bool {
	return slices.Contains([]string{"true", "yes", "y", "on"}, strings.ToLower(word))
}
