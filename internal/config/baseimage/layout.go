package baseimage

import (
	"path"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/source"
)

// Layout is where one PHP reads its configuration.
type Layout struct {
	// MainFile is the php.ini. It tells one layout from another.
	MainFile string
	ScanDir  string
	// FPMFile is php-fpm.conf, and PoolDir the folder that it includes.
	FPMFile, PoolDir string
	// PHP and SAPI are set if the paths say them.
	PHP  string
	SAPI directives.SAPI
	// Links gives the targets of links in ScanDir that lead to files for the user to fill.
	Links map[string]string
}

// layoutFile matches the end of the path of a file that PHP or FPM reads.
var layoutFile = source.Pattern(`/(php(-cli|-fpm-fcgi|-apache2handler)?\.ini|php-fpm\.conf|(conf|php)\.d/[^/]+\.ini|mods-available/[^/]+\.ini|(pool|php-fpm)\.d/[^/]+\.conf)$`)

// systemFolder matches the folders in which PHP's configuration is installed. A source tree that a build copies to
// /app or /var/www may have a php/conf.d too, but PHP does not read that.
var systemFolder = source.Pattern(`^/(etc|usr/local/(etc|lib|lsws|php[^/]*)|opt/(bitnami|bref|homebrew|plesk|cpanel|alt|remi|php[^/]*)|\$[^/]*)(/|$)`)

// LayoutOf gives the layout in which PHP would read the file at a path, or nil if there is none.
func LayoutOf(file string) *Layout {
	end := layoutFile().FindString(file)
	root := strings.TrimSuffix(file, end)
	if end == "" || !systemFolder().MatchString(root) || !belongsToPHP(root, end) {
		return nil
	}
	variant := source.VariantOf(root)
	l := &Layout{MainFile: root + "/php.ini", ScanDir: root + "/conf.d", FPMFile: root + "/php-fpm.conf", PoolDir: root + "/php-fpm.d", PHP: variant.PHP}
	switch base := path.Base(root); {
	case root == "/usr/local/etc" && strings.Contains(end, "fpm"), root == OfficialINIDir, root == "/$PHP_INI_DIR":
		if root == "/usr/local/etc" {
			return LayoutOf(OfficialINIDir + "/php.ini")
		}
		l.FPMFile, l.PoolDir = "/usr/local/etc/php-fpm.conf", "/usr/local/etc/php-fpm.d"
	case root == "/etc", strings.Contains(root, "remi"), strings.HasPrefix(end, "/php.d/"): // Red Hat
		l.ScanDir = root + "/php.d"
	case strings.HasPrefix(end, "/mods-available/"): // Debian's, for every SAPI that links to it
		l.ScanDir = root + "/mods-available"
	case base == "fpm" || base == "cli" || base == "cgi" || base == "apache2" || base == "litespeed": // Debian
		l.PoolDir, l.SAPI = root+"/pool.d", variant.SAPI
		if base == "cgi" { // it may run as FastCGI too
			l.SAPI = ""
		}
	}
	return l
}

// belongsToPHP tells PHP's files from those of other programs, which also have a conf.d, and often a php-fpm.conf in it.
func belongsToPHP(root, end string) bool {
	switch {
	case strings.Contains(strings.ToLower(path.Dir(root+end)), "php"):
		return true
	case end == "/php-fpm.conf":
		return path.Base(root) == "etc" || strings.Contains(root, "$")
	}
	return strings.HasPrefix(end, "/php")
}

// WhyAmongPools explains that an ini file in the folder of FPM's pools is not read. It gives "" for any other path,
// and for a layout that is nil.
func (l *Layout) WhyAmongPools(file string) string {
	if l == nil || path.Dir(file) != l.PoolDir || path.Ext(file) != ".ini" {
		return ""
	}
	return "it is installed in " + l.PoolDir + ", where FPM reads only *.conf files and PHP reads none"
}

// stockPool stands for the pool file that FPM comes with.
const stockPool = "[www]\n"

// stockOPcache holds the settings that php.ini-production and php.ini-development show, all commented out.
const stockOPcache = `enable=1 enable_cli=0 memory_consumption=128 interned_strings_buffer=8 max_accelerated_files=10000
	max_wasted_percentage=5 use_cwd=1 validate_timestamps=1 revalidate_freq=2 revalidate_path=0 save_comments=1 record_warnings=0
	enable_file_override=0 optimization_level=0x7FFFBFFF dups_fix=0 blacklist_filename= max_file_size=0 consistency_checks=0
	force_restart_timeout=180 error_log= log_verbosity_level=1 preferred_memory_model= protect_memory=0 restrict_api= mmap_base=
	cache_id= file_cache= file_cache_read_only=0 file_cache_only=0 file_cache_consistency_checks=1 file_cache_fallback=1
	huge_code_pages=0 validate_permission=0 validate_root=0 opt_debug_level=0 preload= preload_user= file_update_protection=2
	lockfile_path=/tmp`

// StockIsExact reports whether StockINI is known to spell each line as that version of PHP does.
func StockIsExact(php string) bool { return php == "" || php >= "7.4" }

// StockINI gives the lines of PHP's own php.ini-production that concern caches.
func StockINI(php string) string {
	var out strings.Builder
	out.WriteString("[PHP]\n;open_basedir =\n;realpath_cache_size = 4096k\n;realpath_cache_ttl = 120\n")
	if php == "" || php >= "8.0" && !HasOPcacheBuiltIn(php) {
		out.WriteString(";zend_extension=opcache\n")
	}
	out.WriteString("[opcache]\n")
	version, err := directives.ParseVersion(php)
	for _, setting := range strings.Fields(stockOPcache) {
		name, _, _ := strings.Cut(setting, "=")
		if _, exists := directives.Lookup("opcache."+name, directives.Target{PHP: version}.Completed()); exists || err != nil {
			out.WriteString(";opcache." + setting + "\n")
		}
	}
	return out.String()
}
