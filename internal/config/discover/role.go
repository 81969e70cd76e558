package discover

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/textenc"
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
	dockerfile
	phpConfig
)

func (r role) layer() (directives.Layer, ini.Dialect) {
	switch r {
	case mainINI:
		return directives.LayerMainFile, ini.PHP
	case poolFile:
		return directives.LayerPool, ini.Pool
	case userINI:
		return directives.LayerUserINI, ini.PHP
	case htaccess:
		return directives.LayerHtaccess, ini.Htaccess
	case apacheFile:
		return directives.LayerApache, ini.Apache
	case nginxFile:
		return directives.LayerNginx, ini.Nginx
	}
	return directives.LayerScanDir, ini.PHP
}

func isDropInFolder(dir string) bool {
	return slices.Contains([]string{"conf.d", "php.d", "php-conf.d", "mods-available"}, filepath.Base(dir))
}

func isPoolFolder(dir string) bool {
	return slices.Contains([]string{"pool.d", "php-fpm.d", "fpm.d"}, filepath.Base(dir))
}

// renderedName gives a file's name in lower case, without the ending that marks a template.
func renderedName(path string) (name string, isTemplate bool) {
	name = strings.ToLower(filepath.Base(path))
	switch ending := filepath.Ext(name); ending {
	case ".j2", ".jinja", ".jinja2", ".erb", ".epp", ".tpl", ".tmpl", ".gotmpl", ".template", ".twig", ".mustache", ".hbs", ".in":
		return strings.TrimSuffix(name, ending), true
	}
	return name, false
}

// isTemplate goes by the name, and by tags in a file where PHP's own reading of them is of no interest.
func (c *candidate) isTemplate() bool {
	_, named := renderedName(c.Path)
	_, dialect := c.role.layer()
	return named || (dialect != ini.PHP || strings.Contains(c.label, "templates/")) && containsAny(c.Content, "{{", "{%", "<%")
}

func isDockerfile(name string) bool {
	first, _, _ := strings.Cut(strings.ReplaceAll(name, "-", "."), ".")
	return (first == "dockerfile" || first == "containerfile" || strings.HasSuffix(name, ".dockerfile")) &&
		!slices.Contains([]string{".dockerignore", ".md", ".go"}, filepath.Ext(name))
}

func isMainName(name string) bool {
	return name == "php.ini" || strings.HasPrefix(name, "php.ini-") || strings.HasPrefix(name, "php.ini.") ||
		slices.Contains([]string{"php-cli.ini", "php-fpm.ini", "php-fpm-fcgi.ini", "php-cgi-fcgi.ini", "php-apache2handler.ini"}, name)
}

// mayBeConfiguration tells from a path whether the file is worth opening.
func mayBeConfiguration(path string) bool {
	name, _ := renderedName(path)
	ending := filepath.Ext(name)
	if slices.Contains([]string{".bak", ".orig", ".old", ".save", ".swp", ".rpmnew", ".rpmsave", ".md", ".patch"}, ending) ||
		strings.HasPrefix(ending, ".dpkg") || strings.HasPrefix(ending, ".ucf") || strings.HasSuffix(name, "~") || name == ".apctune.ini" {
		return false
	}
	return slices.Contains([]string{".ini", ".conf", ".htaccess", ".vhost", ".nginx"}, ending) || isMainName(name) || isDockerfile(name) ||
		name == "config.php" || strings.HasPrefix(filepath.Base(filepath.Dir(path)), "sites-")
}

// roleOfFound is for a file that a search came across, which may have nothing to do with PHP.
func roleOfFound(path, content string) role {
	name, _ := renderedName(path)
	r := roleOfNamed(path, content)
	switch {
	case isBinary(content), r == htaccess && !strings.Contains(strings.ToLower(content), "php_"):
		return unrelated
	case r != dropIn && r != mainINI, isMainName(name):
		return r
	case !strings.HasSuffix(name, ".ini"), isDropInFolder(filepath.Dir(path)) && !strings.Contains(filepath.Base(path), ".ini"):
		return unrelated
	case r == mainINI, mentionsCaches(content):
		return r
	case isDropInFolder(filepath.Dir(path)) && (strings.Contains(strings.ToLower(path), "php") || !strings.Contains(content, "[")):
		return r // the conf.d of other programs has sections
	}
	return unrelated
}

func mentionsCaches(content string) bool {
	content = strings.ToLower(strings.ReplaceAll(content, "\x00", ""))
	return containsAny(content, "opcache", "apc.", "apcu", "realpath_cache", "mysqlnd_qc", "xcache.", "eaccelerator.", "wincache.", "open_basedir")
}

// roleOfNamed goes by the name where that is clear, and else by the content.
func roleOfNamed(path, content string) role {
	name, _ := renderedName(path)
	isINI := strings.HasSuffix(name, ".ini") || isMainName(name)
	switch {
	case strings.HasSuffix(name, ".user.ini"):
		return userINI
	case strings.HasSuffix(name, ".htaccess"):
		return htaccess
	case strings.HasSuffix(name, ".php") && mentionsWriteBuffer(content):
		return phpConfig
	case strings.HasSuffix(name, ".php"):
		return unrelated
	case isINI && isDropInFolder(filepath.Dir(path)):
		return dropIn
	case isMainName(name), isINI && hasLine(content, func(line string) bool { return line == "[PHP]" }) && hasLine(content, isCoreSetting):
		return mainINI
	case isINI:
		return dropIn
	case isDockerfile(name):
		return dockerfile
	case isPoolFolder(filepath.Dir(path)), name == "php-fpm.conf":
		return poolFile
	}
	return roleByContent(content)
}

// isCoreSetting spots lines that only a whole php.ini has.
func isCoreSetting(line string) bool {
	return strings.HasPrefix(line, "engine") || strings.HasPrefix(line, "precision")
}

func roleByContent(content string) role {
	starts := func(prefixes ...string) bool {
		return hasLine(content, func(line string) bool {
			line = strings.ReplaceAll(line, "\t", " ")
			return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(line, prefix) })
		})
	}
	switch {
	case starts("FROM ") && starts("RUN ", "COPY "):
		return dockerfile
	case starts("php_value[", "php_flag[", "php_admin_value[", "php_admin_flag[", "pm =", "pm=", "pm.max_children"):
		return poolFile
	case starts("php_value ", "php_flag ", "php_admin_value ", "php_admin_flag ", "<VirtualHost", "<IfModule", "<Directory"):
		return apacheFile
	case containsAny(content, "fastcgi_param", "fastcgi_pass") || starts("server {", "http {", "location "):
		return nginxFile
	}
	return dropIn
}

func hasLine(content string, matches func(line string) bool) bool {
	for line := range strings.Lines(content) {
		if matches(strings.TrimSpace(line)) {
			return true
		}
	}
	return false
}

func containsAny(text string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(text, part) })
}

// isBinary allows for a stray zero byte, which PHP has its own way with.
func isBinary(content string) bool {
	head := content[:min(len(content), 1024)]
	controls := 0
	for i := range len(head) {
		if head[i] < '\t' || '\r' < head[i] && head[i] < ' ' {
			controls++
		}
	}
	return controls > max(len(head)/32, 4) && !textenc.IsUTF16([]byte(head))
}
