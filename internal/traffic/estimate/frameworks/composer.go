package frameworks

import (
	"encoding/json"
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/traffic/estimate/reach"
)

// composer covers every vendor folder, as each WordPress plugin may have one. Classes need no map: the tree knows
// where each is declared.
func composer(p *project) {
	for _, loader := range p.tree.ScriptsNamed("autoload_real.php") {
		folder := p.folder(loader)
		// These maps repeat autoload_static.php, and every version of Composer for PHP 5.6 and later prefers that.
		if exists(folder + "/autoload_static.php") {
			p.bar(p.under(folder, "autoload_classmap.php", "autoload_psr4.php", "autoload_namespaces.php"))
		}
		for _, list := range p.under(folder, "autoload_files.php") {
			p.Uses = append(p.Uses, reach.Uses{By: loader, Files: p.tree.Named(list), Chance: reach.Always})
		}
		for _, static := range p.under(folder, "autoload_static.php") {
			p.markSecondKeys(static)
		}
		p.markDevelopmentPackages(folder)
	}
	if exists(p.tree.Root+"/composer.lock") && len(p.tree.ScriptsNamed("autoload_real.php")) == 0 && needsPackages(p.tree.Root) {
		p.LowerBounds = append(p.LowerBounds,
			"The libraries of "+p.tree.Root+" are not installed, so they are not counted. Run composer install, then try again.")
	}
}

func needsPackages(root string) bool {
	var lock struct{ Packages []struct{ Name string } }
	return json.Unmarshal(reach.ReadText(root+"/composer.lock"), &lock) == nil && len(lock.Packages) > 0
}

// installed is the part of installed.json that matters here.
type installed struct {
	Development []string `json:"dev-package-names"`
	Packages    []struct {
		Extra struct {
			Laravel json.RawMessage
		}
	}
}

// readInstalled gives what it can of a file that is damaged or of an older format, as the source is followed anyway.
func readInstalled(composerFolder string) (list installed) {
	_ = json.Unmarshal(reach.ReadText(composerFolder+"/installed.json"), &list)
	return list
}

func (p *project) markDevelopmentPackages(composerFolder string) {
	for _, name := range readInstalled(composerFolder).Development {
		// Composer includes their files of functions all the same.
		files := p.under(path.Join(composerFolder, "..", name), "**/*")
		p.tooling(slices.DeleteFunc(files, func(file int) bool { return len(p.tree.Files[file].Classes) == 0 }))
	}
}

// markSecondKeys finds the classes that a map names by a path with .. in it.
func (p *project) markSecondKeys(static int) {
	outline := p.tree.Files[static].Outline
	respelled := map[string]bool{}
	note := func(name string) { respelled[path.Clean(name)] = strings.Contains(name, "/../") }
	for _, folder := range outline.Folders {
		note(folder.In(p.path(static)))
	}
	for _, ref := range outline.Units[0].Paths {
		note(ref.Pattern.In(p.path(static)))
	}
	project := path.Dir(path.Dir(p.folder(static)))
	for id, file := range p.tree.Files {
		for name := file.Path; len(file.Classes) > 0 && len(name) > len(project) && strings.HasPrefix(name, project); {
			p.SecondKey[id] = p.SecondKey[id] || respelled[name]
			name = name[:max(strings.LastIndexByte(name, '/'), 0)]
		}
	}
}
