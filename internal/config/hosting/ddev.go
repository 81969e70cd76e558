package hosting

import (
	"path/filepath"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/yamlpos"
)

// ReadDDEV makes a setup of the ini files in .ddev/php, which DDEV copies into the conf.d of its web container.
func ReadDDEV(tree *source.Tree, found *source.Found) {
	isConfig := func(path, name string) bool {
		return name == "config.yaml" && filepath.Base(filepath.Dir(tree.Absolute(path))) == ".ddev"
	}
	for _, config := range tree.Matching(isConfig) {
		setup := &source.Setup{Name: config.Path, Home: config.Dir(), Vars: map[string]string{}, Input: directives.Input{Fragment: true}}
		for _, document := range yamlpos.Read(config, found) {
			setup.Clues.Infer("php", source.PHPVersion(document.Get("php_version").String()), "DDEV")
			for _, variable := range document.Get("web_environment").Items() {
				name, value, _ := strings.Cut(variable.String(), "=")
				setup.Vars[name] = value
			}
		}
		setup.Clues.Infer("sapi", string(directives.FPM), "DDEV")
		setup.Clues.Infer("env", string(directives.Development), "DDEV")
		folder := filepath.Join(config.Dir(), "php")
		for _, file := range tree.Matching(func(path, name string) bool { return strings.HasSuffix(name, ".ini") && filepath.Dir(path) == folder }) {
			setup.Parts = append(setup.Parts, source.NewPart(directives.LayerScanDir, file.Text()))
		}
		if len(setup.Parts) > 0 {
			found.Add(setup)
		}
	}
}
