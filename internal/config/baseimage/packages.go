package baseimage

import (
	"strings"

	"github.com/apctune/apctune/internal/config/source"
)

// Package is what a distribution's package installs.
type Package struct {
	PHP string
	// Layout is set if the package brings a PHP program.
	Layout *Layout
	// Files holds the lines that concern caches, by path.
	Files map[string]string
	// Modules lists the names of the files that it adds to Debian's mods-available, and links into every conf.d.
	Modules []string
	// HasFPM is set for the package that brings FPM.
	HasFPM bool
}

// defaultPHP gives the version of the packages that have none in their name, or only a major one.
var defaultPHP = map[string]string{
	"stretch": "7.0", "debian9": "7.0", "buster": "7.3", "debian10": "7.3", "bullseye": "7.4", "debian11": "7.4",
	"bookworm": "8.2", "debian12": "8.2", "trixie": "8.4", "debian13": "8.4",
	"xenial": "7.0", "ubuntu16.04": "7.0", "bionic": "7.2", "ubuntu18.04": "7.2", "focal": "7.4", "ubuntu20.04": "7.4",
	"jammy": "8.1", "ubuntu22.04": "8.1", "noble": "8.3", "ubuntu24.04": "8.3",
	"alpine3.8": "7.2", "alpine3.9": "7.2", "alpine3.10": "7.3", "alpine3.11": "7.3", "alpine3.12": "7.3",
	"alpine3.13": "7.4", "alpine3.14": "7.4", "alpine3.15": "7.4",
}

var packageName = source.Pattern(`^(libapache2-mod-)?php(\d?\.?\d?)(?:-(?:php-|pecl-)?([a-z0-9_]+))?(?:[=@~<>:/].*)?$`)

// AlpinePackage describes a package such as php83-fpm or php83-pecl-apcu. It gives false for one that is not PHP's.
func AlpinePackage(name, distribution string) (Package, bool) {
	match := packageName().FindStringSubmatch(name)
	if match == nil || match[2] == "" {
		return Package{}, false
	}
	root, part := "/etc/php"+match[2], match[3]
	p := Package{PHP: source.PHPVersion(match[2]), Layout: LayoutOf(root + "/php.ini"), HasFPM: part == "fpm"}
	switch match[2] {
	case "7":
		p.PHP = defaultPHP[distribution]
	case "8":
		p.PHP = "8.0"
	}
	p.Layout.PHP = p.PHP
	p.Files = map[string]string{p.Layout.MainFile: StockINI(p.PHP), root + "/conf.d/.keep": ""}
	switch part {
	case "fpm":
		p.Files[p.Layout.PoolDir+"/www.conf"] = stockPool
	case "opcache":
		p.Files[root+"/conf.d/00_opcache.ini"] = Loader(part)
	case "apcu", "pcov":
		p.Files[root+"/conf.d/"+part+".ini"] = Loader(part)
	case "igbinary":
		p.Files[root+"/conf.d/10_igbinary.ini"] = Loader(part)
	case "xdebug": // the package leaves it to the user to load it
		p.Files[root+"/conf.d/50_xdebug.ini"] = ";" + Loader(part)
	}
	return p, true
}

// DebianPackage describes a package such as php8.2-fpm or php-apcu. php is the version for a name that has none.
// It gives false for a package that is not PHP's, or whose version is not known.
func DebianPackage(name, php string) (Package, bool) {
	match := packageName().FindStringSubmatch(name)
	if match != nil && match[2] != "" {
		php = source.PHPVersion(match[2])
	}
	if match == nil || php == "" {
		return Package{}, false
	}
	root, part := "/etc/php/"+php, match[3]
	p := Package{PHP: php, Files: map[string]string{}, HasFPM: part == "fpm"}
	if match[1] != "" {
		part = "apache2"
	}
	switch part {
	case "":
		part = "cli" // all that is certain: the package asks for any one of the SAPIs for the web
		fallthrough
	case "fpm", "cli", "cgi", "apache2":
		p.Layout = LayoutOf(root + "/" + part + "/php.ini")
		p.Files[p.Layout.MainFile] = StockINI(php)
		if p.HasFPM {
			p.Files[p.Layout.PoolDir+"/www.conf"] = stockPool
		}
		part = "opcache" // every SAPI depends on it
		fallthrough
	case "opcache", "apcu", "igbinary", "xdebug", "pcov":
		if part != "opcache" || !HasOPcacheBuiltIn(php) {
			p.Modules = []string{part}
			p.Files[root+"/mods-available/"+part+".ini"] = Loader(part)
		}
		if part == "opcache" && php == "8.2" { // as Debian 12 ships it
			p.Files[root+"/mods-available/opcache.ini"] += "opcache.jit=off\n"
		}
	}
	return p, true
}

// DefaultPHP gives the version of PHP that a distribution's release has, or "".
func DefaultPHP(distribution string) string {
	if strings.HasPrefix(distribution, "alpine") {
		return ""
	}
	return defaultPHP[distribution]
}

// ModuleLink gives the name under which Debian links a module into conf.d.
func ModuleLink(module string) string {
	if module == "opcache" {
		return "10-opcache.ini"
	}
	return "20-" + module + ".ini"
}

// OtherPackagePHP gives the version in the name of a package of Remi's or LiteSpeed's, such as php83-php-fpm or lsphp83.
func OtherPackagePHP(name string) string {
	if match := packageName().FindStringSubmatch(strings.TrimPrefix(name, "ls")); match != nil {
		return source.PHPVersion(match[2])
	}
	return ""
}

// ModuleStreamPHP gives the version in the name of a module stream of Red Hat's, such as php:8.2 or php:remi-8.4.
func ModuleStreamPHP(name string) string {
	return source.PHPVersion(strings.TrimPrefix(after(name, "php:"), "remi-"))
}
