// Package kubernetes reads ConfigMaps, the containers that mount them, and Helm charts with their values.
package kubernetes

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/baseimage"
	"github.com/apctune/apctune/internal/config/image"
	"github.com/apctune/apctune/internal/config/initree"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/yamlpos"
)

// object is one document of a manifest.
type object struct {
	*yamlpos.Node
	file *source.File
}

func (o object) name() string { return o.Get("metadata", "name").String() }

// cluster is a set of objects that can refer to each other.
type cluster struct {
	tree    *source.Tree
	found   *source.Found
	objects []object
	// values is the path of the Helm values that the objects were rendered with, besides the chart's own.
	values  string
	mounted map[*yamlpos.Node]bool
}

// Read makes a setup of each container that is given cache settings, and of each ConfigMap that none mounts.
func Read(tree *source.Tree, found *source.Found) {
	charts := findCharts(tree)
	for _, chart := range charts {
		chart.read(tree, found)
	}
	isManifest := func(path string) bool {
		return mayBeManifest(tree, path) && tree.File(path) != nil && strings.Contains(tree.File(path).Content, "apiVersion")
	}
	if !slices.ContainsFunc(tree.Mentioning, isManifest) {
		return
	}
	plain := &cluster{tree: tree, found: found}
	for _, file := range tree.Matching(func(path, _ string) bool { return isManifest(path) && !charts.renders(path) }) {
		// Kustomize, Flux and Ansible leave tags in manifests.
		documents, err := yamlpos.Parse(asYAML(file.Text(), nil))
		if err != nil && tree.Mentions(file.Path) {
			found.Note(err.Place, "%s", err.Message)
		}
		plain.add(file, documents)
	}
	plain.read()
}

func mayBeManifest(tree *source.Tree, file string) bool {
	isManifest := yamlpos.IsYAML(file) || tree.Named(file) || strings.HasSuffix(file, ".json") && tree.Mentions(file)
	return isManifest && !tree.IsTestOrProse(file)
}

func (c *cluster) add(file *source.File, documents []*yamlpos.Node) {
	for _, document := range documents {
		for _, node := range append(document.Get("items").Items(), document) {
			if node.Get("kind").IsScalar() {
				c.objects = append(c.objects, object{node, file})
			}
		}
	}
}

func (c *cluster) read() {
	c.mounted = map[*yamlpos.Node]bool{}
	for _, o := range c.objects {
		o.Walk(func(_ []*yamlpos.Node, pod *yamlpos.Node) {
			for _, container := range slices.Concat(pod.Get("initContainers").Items(), pod.Get("containers").Items()) {
				c.readContainer(o, pod, container)
			}
		})
	}
	for _, o := range c.objects {
		// Files of one ConfigMap may be meant for different containers, so each stands alone.
		for _, entry := range dataOf(o) {
			if part, ok := partOf(entry.Key.String(), entry.Value); ok && !c.mounted[entry.Value] && mentionsCache(part) {
				setup := c.newSetup(o, entry.Key.String())
				setup.Parts, setup.Loose = []source.Part{part}, true
				setup.Clues = slices.Concat(source.VariantOf(entry.Key.String()).Clues(entry.Key.String()), c.pathClues(o))
				c.found.Add(setup)
			}
		}
	}
}

func dataOf(o object) []yamlpos.Pair {
	switch o.Get("kind").String() {
	case "ConfigMap":
		return o.Get("data").Pairs()
	case "Secret":
		return o.Get("stringData").Pairs()
	}
	return nil
}

// partOf reads a string as the file of that name, if it is one of PHP's.
func partOf(name string, content *yamlpos.Node) (source.Part, bool) {
	layer, ok := initree.LayerOf(name, content.String())
	isFile := strings.Contains(content.String(), "\n") || strings.Contains(content.String(), "=")
	return source.NewPart(layer, source.Join(content.Text(), source.Literal("\n"))), ok && isFile
}

func mentionsCache(part source.Part) bool { return source.MentionsCache([]byte(part.Text.String())) }

func (c *cluster) newSetup(o object, detail string) *source.Setup {
	name := o.file.Path + " (" + detail + ")"
	if c.values != "" {
		name += " with " + c.values
	}
	return &source.Setup{Name: name, Home: o.file.Dir(), Input: directives.Input{Fragment: true}}
}

func (c *cluster) pathClues(o object) (clues source.Clues) {
	if c.values != "" {
		clues = c.tree.PathClues(c.values)
	}
	clues = append(clues, c.tree.PathClues(o.file.Path)...)
	clues.Infer("deploy", string(directives.Container), "Kubernetes")
	return clues
}

// dataNamed gives the entries of a ConfigMap or Secret. Of several with that name, as in overlays, the nearest counts.
func (c *cluster) dataNamed(name string, from object) []yamlpos.Pair {
	var named []object
	for _, o := range c.objects {
		if o.name() == name && dataOf(o) != nil {
			if o.file == from.file {
				return dataOf(o)
			}
			named = append(named, o)
		}
	}
	if len(named) == 0 {
		return nil
	}
	return dataOf(source.Nearest(c.tree, named, from.file.Dir(), func(o object) string { return o.file.Dir() })[0])
}

func (c *cluster) readContainer(o object, pod, container *yamlpos.Node) {
	env := c.environment(o, container)
	setup := c.newSetup(o, container.Get("name").String())
	setup.Parts, setup.Clues = image.Variables(container.Get("image").String(), env)
	mounted := c.mountedParts(o, pod, container)
	slices.SortStableFunc(mounted, func(a, b source.Part) int {
		return cmp.Compare(path.Base(a.Source.Installed), path.Base(b.Source.Installed))
	})
	base := baseimage.Lookup(container.Get("image").String())
	for i, part := range mounted {
		mounted[i].Source.NotRead = base.Layout.WhyAmongPools(part.Source.Installed)
	}
	setup.Parts = append(setup.Parts, mounted...)
	defines, clues := image.CommandLine(commandOf(container))
	if len(defines) > 0 {
		setup.Parts = append(setup.Parts, source.Defines(defines))
	}
	if !slices.ContainsFunc(setup.Parts, mentionsCache) {
		return
	}
	if container.Get("command") == nil && strings.HasPrefix(commandOf(container).String(), "php ") {
		clues = nil // the options go to whichever PHP the image starts
	}
	setup.Clues = slices.Concat(clues, setup.Clues, platformClues(pod), c.pathClues(o))
	setup.Vars = map[string]string{}
	for name, value := range env {
		if value.Known() {
			setup.Vars[name] = value.String()
		}
	}
	// Of outside images only the official one brings no settings of its own.
	name := strings.TrimPrefix(strings.TrimPrefix(container.Get("image").String(), "docker.io/"), "library/")
	hasUnseenMount := len(mounted) < len(container.Get("volumeMounts").Items())
	setup.Input.Fragment = !strings.HasPrefix(name, "php:") || hasUnseenMount
	setup.Input.Extensions = extensionsOf(base, container, hasUnseenMount)
	setup.Input.User = cmp.Or(container.At("securityContext.runAsUser").String(), pod.At("securityContext.runAsUser").String())
	if flag := container.At("securityContext.readOnlyRootFilesystem"); flag.String() == "true" && flag.Place().File != nil {
		setup.Input.ReadOnly = &directives.ReadOnlyRoot{Place: flag.Place().ForRules(), Writable: writableFolders(pod, container)}
	}
	c.found.Add(setup)
	for _, variable := range container.Get("env").Items() {
		if at := env[variable.Get("name").String()].Place(); at.File != nil && c.found.Covers(at) {
			c.found.Understand(variable.Get("name").Text())
		}
	}
}
