// Package sites reads the configuration of nginx, Apache and Caddy for the sites that they hand to PHP-FPM.
//
// It runs no program, and reads only what it needs: names, document roots, access logs and FastCGI addresses.
package sites

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
)

// Site is one virtual host that runs PHP.
type Site struct {
	Name     string
	Aliases  []string // its other names
	Docroot  string   // empty if only a request can tell
	Logs     []Log
	Backends []string // "unix:PATH" or HOST:PORT
}

// Log is an access log.
type Log struct {
	Path   string
	Format string // as the server spells it; empty for the server's default
}

// Files is the file system as the web server sees it.
type Files interface {
	ReadFile(path string) (string, error)
	Glob(pattern string) ([]string, error)
}

// Unread is a file that could not be read, so that sites may be missing.
type Unread struct {
	Path  string
	Cause error
}

// Result is what one web server's configuration gave.
type Result struct {
	Sites  []Site
	Unread []Unread
}

// Limits that end a loop of includes, or includes that multiply at each level.
const (
	maxDepth = 32
	maxFiles = 100_000
)

// reader follows includes and gathers the result.
type reader struct {
	Result
	files Files
	open  []string
	count int
	texts map[string]string // snippets are included once for each site
}

func (r *reader) fail(path string, cause error) {
	if !slices.ContainsFunc(r.Unread, func(u Unread) bool { return u.Path == path }) {
		r.Unread = append(r.Unread, Unread{path, cause})
	}
}

// include calls parse with the text of each file that a pattern names. An optional file may be absent.
func (r *reader) include(pattern string, optional bool, parse func(path, text string)) {
	paths := []string{pattern}
	if strings.ContainsAny(pattern, "*?[") {
		var err error
		if paths, err = r.files.Glob(pattern); err != nil {
			r.fail(pattern, err)
		}
	}
	for _, file := range paths {
		r.count++
		switch {
		case r.count > maxFiles:
			r.fail(r.open[0], fmt.Errorf("it includes more than %d files", maxFiles))
			return
		case len(r.open) >= maxDepth || slices.Contains(r.open, file):
			r.fail(file, errors.New("it includes itself"))
			continue
		}
		text, err := r.read(file)
		if err != nil {
			if !optional || !errors.Is(err, fs.ErrNotExist) {
				r.fail(file, err)
			}
			continue
		}
		r.open = append(r.open, file)
		parse(file, text)
		r.open = r.open[:len(r.open)-1]
	}
}

func (r *reader) read(file string) (string, error) {
	if text, known := r.texts[file]; known {
		return text, nil
	}
	text, err := r.files.ReadFile(file)
	if err != nil {
		return "", err
	}
	if r.texts == nil {
		r.texts = map[string]string{}
	}
	r.texts[file] = strings.TrimPrefix(text, "\ufeff")
	return r.texts[file], nil
}

// add keeps a site that runs PHP. The blocks for HTTP and HTTPS of one site become one.
func (r *reader) add(site Site) {
	if len(site.Backends) == 0 {
		return
	}
	at := slices.IndexFunc(r.Sites, func(s Site) bool { return s.Name == site.Name && s.Docroot == site.Docroot })
	if at < 0 {
		at = len(r.Sites)
		r.Sites = append(r.Sites, Site{Name: site.Name, Docroot: site.Docroot})
	}
	r.Sites[at].Aliases = appendNew(r.Sites[at].Aliases, site.Aliases...)
	r.Sites[at].Logs = appendNew(r.Sites[at].Logs, site.Logs...)
	r.Sites[at].Backends = appendNew(r.Sites[at].Backends, site.Backends...)
}

func appendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

func absolute(base, file string) string {
	if path.IsAbs(file) {
		return path.Clean(file)
	}
	return path.Join(base, file)
}

// directive is one statement of a configuration, with the block that follows it.
type directive struct {
	name  string
	args  []string
	block []directive
}

func (d directive) arg(i int) string {
	if i < 0 || i >= len(d.args) {
		return ""
	}
	return d.args[i]
}

func named(block []directive, name string) []directive {
	var found []directive
	for _, d := range block {
		if d.name == name {
			found = append(found, d)
		}
	}
	return found
}

// lastValue gives the first argument of the last directive with a name, or the value from the block around it.
func lastValue(block []directive, name, inherited string) string {
	for _, d := range named(block, name) {
		inherited = d.arg(0)
	}
	return inherited
}

// option gives the value of a command-line option, written as "-c VALUE", "-cVALUE" or "--config=VALUE".
func option(args []string, name string) string {
	values := options(args, name)
	if len(values) == 0 {
		return ""
	}
	return values[len(values)-1]
}

func options(args []string, name string) []string {
	var values []string
	for i, arg := range args {
		rest, found := strings.CutPrefix(arg, name)
		switch {
		case found && rest != "":
			values = append(values, strings.TrimPrefix(rest, "="))
		case found && i+1 < len(args):
			values = append(values, args[i+1])
		}
	}
	return values
}

// Command is how a web server was started.
type Command struct {
	Args        []string
	Dir         string // the working directory
	Environment map[string]string
}
