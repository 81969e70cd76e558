package realphp

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Debian is the version that comes from the system's packages. The others lie in the folder APCTUNE_PHP_DIR, as
// VERSION/{php,php-cgi,php-fpm,modules}.
const Debian = "8.2"

// Versions lists the versions of PHP that are tested, the oldest first.
func Versions() []string { return []string{"7.4", Debian, "8.3", "8.4", "8.5"} }

// Build is one installed version of PHP.
type Build struct {
	Version       string // such as "8.4"
	CLI, CGI, FPM string // the programs' paths

	modules string // the folder of its extensions
}

// Find locates a version. Where it is absent the test skips, or fails if APCTUNE_REQUIRE_PHP is set.
func Find(t testing.TB, version string) Build {
	t.Helper()
	if version == Debian {
		return Build{Version: version, CLI: Path(t, CLI), CGI: Path(t, CGI), FPM: Path(t, FPM), modules: debianModules}
	}
	if os.Getenv("APCTUNE_PHP_DIR") == "" {
		absent(t, "PHP "+version+" (APCTUNE_PHP_DIR is not set)")
	}
	dir, err := filepath.Abs(filepath.Join(os.Getenv("APCTUNE_PHP_DIR"), version))
	if err != nil {
		t.Fatal(err)
	}
	program := func(name string) string { return Path(t, filepath.Join(dir, name)) }
	return Build{Version: version, CLI: program("php"), CGI: program("php-cgi"), FPM: program("php-fpm"), modules: filepath.Join(dir, "modules")}
}

// debianModules is named after PHP 8.2's extension interface.
const debianModules = "/usr/lib/php/20220829"

// Each runs a subtest on every version.
func Each(t *testing.T, test func(t *testing.T, php Build)) {
	t.Helper()
	for _, version := range Versions() {
		t.Run(version, func(t *testing.T) { test(t, Find(t, version)) })
	}
}

// Load gives the ini lines that load extensions, such as "opcache" and "apcu", into a PHP that reads no other ini
// file. An extension without a file of its own is built in, as OPcache is from 8.5, and needs no line.
func (b Build) Load(extensions ...string) string {
	var ini strings.Builder
	ini.WriteString("extension_dir=\"" + b.modules + "\"\n")
	for _, name := range extensions {
		if _, err := os.Stat(filepath.Join(b.modules, name+".so")); err != nil {
			continue
		}
		if name == "opcache" {
			ini.WriteString("zend_")
		}
		ini.WriteString("extension=" + name + "\n")
	}
	return ini.String()
}

// LoadUsual is Load for OPcache, APCu and what WordPress and MediaWiki need.
func (b Build) LoadUsual() string {
	return b.Load("opcache", "apcu", "json", "ctype", "tokenizer", "mbstring", "iconv", "intl", "fileinfo", "curl", "dom", "simplexml",
		"xml", "xmlreader", "xmlwriter", "phar", "posix", "mysqlnd", "mysqli", "pdo", "pdo_mysql", "pdo_sqlite", "sqlite3")
}
