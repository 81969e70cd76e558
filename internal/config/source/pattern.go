package source

import (
	"regexp"
	"sync"
)

// Pattern gives a regular expression that is compiled on first use, so that it costs nothing as the program starts.
func Pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
