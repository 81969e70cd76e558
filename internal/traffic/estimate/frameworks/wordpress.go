package frameworks

import (
	"bytes"
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/traffic/estimate/model"
	"github.com/apctune/apctune/internal/traffic/estimate/reach"
)

// wordPress takes every installed plugin to be active: only the database knows, and it is safer to count too much.
func wordPress(p *project) {
	settings := p.tree.ScriptsNamed("wp-settings.php")
	if len(settings) == 0 {
		return
	}
	core := p.folder(settings[0])
	// The customizer, the dashboard's feed reader and the XML-RPC server live outside wp-admin.
	p.BackEnd = slices.Concat(p.under(core+"/wp-admin", "**/*"),
		p.under(core+"/wp-includes", "customize/*", "class-wp-customize-*", "SimplePie/**/*", "class-simplepie.php", "class-wp-xmlrpc-server.php"))
	p.UsesBackEnd = usesWordPressBackEnd
	// The blocks are included through a generated list, and the rest as each part of WordPress starts.
	p.start(reach.Always, p.under(core+"/wp-includes", "blocks/*", "block-patterns/*"))
	// Bedrock calls the folder app.
	for _, content := range []string{core + "/wp-content", p.tree.Docroot + "/wp-content", p.tree.Docroot + "/app"} {
		p.start(reach.Always, p.under(content, "object-cache.php", "advanced-cache.php", "db.php"))
		p.start(reach.Always, p.under(content+"/mu-plugins", "*"))
		p.wordPressPlugins(content + "/mu-plugins")
		p.wordPressPlugins(content + "/plugins")
		p.start(reach.Sometimes, p.under(content+"/themes", "*/functions.php"))
		p.start(reach.Seldom, p.under(content+"/themes", "*/*"))
		p.start(reach.Seldom, p.under(content+"/languages", "**/*.l10n.php"))
	}
}

// usesWordPressBackEnd also holds for the scripts outside wp-admin that load its libraries. With ?rsd, which every
// page links to, xmlrpc.php stops before that.
func usesWordPressBackEnd(url string) bool {
	isRemoteCall := strings.Contains(url, "/xmlrpc.php") && !strings.Contains(url, "?rsd")
	return isRemoteCall || strings.Contains(url, "/wp-admin") || strings.Contains(url, "/wp-cron.php")
}

func (p *project) wordPressPlugins(folder string) {
	for _, file := range p.under(folder, "*", "*/*") {
		if !hasPluginHeader(p.path(file)) {
			continue
		}
		p.start(reach.Always, []int{file})
		if path.Base(p.folder(file)) == path.Base(folder) {
			continue // a plugin of one file
		}
		// Large plugins find their parts by computed names, in ways of their own.
		for _, part := range p.under(p.folder(file), "**/*") {
			if p.Roles[part] == model.Ordinary && !isBundledLibrary(p.path(part)[len(p.folder(file)):]) {
				p.Roles[part] = model.Plugin
			}
		}
		p.start(reach.Always, p.under(p.folder(file), "vendor/composer/jetpack_autoload_*", "vendor/jetpack-autoloader/*"))
	}
}

func isBundledLibrary(name string) bool {
	return strings.Contains(name, "/vendor") || strings.Contains(name, "/lib/") || strings.Contains(name, "/third-party/")
}

// hasPluginHeader looks where WordPress does: in the first 8 KB.
func hasPluginHeader(name string) bool {
	text := reach.ReadText(name)
	return bytes.Contains(bytes.ToLower(text[:min(len(text), 8<<10)]), []byte("plugin name:"))
}
