// Package ansible fills Jinja templates and tasks in with the variables of roles, inventories and plays.
package ansible

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/mention"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/templates"
	"github.com/apctune/apctune/internal/config/yamlpos"
)

// maxScenarios bounds the different results of one template. The variables of further hosts are listed as not read.
const maxScenarios = 100

// versionVariables are the names that well-known roles give to PHP's version.
var versionVariables = []string{"php_version", "php_default_version_debian", "php_ver", "php_fpm_version", "php__version"}

// Read renders each Jinja template that mentions a cache, and reads the settings that tasks hold.
func Read(tree *source.Tree, found *source.Found) {
	var jinja, tasks []*source.File
	roles := map[string]bool{}
	for _, path := range tree.Mentioning {
		switch file := tree.File(path); {
		case file == nil || found.Taken(path):
		case isJinja(tree, file):
			jinja, roles[roleOf(tree.Absolute(path))] = append(jinja, file), true
		case yamlpos.IsYAML(file.Name()) && !tree.IsTestOrProse(path) && isTaskOrVariableFile(tree, file):
			tasks, roles[filepath.Dir(filepath.Dir(tree.Absolute(path)))] = append(tasks, file), true
		}
	}
	inventory := slices.IndexFunc(tree.Paths, isInventoryOrPlaybook)
	if len(jinja)+len(tasks) == 0 && inventory < 0 {
		return
	}
	p := loadProject(tree, found, roles)
	if clues := versionClues(p.lookup("", "")); len(clues) > 0 && inventory >= 0 {
		folder, _, _ := strings.Cut(filepath.Dir(tree.Paths[inventory]), "group_vars")
		found.Hint(filepath.Clean(folder), clues)
	}
	for _, file := range jinja {
		p.render(file)
	}
	for _, file := range tasks {
		lookup := p.lookup(filepath.Dir(filepath.Dir(tree.Absolute(file.Path))), "")
		mention.ReadBlocks(tree, found, file, mention.Style{Lookup: lookup, Clues: versionClues(lookup)})
	}
}

func isInventoryOrPlaybook(path string) bool {
	return strings.Contains(path, "group_vars") || yamlpos.IsYAML(path) && (strings.Contains(path, "playbook") || filepath.Base(path) == "site.yml")
}

func isJinja(tree *source.Tree, file *source.File) bool {
	if slices.Contains([]string{".j2", ".jinja", ".jinja2"}, filepath.Ext(file.Name())) {
		return true
	}
	role := roleOf(tree.Absolute(file.Path))
	return role != "" && tree.IsDir(filepath.Join(role, "tasks"))
}

func isTaskOrVariableFile(tree *source.Tree, file *source.File) bool {
	dir := filepath.Dir(tree.Absolute(file.Path))
	return isKindFolder(dir) || isKindFolder(filepath.Dir(dir)) || strings.Contains(file.Content, "hosts:") && strings.Contains(file.Content, "tasks:")
}

// roleOf gives the folder above a file's "templates" or "files", or "".
func roleOf(template string) string {
	at := max(strings.LastIndex(filepath.ToSlash(template), "/templates/"), strings.LastIndex(filepath.ToSlash(template), "/files/"))
	if at < 0 {
		return ""
	}
	return filepath.Clean(template[:at+1])
}

// render records the template with the default values, and again for each scenario in which it comes out differently.
func (p *project) render(file *source.File) {
	role := roleOf(p.tree.Absolute(file.Path))
	var usual source.Rendering
	count := 0
	for _, scenario := range p.scenarios(role) {
		lookup := p.lookup(role, scenario)
		rendering := source.Rendering{Name: scenario, Text: templates.Render(file.Text(), lookup), Installed: p.destination(file, role, lookup)}
		rendering.Clues = slices.Concat(source.VariantOf(rendering.Installed).Clues("its destination"), versionClues(lookup))
		if stage := source.VariantOf(scenario).Stage; stage != "" {
			rendering.Clues = append(rendering.Clues, source.Variant{Stage: stage}.Clues(scenario)...)
		}
		switch {
		case scenario == "":
			usual = rendering
		case count >= maxScenarios:
			return
		case slices.Equal(rendering.Text.Files(), usual.Text.Files()) && rendering.Text.String() == usual.Text.String() && rendering.Clues.Best("php") == usual.Clues.Best("php"):
			continue
		}
		count++
		p.found.Render(file, rendering)
	}
}

// destination gives the path at which the role's tasks put a template, or "" if there is none or several.
func (p *project) destination(file *source.File, role string, lookup templates.Lookup) string {
	own := slices.DeleteFunc(slices.Clone(p.destinations[filepath.Base(file.Path)]), func(d destination) bool {
		return d.role != role && p.isRole(role)
	})
	if len(own) != 1 {
		return ""
	}
	return templates.Render(own[0].path, lookup).Masked().String()
}

func versionClues(lookup templates.Lookup) (clues source.Clues) {
	for _, name := range versionVariables {
		if value, ok := lookup(name); ok {
			clues.Infer("php", source.PHPVersion(templates.Render(value, lookup).String()), name)
		}
	}
	return clues
}
