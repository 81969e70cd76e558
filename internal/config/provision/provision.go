// Package provision reads Puppet, Hiera, Chef, Salt and Nix, and the settings that stand as maps in other YAML files
// about PHP, as far as names and values are literal.
package provision

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/mention"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/yamlpos"
)

// versionPattern matches php_version => '8.2', php::globals::php_version: 8.2 and pkgs.php83.
var versionPattern = source.Pattern(`(?i)php['"\]\[:_]*version\W{1,8}([578]\.\d)|pkgs\.php([578]\d)\b`)

// Read makes a setup of each block of settings that no earlier source covers.
func Read(tree *source.Tree, found *source.Found) {
	for _, path := range tree.Mentioning {
		file := tree.File(path)
		if file == nil || tree.IsTestOrProse(path) || found.CoversAll(file) {
			continue
		}
		label := strings.ToLower(tree.Label(path))
		isHiera := yamlpos.IsYAML(file.Name()) && (strings.Contains(label, "hiera") || strings.Contains(file.Content, "php::"))
		style := mention.Style{Clues: versionClues(file)}
		switch ending := filepath.Ext(file.Name()); {
		case ending == ".pp" || ending == ".rb" || isHiera:
			style.ShortKeys = true
		case ending == ".nix" || ending == ".sls":
		case !yamlpos.IsYAML(file.Name()) || !strings.Contains(label+strings.ToLower(file.Content), "php"):
			continue
		}
		mention.ReadBlocks(tree, found, file, style)
	}
}

// versionClues gives the version of PHP that a file states, if it states only one.
func versionClues(file *source.File) (clues source.Clues) {
	var versions []string
	for _, match := range versionPattern().FindAllStringSubmatch(file.Content, -1) {
		versions = append(versions, source.PHPVersion(match[1]+match[2]))
	}
	versions = slices.Compact(versions)
	if len(versions) == 1 {
		clues.Infer("php", versions[0], filepath.Base(file.Path))
	}
	return clues
}
