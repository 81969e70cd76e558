package dockerfile

import (
	"path"
	"regexp"
	"strings"
)

// Ignore is the patterns of a .dockerignore file.
type Ignore []pattern

type pattern struct {
	matcher  *regexp.Regexp
	restores bool // it starts with "!"
}

var wildcards = strings.NewReplacer(`\*\*/`, `(.*/)?`, `\*\*`, `.*`, `\*`, `[^/]*`, `\?`, `[^/]`, `\[`, `[`, `\]`, `]`)

// ParseIgnore reads one pattern from each line. Unlike Git's, a pattern always starts at the top of the context.
func ParseIgnore(content string) (ignore Ignore) {
	for line := range strings.Lines(strings.TrimPrefix(content, "\ufeff")) {
		line, restores := strings.CutPrefix(strings.TrimSpace(line), "!")
		if line == "" || line[0] == '#' {
			continue
		}
		name := strings.TrimPrefix(path.Clean(line), "/")
		if matcher, err := regexp.Compile("^" + wildcards.Replace(regexp.QuoteMeta(name)) + "(/|$)"); err == nil {
			ignore = append(ignore, pattern{matcher, restores})
		}
	}
	return ignore
}

// Excludes reports whether a path, relative to the context, is left out. The last pattern that matches decides.
func (ignore Ignore) Excludes(name string) (excluded bool) {
	for _, p := range ignore {
		if p.restores == excluded && p.matcher.MatchString(name) {
			excluded = !p.restores
		}
	}
	return excluded
}
