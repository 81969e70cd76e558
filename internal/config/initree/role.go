package initree

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/templates"
)

// role is what a file is for.
type role int

const (
	unrelated role = iota
	mainINI
	dropIn
	poolFile
	userINI
	htaccess
	apacheFile
	nginxFile
)

func (r role) layer() directives.Layer {
	switch r {
	case mainINI:
		return directives.LayerMainFile
	case poolFile:
		return directives.LayerPool
	case userINI:
		return directives.LayerUserINI
	case htaccess:
		return directives.LayerHtaccess
	case apacheFile:
		return directives.LayerApache
	case nginxFile:
		return directives.LayerNginx
	}
	return directives.LayerScanDir
}

// otherFormats are the endings of files that are never in one of PHP's dialects, whatever else their names say.
var otherFormats = strings.Fields(`.yml .yaml .json .toml .xml .sh .bash .ps1 .bat .nix .pp .rb .py .js .ts .go .php .tf .hcl .sls .service
	.env .md .rst .html .patch .diff .dockerfile .caddyfile .mk .neon`)

func isOtherFormat(name string) bool {
	first, _, _ := strings.Cut(strings.ReplaceAll(name, "-", "."), ".")
	return slices.Contains(otherFormats, filepath.Ext(name)) || strings.HasPrefix(name, ".env") ||
		slices.Contains([]string{"dockerfile", "containerfile", "caddyfile", "makefile", "procfile"}, first)
}

func isMainName(name string) bool {
	return name == "php.ini" || strings.HasPrefix(name, "php.ini-") || strings.HasPrefix(name, "php.ini.") ||
		slices.Contains([]string{"php-cli.ini", "php-fpm.ini", "php-fpm-fcgi.ini", "php-cgi-fcgi.ini", "php-apache2handler.ini"}, name)
}

// isBackup reports whether an editor or a package manager left the file behind.
func isBackup(name string) bool {
	ending := filepath.Ext(name)
	return slices.Contains([]string{".bak", ".orig", ".old", ".save", ".swp", ".rpmnew", ".rpmsave"}, ending) ||
		strings.HasPrefix(ending, ".dpkg") || strings.HasPrefix(ending, ".ucf") || strings.HasSuffix(name, "~")
}

// mayBeConfiguration tells from a path whether the file is worth opening.
func mayBeConfiguration(path string) bool {
	name, _ := templates.RenderedName(path)
	ending := filepath.Ext(name)
	likely := ending == ".conf" || ending == ".htaccess" || ending == ".vhost" || ending == ".nginx" || strings.Contains(name, ".ini") ||
		strings.Contains(path, "sites-") && strings.HasPrefix(filepath.Base(filepath.Dir(path)), "sites-")
	return likely && name != ".apctune.ini"
}

// LayerOf tells from a file's path and content which of PHP's layers it is, if any.
func LayerOf(path, content string) (directives.Layer, bool) {
	r := roleOf(path, content)
	return r.layer(), r != unrelated
}

// roleOf goes by the name where that is clear, and else by the content. The path is absolute.
func roleOf(path, content string) role {
	name, _ := templates.RenderedName(path)
	isINI := strings.HasSuffix(name, ".ini") || isMainName(name)
	switch dir := filepath.Dir(path); {
	case isOtherFormat(name), strings.HasPrefix(content, "#!"), isServiceFile(content), hasLineStart(content, "<?xml"):
		return unrelated
	case strings.HasSuffix(name, ".user.ini"):
		return userINI
	case strings.HasSuffix(name, ".htaccess"):
		return htaccess
	case isINI && source.IsDropInFolder(dir):
		return dropIn
	case isMainName(name), isINI && hasLine(content, func(line string) bool { return line == "[PHP]" }) && hasLine(content, isCoreSetting):
		return mainINI
	case isINI:
		return dropIn
	case source.IsPoolFolder(dir), name == "php-fpm.conf" && fpmLine().MatchString(content):
		return poolFile
	}
	return roleByContent(content)
}

// fpmLine tells FPM's main file from those that nginx, Apache, monitors and log shippers keep under the same name.
var fpmLine = source.Pattern(`(?m)^\s*(\[(global|www)\]|(include|listen|pid|error_log|daemonize|user|pm|clear_env|(opcache|apc|pm|listen)\.\w+)\s*=|(php_\w+|env)\[)`)

// isServiceFile spots the files of programs that start PHP. They look like ini files, and are often named after it.
func isServiceFile(content string) bool {
	return containsAny(content, "[program:", "[group:", "[supervisord]", "[uwsgi]", "[Service]")
}

// isCoreSetting spots lines that only a whole php.ini has.
func isCoreSetting(line string) bool {
	return strings.HasPrefix(line, "engine") || strings.HasPrefix(line, "precision")
}

func roleByContent(content string) role {
	switch {
	case hasLineStart(content, "FROM ") && hasLineStart(content, "RUN ", "COPY "):
		return unrelated
	case hasLineStart(content, "php_value[", "php_flag[", "php_admin_value[", "php_admin_flag[", "pm =", "pm=", "pm.max_children"):
		return poolFile
	case hasLineStart(content, "php_value ", "php_flag ", "php_admin_value ", "php_admin_flag ", "<VirtualHost", "<IfModule", "<Directory", "<FilesMatch", "ProxyFCGISetEnvIf "):
		return apacheFile
	case containsAny(content, "fastcgi_param", "fastcgi_pass") || hasLineStart(content, "server {", "http {", "location "):
		return nginxFile
	case source.LooksLikeINI(content):
		return dropIn
	}
	return unrelated
}

// concernsPHP is for a file that a search came across, which may belong to another program.
func (c *candidate) concernsPHP() bool {
	name, _ := templates.RenderedName(c.installed)
	switch {
	case c.role == htaccess:
		return strings.Contains(strings.ToLower(c.Content), "php_")
	case c.role != dropIn:
		return true
	case c.inDropInFolder() && !strings.Contains(filepath.Base(c.installed), ".ini"):
		return false // PHP skips it
	case !strings.Contains(name, ".ini"):
		return false
	case hasLine(strings.ReplaceAll(c.Content, "\x00", ""), isAboutCaches):
		return true
	}
	// The conf.d of other programs has sections.
	return c.inDropInFolder() && !c.isSample() && (strings.Contains(strings.ToLower(c.label), "php") || !strings.Contains(c.Content, "["))
}

// isAboutCaches looks at the name on a line, and at the value only if the line loads an extension.
func isAboutCaches(line string) bool {
	line = strings.ToLower(line)
	name, _, _ := strings.Cut(line, "=")
	if strings.Contains(name, "extension") {
		name = line
	}
	return containsAny(name, "opcache", "apc.", "apcu", "realpath_cache", "mysqlnd_qc", "xcache.", "eaccelerator.", "wincache.", "open_basedir")
}

func hasLine(content string, matches func(line string) bool) bool {
	for line := range strings.Lines(content) {
		if matches(strings.TrimSpace(line)) {
			return true
		}
	}
	return false
}

func hasLineStart(content string, prefixes ...string) bool {
	return hasLine(content, func(line string) bool {
		line = strings.ReplaceAll(line, "\t", " ")
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(line, prefix) })
	})
}

func containsAny(text string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(text, part) })
}
