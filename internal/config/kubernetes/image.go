package kubernetes

import (
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/baseimage"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/yamlpos"
)

// extensionsOf gives the extensions that a container's image loads. A mount over the file that loads one unloads it,
// though a mount whose content is not known may load it again.
func extensionsOf(base baseimage.Image, container *yamlpos.Node, hasUnseenMount bool) (extensions []directives.Extension) {
	if container.Get("image").Place().File == nil {
		return nil
	}
	for _, file := range slices.Sorted(maps.Keys(base.Files)) {
		name := strings.TrimSuffix(strings.TrimPrefix(path.Base(file), "docker-php-ext-"), ".ini")
		if base.Files[file] != baseimage.Loader(name) {
			continue
		}
		extension := directives.Extension{
			Name: name, State: directives.ExtensionLoaded, File: file,
			Place: container.Get("image").Place().ForRules(), Conditional: slices.Contains(base.Doubtful, file),
		}
		for _, mount := range container.Get("volumeMounts").Items() {
			target := mount.Get("mountPath")
			if covered := path.Clean(target.String()); (covered == file || covered == path.Dir(file)) && target.Place().File != nil {
				extension.State, extension.Place = directives.ExtensionUnloaded, target.Place().ForRules()
				extension.Conditional = extension.Conditional || hasUnseenMount
			}
		}
		extensions = append(extensions, extension)
	}
	return extensions
}

// platformClues reads the kind of node that a pod asks for.
func platformClues(pod *yamlpos.Node) (clues source.Clues) {
	switch arch := directives.Platform(pod.Get("nodeSelector", "kubernetes.io/arch").String()); arch {
	case directives.AMD64, directives.ARM64:
		clues.Infer("platform", string(arch), "the pod's nodeSelector")
	}
	return clues
}
