package rules

import (
	"strings"

	"github.com/apctune/apctune/directives"
)

// cacheExtension names the cache that an extension or zend_extension line loads, or is empty.
func cacheExtension(a *line) string {
	if a.Name != "extension" && a.Name != "zend_extension" {
		return ""
	}
	switch name := extensionName(a); name {
	case "opcache", "apc", "apcu", "xcache", "eaccelerator", "wincache", "mysqlnd_qc":
		return name
	}
	return ""
}

// extensionName reduces "/usr/lib/php/opcache.so" and "php_opcache.dll" to "opcache".
func extensionName(a *line) string {
	name := strings.ToLower(a.Raw[strings.LastIndexAny(a.Raw, `/\`)+1:])
	return strings.TrimPrefix(strings.TrimSuffix(strings.TrimSuffix(name, ".so"), ".dll"), "php_")
}

// loaders lists the start-up lines that load an extension, in the order read.
func (p *pass) loaders(extension string) []*line { return p.extensions[extension] }

func (p *pass) loader(extension string) *line {
	if lines := p.loaders(extension); len(lines) > 0 {
		return lines[0]
	}
	return nil
}

func loadedExtensions(lines []*line) map[string][]*line {
	loaded := map[string][]*line{}
	for _, a := range lines {
		if (a.Name == "extension" || a.Name == "zend_extension") && a.Fate == directives.Won && a.Layer.AtStartup() {
			loaded[extensionName(a)] = append(loaded[extensionName(a)], a)
		}
	}
	return loaded
}

// loadsAs gives the directive that loads an extension.
func loadsAs(extension string) string {
	if extension == "opcache" {
		return "zend_extension"
	}
	return "extension"
}
