package ini

import (
	"strconv"
	"strings"
	"sync"
)

// Only PHP's core constants exist when configuration is read. A leading "?" marks those that depend on the build,
// before their value on 64-bit Linux if they have a usual one.
const coreConstants = `E_ERROR=1 E_WARNING=2 E_PARSE=4 E_NOTICE=8 E_CORE_ERROR=16 E_CORE_WARNING=32 E_COMPILE_ERROR=64
E_COMPILE_WARNING=128 E_USER_ERROR=256 E_USER_WARNING=512 E_USER_NOTICE=1024 E_STRICT=2048 E_RECOVERABLE_ERROR=4096
E_DEPRECATED=8192 E_USER_DEPRECATED=16384 E_ALL= PHP_MAJOR_VERSION= PHP_MINOR_VERSION= PHP_EOL=
DEBUG_BACKTRACE_PROVIDE_OBJECT=1 DEBUG_BACKTRACE_IGNORE_ARGS=2
PHP_INT_MAX=9223372036854775807 PHP_INT_MIN=-9223372036854775808 PHP_INT_SIZE=8 PHP_FLOAT_DIG=15
PHP_OS=?Linux PHP_OS_FAMILY=?Linux PHP_MAXPATHLEN=?4096 PHP_FD_SETSIZE=?1024 PHP_SHLIB_SUFFIX=?so PHP_ZTS=?0 PHP_DEBUG=?0
PHP_VERSION=? PHP_VERSION_ID=? PHP_RELEASE_VERSION=? PHP_EXTRA_VERSION=? PHP_SAPI=? PHP_BINARY=? ZEND_THREAD_SAFE=?
ZEND_DEBUG_BUILD=? DEFAULT_INCLUDE_PATH=? PEAR_INSTALL_DIR=? PEAR_EXTENSION_DIR=? PHP_EXTENSION_DIR=? PHP_PREFIX=?
PHP_BINDIR=? PHP_MANDIR=? PHP_LIBDIR=? PHP_DATADIR=? PHP_SYSCONFDIR=? PHP_LOCALSTATEDIR=? PHP_CONFIG_FILE_PATH=?
PHP_CONFIG_FILE_SCAN_DIR=?`

var constantTable = sync.OnceValue(func() map[string]string {
	table := map[string]string{"TRUE": "1", "FALSE": "", "NULL": ""}
	for pair := range strings.FieldsSeq(coreConstants) {
		name, value, _ := strings.Cut(pair, "=")
		table[name] = value
	}
	return table
})

// constantName folds the case of the three constants that ignore it.
func constantName(name string) string {
	for _, special := range [...]string{"TRUE", "FALSE", "NULL"} {
		if strings.EqualFold(name, special) {
			return special
		}
	}
	return name
}

func isConstant(name string) bool {
	_, ok := constantTable()[constantName(name)]
	return ok
}

// constant gives a constant's value, and whether that is the same in every build of the release.
func constant(name string, php int) (value string, fixed bool) {
	switch {
	case name == "E_ALL" && (php >= 804 || php == 503):
		return "30719", true
	case name == "E_ALL" && php < 503:
		return "6143", true
	case name == "E_ALL":
		return "32767", true
	case name == "PHP_MAJOR_VERSION":
		return strconv.Itoa(php / 100), true
	case name == "PHP_MINOR_VERSION":
		return strconv.Itoa(php % 100), true
	case name == "PHP_EOL":
		return "\n", true
	}
	value, varies := strings.CutPrefix(constantTable()[constantName(name)], "?")
	return value, !varies
}
