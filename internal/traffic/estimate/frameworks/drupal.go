package frameworks

import (
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/traffic/estimate/reach"
)

// drupal starts from the modules that are probably on, with the classes that their YAML files name, and their plugins.
func drupal(p *project) {
	docroot := p.tree.Docroot
	kernel := p.under(docroot+"/core", "lib/Drupal/Core/DrupalKernel.php")
	if len(kernel) == 0 {
		p.start(reach.Often, p.under(docroot, "modules/*/*.module", "sites/*/modules/**/*.module")) // Drupal 7
		return
	}
	p.start(reach.Always, p.under(docroot, "sites/*/settings.php", "core/themes/engines/twig/*"))
	p.start(reach.Sometimes, p.under(docroot, "core/includes/*"))
	p.drupalCode(docroot+"/core", "lib/Drupal/Core", reach.Always, kernel[0])
	compiled := p.anywhere("php/twig/*/*")
	enabled := p.drupalEnabled(compiled)
	for _, folder := range p.drupalExtensions() {
		name := extensionName(folder)
		chance := enabled(folder)
		if chance <= reach.Seldom {
			p.limit(chance, p.under(folder+"/src", "**/*")) // or the subclasses in it would count
		}
		p.start(chance, p.under(folder, name+".module", name+".theme", name+".profile"))
		p.drupalCode(folder, "src", chance, kernel[0])
	}
	p.tooling(p.containerCompiler()) // the container is kept in the database
	p.generated(compiled)
	if len(compiled) == 0 {
		p.LowerBounds = append(p.LowerBounds, "The folder "+docroot+"/sites holds no compiled Twig templates, so they are a guess. "+
			"Use a copy that has served requests.")
		p.expect(reach.Seldom, docroot+"/core/themes", ".twig", twigGrowth)
		p.expect(reach.Sometimes, docroot+"/themes", ".twig", twigGrowth)
	}
}

// drupalCode starts the services, controllers, hooks and plugins of the core or of one extension.
func (p *project) drupalCode(folder, classes string, chance float32, near int) {
	if chance == 0 {
		return
	}
	entries, _ := os.ReadDir(folder) // the tree has reported a folder that cannot be read
	for _, entry := range entries {
		switch name := entry.Name(); {
		case strings.HasSuffix(name, ".services.yml"):
			p.start(chance*reach.Often, p.classesIn(reach.ReadText(folder+"/"+name), near))
		case strings.HasSuffix(name, ".routing.yml"):
			p.start(chance*reach.Seldom, p.classesIn(reach.ReadText(folder+"/"+name), near))
		}
	}
	files := p.under(folder+"/"+classes, "**/Entity/*", "**/Element/*", "Hook/*", "**/Plugin/**/*")
	for _, file := range files {
		switch below := strings.TrimPrefix(p.path(file), folder); {
		case strings.Contains(below, "/migrate/"):
		case strings.Contains(below, "/Plugin/"):
			p.start(chance*reach.Seldom, []int{file})
		default:
			p.start(chance*reach.Often, []int{file})
		}
	}
}

// drupalExtensions lists the folders of the modules, themes and profiles that have code.
func (p *project) drupalExtensions() (folders []string) {
	seen := map[string]bool{}
	for _, file := range p.under(p.tree.Docroot, "**/*") {
		folder, _, _ := strings.Cut(p.folder(file)+"/", "/src/")
		folder = path.Clean(folder)
		if !seen[folder] && exists(folder+"/"+extensionName(folder)+".info.yml") {
			folders = append(folders, folder)
		}
		seen[folder] = true
	}
	return folders
}

func extensionName(folder string) string { return path.Base(folder) }

var listedName = regexp.MustCompile(`(?m)^\s+(?:- (?:\w+:)?)?(\w+)(?:: -?\d+)?\s*$`)

// drupalEnabled gives the chance that the extension in a folder is on. The database knows, and so does an export of
// the settings. Without one, the standard profile and the compiled templates are the evidence.
func (p *project) drupalEnabled(compiled []int) func(folder string) float32 {
	core := p.tree.Docroot + "/core/"
	exported := namesListedIn(p.drupalExports()...)
	standard := append(namesListedIn(core+"profiles/standard/standard.info.yml"), "system", "user", "field", "filter")
	return func(folder string) float32 {
		name := extensionName(folder)
		if slices.Contains(exported, name) {
			return reach.Always
		}
		if len(exported) > 0 {
			return 0
		}
		const manyTemplates = 10
		isSubmodule := strings.Count(strings.TrimPrefix(folder, p.tree.Docroot), "/modules/") > 1
		templates, rendered := p.drupalTemplates(folder, compiled)
		switch {
		case slices.Contains(standard, name) || rendered > 0:
			return reach.Always
		case strings.HasPrefix(folder, core) || isSubmodule || templates >= manyTemplates && len(compiled) > 0:
			return reach.Seldom
		}
		return reach.Often // someone has added it, probably to use it
	}
}

func (p *project) drupalExports() (exports []string) {
	for _, pattern := range []string{p.tree.Root + "/config", p.tree.Root + "/config/*", p.tree.Docroot + "/sites/*/files/config_*/sync"} {
		found, _ := filepath.Glob(pattern + "/core.extension.yml") // a bad pattern matches nothing
		exports = append(exports, found...)
	}
	return exports
}

// drupalTemplates counts an extension's templates, and those of them that were compiled. The folder of a compiled one
// has the start of its name between two hashes.
func (p *project) drupalTemplates(folder string, compiled []int) (templates, rendered int) {
	const keptLetters = 25
	entries, _ := os.ReadDir(folder + "/templates") // most extensions have none
	for _, entry := range entries {
		name := "_" + entry.Name()[:min(len(entry.Name()), keptLetters)] + "_"
		if slices.ContainsFunc(compiled, func(file int) bool { return strings.Contains(path.Base(p.folder(file)), name) }) {
			rendered++
		}
	}
	return len(entries), rendered
}

func namesListedIn(files ...string) (names []string) {
	for _, file := range files {
		for _, match := range listedName.FindAllSubmatch(reach.ReadText(file), -1) {
			names = append(names, string(match[1]))
		}
	}
	return names
}
