package rules

import (
	"slices"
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
	name = strings.TrimPrefix(strings.TrimSuffix(strings.TrimSuffix(name, ".so"), ".dll"), "php_")
	// These two have their version in the file's name.
	for _, versioned := range []string{"ioncube", "xdebug"} {
		if strings.HasPrefix(name, versioned) {
			return versioned
		}
	}
	return name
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
		isLoader := a.Name == "extension" || a.Name == "zend_extension"
		if isLoader && a.Fate == directives.Won && a.Layer.AtStartup() && !a.Source.NoContext {
			loaded[extensionName(a)] = append(loaded[extensionName(a)], a)
		}
	}
	return loaded
}

// inImage gives what the image does about an extension, if it has that state, or else nil.
func (p *pass) inImage(extension string, state directives.ExtensionState) *directives.Extension {
	for i, e := range p.Extensions {
		if e.Name == extension && e.State == state {
			return &p.Extensions[i]
		}
	}
	return nil
}

// loads reports whether anything shows that PHP loads an extension, and whether that is certain.
func (p *pass) loads(extension string) (loaded, certain bool) {
	if live := p.in.Live; live != nil && live.Extensions != nil {
		return live.has(extension), true
	}
	if extension == "opcache" && p.Target.PHP.AtLeast("8.5") {
		return true, true
	}
	if e := p.inImage(extension, directives.ExtensionLoaded); e != nil {
		return true, !e.Conditional
	}
	lines := p.loaders(extension)
	return len(lines) > 0, slices.ContainsFunc(lines, func(a *line) bool { return !a.Conditional() })
}

// has reports whether the server has an extension, named as in an ini file.
func (live *Live) has(extension string) bool {
	return slices.ContainsFunc(live.Extensions, func(name string) bool {
		name = strings.ToLower(name)
		return name == extension || name == "zend "+extension || name == extension+" loader"
	})
}

// loadsAs gives the directive that loads an extension.
func loadsAs(extension string) string {
	if extension == "opcache" || extension == "xdebug" || extension == "ioncube" {
		return "zend_extension"
	}
	return "extension"
}
