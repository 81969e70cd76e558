// Package initree reads the files that PHP and its servers read themselves: php.ini, conf.d, FPM's pools, .user.ini,
// and the files of Apache and nginx, also as templates. It sorts them into installations by their folders and names.
package initree

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/templates"
)

type reader struct {
	tree  *source.Tree
	found *source.Found
}

// candidate is a configuration file that has been found.
type candidate struct {
	*source.File
	role role
	// absolute is where the file is, and installed the same with the name that a template's result gets.
	absolute, installed string
	label               string
	variant             source.Variant
	named               bool // by the user
	isTemplate          bool
	renderings          []source.Rendering
}

// Read adds the files that no earlier source has taken, to new installations or to those nearby.
func Read(tree *source.Tree, found *source.Found) {
	r := &reader{tree, found}
	var files []*candidate
	for _, path := range tree.Paths {
		wanted := tree.Named(path) || mayBeConfiguration(path) || found.Renderings[path] != nil
		if !wanted || found.Taken(path) {
			continue
		}
		if c := r.candidate(path); c != nil {
			files = append(files, c)
		}
	}
	for _, g := range r.groups(files) {
		if g.setup != nil {
			found.Extend(g.setup, r.parts(g, "")...)
			continue
		}
		for _, rendering := range g.renderingNames() {
			found.Add(r.setup(g, rendering))
		}
	}
}

func (r *reader) candidate(path string) *candidate {
	file := r.tree.File(path)
	if file == nil {
		return nil
	}
	c := &candidate{File: file, absolute: r.tree.Absolute(path), named: r.tree.Named(path), renderings: r.found.Renderings[path]}
	if !c.named && (isBackup(file.Name()) || r.tree.IsFixture(path)) {
		r.found.Understand(file.Text())
		return nil
	}
	c.installed = c.absolute
	if len(c.renderings) > 0 && c.renderings[0].Installed != "" && !mayBeConfiguration(path) {
		c.installed = filepath.Join(filepath.Dir(c.absolute), filepath.Base(c.renderings[0].Installed))
	}
	c.role = roleOf(c.installed, c.Content)
	if c.role == unrelated {
		return nil
	}
	c.label = r.tree.Label(path)
	if !c.named && !c.concernsPHP() {
		return nil
	}
	c.variant = source.VariantOf(c.label)
	if len(c.renderings) > 0 {
		c.variant = c.renderings[0].Clues.Variant().Or(c.variant)
	}
	// In a plain ini file that is not among templates, a tag is a fault that PHP will meet.
	tagsExpected := c.role != mainINI && c.role != dropIn && c.role != userINI || strings.Contains(c.label, "templates/")
	c.isTemplate = templates.IsTemplate(path) || len(c.renderings) > 0 || tagsExpected && templates.HasTags(c.Content)
	return c
}

func (c *candidate) inDropInFolder() bool { return source.IsDropInFolder(filepath.Dir(c.absolute)) }

func (c *candidate) inPoolFolder() bool { return source.IsPoolFolder(filepath.Dir(c.absolute)) }

// isSample reports whether an ini file has a name such as opcache.ini.dist, under which PHP does not read it.
func (c *candidate) isSample() bool {
	name, _ := templates.RenderedName(c.installed)
	return !strings.HasSuffix(name, ".ini") && !c.named
}

// passesToFPM reports whether an Apache file hands PHP's requests to FPM.
func (c *candidate) passesToFPM() bool {
	return hasLine(c.Content, func(line string) bool {
		return !strings.HasPrefix(line, "#") && containsAny(line, "fcgi://", "ProxyFCGISetEnvIf")
	})
}

// home is the absolute path of the folder that holds php.ini, or would.
func (c *candidate) home() string {
	if c.inDropInFolder() || c.inPoolFolder() {
		return filepath.Dir(filepath.Dir(c.absolute))
	}
	return filepath.Dir(c.absolute)
}

func (g *group) renderingNames() []string {
	names := []string{""}
	for _, c := range g.files {
		for _, rendering := range c.renderings {
			names = append(names, rendering.Name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// rendering gives the rendering of that name, or else the default one.
func (c *candidate) rendering(name string) (source.Rendering, bool) {
	if len(c.renderings) == 0 {
		return source.Rendering{}, false
	}
	at := slices.IndexFunc(c.renderings, func(r source.Rendering) bool { return r.Name == name })
	return c.renderings[max(at, 0)], at >= 0
}

func (r *reader) setup(g *group, renderingName string) *source.Setup {
	setup := &source.Setup{Name: g.name, Home: g.home, Parts: r.parts(g, renderingName), Loose: true}
	if renderingName != "" {
		setup.Name += " (" + renderingName + ")"
	}
	for _, c := range g.files {
		if rendering, own := c.rendering(renderingName); own {
			setup.Clues = append(setup.Clues, rendering.Clues...)
		}
	}
	setup.Clues = append(setup.Clues, g.variant.Clues("the path")...)
	setup.Input.Fragment = r.isFragment(g)
	return setup
}

// isFragment reports whether the files are only part of what PHP reads. A folder with a conf.d needs no php.ini to be
// whole, but a php.ini named without the conf.d beside it is not.
func (r *reader) isFragment(g *group) bool {
	if !g.has(mainINI) {
		return !slices.ContainsFunc(g.files, func(c *candidate) bool {
			isInstalled := len(c.renderings) > 0 && strings.Contains(c.renderings[0].Installed, ".d/")
			return c.role == dropIn && (isInstalled || strings.HasSuffix(filepath.Dir(c.absolute), ".d")) && !c.named && !c.isSample()
		})
	}
	hasScanDir := r.tree.IsDir(filepath.Join(g.home, "conf.d")) || r.tree.IsDir(filepath.Join(g.home, "php.d"))
	return g.files[0].named && !g.has(dropIn) && hasScanDir
}

func (r *reader) parts(g *group, renderingName string) []source.Part {
	files := slices.Clone(g.files)
	slices.SortStableFunc(files, func(a, b *candidate) int { return cmp.Compare(a.readingRank(), b.readingRank()) })
	parts := make([]source.Part, len(files))
	for i, c := range files {
		parts[i] = r.part(c, renderingName)
	}
	return parts
}

// readingRank puts php-fpm.conf before the pools, as FPM starts there.
func (c *candidate) readingRank() int {
	switch {
	case c.role != poolFile:
		return 0
	case filepath.Base(c.Path) == "php-fpm.conf":
		return 1
	case strings.Contains(c.Content, "\n[") || strings.HasPrefix(c.Content, "["):
		return 2
	}
	return 3 // without a section of its own, it is there to be included
}

func (r *reader) part(c *candidate, renderingName string) source.Part {
	part := source.NewPart(c.role.layer(), c.Text())
	part.Template = c.isTemplate
	switch {
	case len(c.renderings) > 0:
		rendering, _ := c.rendering(renderingName)
		part.Text = rendering.Text
	case c.isTemplate:
		part.Text = r.render(c)
	}
	if c.role == poolFile {
		part.Include = func(pattern string) []source.Part { return r.included(c, pattern) }
	}
	return part
}

// render fills a template in with the user's variables and its own defaults.
func (r *reader) render(c *candidate) source.Text {
	lookup := func(name string) (source.Text, bool) {
		value, given := r.tree.Given.Vars[name]
		return source.Literal(value), given
	}
	text := templates.Render(c.Text(), lookup)
	if strings.Contains(c.Content, ":-") && c.role != nginxFile {
		text = templates.Envsubst(text, lookup)
	}
	return text
}
