package kubernetes

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/yamlpos"
)

// environment gives a container's variables. Those of env beat those of envFrom.
func (c *cluster) environment(o object, container *yamlpos.Node) map[string]source.Text {
	env := map[string]source.Text{}
	set := func(name string, value *yamlpos.Node) {
		env[name] = value.Text()
		if value.IsPlain() {
			env[name] = value.Text().ReadOnly() // Kubernetes refuses a number where it wants a string
		}
	}
	for _, from := range container.Get("envFrom").Items() {
		for _, entry := range c.dataNamed(cmp.Or(from.At("configMapRef.name"), from.At("secretRef.name")).String(), o) {
			set(from.Get("prefix").String()+entry.Key.String(), entry.Value)
		}
	}
	for _, variable := range container.Get("env").Items() {
		name := variable.Get("name")
		if variable.Get("valueFrom") == nil {
			set(name.String(), variable.Get("value"))
			continue
		}
		env[name.String()] = source.Unknown(name.Text())
		reference := variable.At("valueFrom.configMapKeyRef")
		for _, entry := range c.dataNamed(reference.Get("name").String(), o) {
			if entry.Key.String() == reference.Get("key").String() {
				set(name.String(), entry.Value)
			}
		}
	}
	return env
}

func volumeOf(pod, mount *yamlpos.Node) *yamlpos.Node {
	for _, volume := range pod.Get("volumes").Items() {
		if volume.Get("name").String() == mount.Get("name").String() {
			return volume
		}
	}
	return nil
}

// mountedParts gives the entries of ConfigMaps and Secrets that are mounted as files in one of PHP's formats.
func (c *cluster) mountedParts(o object, pod, container *yamlpos.Node) (parts []source.Part) {
	for _, mount := range container.Get("volumeMounts").Items() {
		volume := volumeOf(pod, mount)
		data := cmp.Or(volume.Get("configMap"), volume.Get("secret"))
		for _, entry := range c.dataNamed(cmp.Or(data.Get("name"), data.Get("secretName")).String(), o) {
			installed := installedPath(entry.Key.String(), data.Get("items").Items(), mount)
			if part, ok := partOf(installed, entry.Value); ok && installed != "" {
				part.Source.Installed = installed
				parts, c.mounted[entry.Value] = append(parts, part), true
			}
		}
	}
	return parts
}

// installedPath gives where a mount puts the entry with a key, or "" if it leaves it out.
func installedPath(key string, items []*yamlpos.Node, mount *yamlpos.Node) string {
	name := key
	if len(items) > 0 {
		at := slices.IndexFunc(items, func(item *yamlpos.Node) bool { return item.Get("key").String() == key })
		if at < 0 {
			return ""
		}
		name = items[at].Get("path").String()
	}
	switch mount.Get("subPath").String() {
	case "":
		return path.Join(mount.Get("mountPath").String(), name)
	case name:
		return mount.Get("mountPath").String()
	}
	return ""
}

func writableFolders(pod, container *yamlpos.Node) (folders []string) {
	for _, mount := range container.Get("volumeMounts").Items() {
		volume := volumeOf(pod, mount)
		if mount.Get("readOnly").String() != "true" && volume.Get("configMap") == nil && volume.Get("secret") == nil {
			folders = append(folders, mount.Get("mountPath").String())
		}
	}
	return folders
}

// commandOf joins command and args into a line of shell. Arguments alone go to the image's entrypoint, which in PHP's
// images hands options on to PHP.
func commandOf(container *yamlpos.Node) source.Text {
	var words []source.Text
	for _, word := range slices.Concat(container.Get("command").Items(), container.Get("args").Items()) {
		if len(words) == 0 && strings.HasPrefix(word.String(), "-") {
			words = append(words, source.Literal("php "))
		}
		words = append(words, source.Literal("'"))
		for rest, more := word.Text(), true; more; {
			var before source.Text
			before, rest, more = rest.Cut("'")
			words = append(words, before)
			if more {
				words = append(words, source.Literal(`'\''`))
			}
		}
		words = append(words, source.Literal("' "))
	}
	return source.Join(words...)
}
