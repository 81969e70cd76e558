// Package hosting reads the files of platforms that run PHP for a project: Upsun, Platform.sh and DDEV.
package hosting

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/yamlpos"
)

// ReadUpsun makes a setup of each PHP application of Upsun, Platform.sh or Adobe Commerce Cloud.
func ReadUpsun(tree *source.Tree, found *source.Found) {
	isPlatformFile := func(path, name string) bool {
		if !yamlpos.IsYAML(name) {
			return false
		}
		folder := filepath.Base(filepath.Dir(tree.Absolute(path)))
		return name == ".platform.app.yaml" || name == ".magento.app.yaml" || folder == ".upsun" || folder == ".platform" && name == "applications.yaml"
	}
	for _, file := range tree.Matching(isPlatformFile) {
		for _, document := range yamlpos.Read(file, found) {
			if strings.HasSuffix(file.Name(), ".app.yaml") {
				readApplication(tree, found, file, file.Dir(), document)
				continue
			}
			applications := slices.Clone(document.Items())
			for _, pair := range slices.Concat(document.Pairs(), document.Get("applications").Pairs()) {
				applications = append(applications, pair.Value)
			}
			for _, application := range applications {
				readApplication(tree, found, file, filepath.Join(file.Dir(), "..", application.At("source.root").String()), application)
			}
		}
	}
}

func readApplication(tree *source.Tree, found *source.Found, file *source.File, root string, application *yamlpos.Node) {
	version := runtimeVersion(application)
	settings := application.At("variables.php").Pairs()
	if version == "" && len(settings) == 0 {
		return
	}
	// The platform starts PHP as the user "web", and adds nothing about the caches but their loaders.
	setup := &source.Setup{Name: file.Path, Home: root, Vars: map[string]string{}, Input: directives.Input{User: "web"}}
	evidence := filepath.Base(file.Path)
	setup.Clues.Infer("php", version, evidence)
	setup.Clues.Guess("sapi", string(directives.FPM), evidence)
	setup.Clues.Infer("deploy", string(directives.Container), evidence)
	for _, variable := range application.At("variables.env").Pairs() {
		setup.Vars[variable.Key.String()] = variable.Value.String()
	}
	for _, extension := range application.At("runtime.extensions").Items() {
		place := extension.Place()
		if extension.IsScalar() && place.File != nil {
			loaded := directives.Extension{Name: extension.String(), State: directives.ExtensionLoaded, Place: place.ForRules()}
			setup.Input.Extensions = append(setup.Input.Extensions, loaded)
		}
	}
	if path := filepath.Join(root, "php.ini"); slices.Contains(tree.Paths, path) && tree.File(path) != nil {
		setup.Parts = append(setup.Parts, source.NewPart(directives.LayerScanDir, tree.File(path).Text()))
	}
	if lines := variableLines(settings); lines.Len() > 0 {
		setup.Parts = append(setup.Parts, source.NewPart(directives.LayerScanDir, lines))
	}
	var hint source.Clues
	hint.Guess("php", version, evidence)
	found.Hint(root, hint)
	if len(setup.Parts) > 0 {
		found.Add(setup)
	}
}

// runtimeVersion reads "type: php:8.3", or "php@8.3" in a composable image's stack.
func runtimeVersion(application *yamlpos.Node) string {
	version, isPHP := strings.CutPrefix(application.Get("type").String(), "php:")
	if isPHP {
		return source.PHPVersion(version)
	}
	version = ""
	application.Get("stack").Walk(func(keys []*yamlpos.Node, node *yamlpos.Node) {
		for _, word := range append(slices.Clip(keys), node) {
			if rest, ok := strings.CutPrefix(word.String(), "php@"); ok {
				version = source.PHPVersion(rest)
			}
		}
	})
	return version
}

func variableLines(settings []yamlpos.Pair) source.Text {
	var lines []source.Text
	for _, setting := range settings {
		value := setting.Value.Value()
		if strings.ContainsAny(value.String(), ";=|&^~!(){}") {
			value = source.Join(source.Literal(`"`), value, source.Literal(`"`))
		}
		if setting.Value.IsScalar() && !strings.ContainsAny(setting.Value.String(), "\"\n") {
			lines = append(lines, source.Setting(setting.Key.Text(), value))
		}
	}
	return source.Join(lines...)
}
