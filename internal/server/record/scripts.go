package record

import (
	"embed"
	"fmt"
	"regexp"
	"strings"
)

// php has a file for each class. They are joined, so that a server loads only one file for the recorder, and one for
// the wrapper.
//
//go:embed php
var php embed.FS

const recorderHeading = `<?php
// The recorder of "apctune record", for PHP 7.0 and later. As auto_prepend_file it notes which scripts a sample of the
// requests include. It works after the page has run, prints nothing, and keeps its own failures to itself.
`

const wrapperHeading = `<?php
// The APCu wrapper of "apctune record", for PHP 7.0 and later. Its functions do what PHP's of the same name do, and log
// a salted hash of each key, the value's size and the ttl. They never log a key or a value. To use them in a file:
//
//     use function Apctune\{apcu_fetch, apcu_store, apcu_add, apcu_entry, apcu_delete, apcu_clear_cache};
`

func script(name string) string {
	source, err := php.ReadFile("php/" + name)
	if err != nil {
		panic(err) // the names are constants
	}
	return string(source)
}

// joined gives the code of some files without their opening tags.
func joined(names ...string) string {
	var code strings.Builder
	for _, name := range names {
		code.WriteString(strings.TrimPrefix(script(name), "<?php\n"))
	}
	return code.String()
}

func recorderSource(directory string, oneIn int) string {
	fill := strings.NewReplacer("'{directory}'", phpString(directory), "ONE_IN = 100;", fmt.Sprintf("ONE_IN = %d;", oneIn),
		"'{route parameters}'", phpStrings(routeParameters), "'{secret words}'", phpStrings(secretWords))
	return recorderHeading + fill.Replace(joined("guard.php", "url.php", "route.php", "recorder.php"))
}

// wrapperSource declares the apcu_* functions in Apctune and in the given namespaces. PHP looks for a function in the
// caller's namespace before it looks in the global one.
func wrapperSource(directory, salt string, namespaces []string) (string, error) {
	fill := strings.NewReplacer("'{directory}'", phpString(directory), "'{salt}'", phpString(salt))
	source := wrapperHeading + fill.Replace(joined("guard.php", "value_size.php", "caller.php", "apcu_call.php", "apcu_log.php"))
	valid := regexp.MustCompile(`^[A-Za-z_]\w*(\\[A-Za-z_]\w*)*$`)
	for _, given := range append([]string{"Apctune"}, namespaces...) {
		name := strings.Trim(given, `\`)
		if !valid.MatchString(name) {
			return "", fmt.Errorf(`--apcu-namespace %q is not a PHP namespace: write it as 'Symfony\Component\Cache\Adapter'`, given)
		}
		source += strings.Replace(joined("apcu_functions.php"), "namespace Apctune;", "namespace "+name+";", 1)
	}
	return source, nil
}

func phpString(text string) string {
	return "'" + strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(text) + "'"
}

func phpStrings(words []string) string { return "'" + strings.Join(words, "', '") + "'" }
