package estimate

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/traffic/estimate/frameworks"
	"github.com/apctune/apctune/internal/traffic/estimate/reach"
	"github.com/apctune/apctune/simulate/accesslog"
)

// source is the basis of an estimate when there is a document root.
type source struct {
	tree     *reach.Tree
	docroot  string // as it was given
	target   directives.Target
	known    *frameworks.Knowledge
	evidence *evidence
}

func openSource(ctx context.Context, docroot string, target directives.Target, outlines *reach.Outlines) (*source, error) {
	if info, err := os.Stat(docroot); err == nil && !info.IsDir() {
		return nil, fmt.Errorf("%s: this is a file; give --docroot the folder that the web server serves", docroot)
	}
	tree, err := reach.Read(ctx, docroot, outlines)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: there is no such folder; check the path given to --docroot", docroot)
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("%s: permission denied; run as a user who may read it, or give --docroot a copy", docroot)
	case err != nil:
		return nil, fmt.Errorf("%s: %w; give --docroot the folder of one application", docroot, err)
	case len(tree.Files) == 0:
		return nil, fmt.Errorf("%s: there is no PHP file in it; give --docroot the folder that the web server serves", docroot)
	}
	return &source{tree, docroot, target, frameworks.Inspect(tree), newEvidence(tree)}, nil
}

// admits leaves out a scanner's requests for scripts that the application does not have.
func (s *source) admits(e *accesslog.Entry) bool {
	end := accesslog.ScriptEnd(e.Path)
	isMissing := end >= 0 && len(s.tree.ScriptsNamed(string(e.Path[bytes.LastIndexByte(e.Path[:end], '/')+1:end]))) == 0
	s.evidence.add(e, isMissing)
	return !isMissing || e.Status < firstRedirect
}

func (s *source) knows(word []byte) bool { return s.tree.Knows(word) }

// entryURLs names the scripts that lie in the document root itself, but not those for setting up and the like.
func (s *source) entryURLs() (urls []string) {
	urls = []string{"/"}
	entries, _ := os.ReadDir(s.tree.Docroot) // read once already
	for _, entry := range entries {
		url := "/" + entry.Name()
		isOneOff := slices.ContainsFunc([]string{"install", "setup", "upgrade", "update", "config", "autoload", "index.php"},
			func(word string) bool { return strings.Contains(url, word) })
		if _, ok := s.tree.Script(url); ok && strings.HasSuffix(url, ".php") && !isOneOff {
			urls = append(urls, url)
		}
	}
	return urls
}

// script finds the entry script of a URL. The server may put the document root under a prefix, as in /w/index.php.
func (s *source) script(url string) (int, bool) {
	const maxPrefix = 3
	urlPath, _, _ := strings.Cut(url, "?")
	end := accesslog.ScriptEnd([]byte(urlPath))
	if end >= 0 {
		urlPath = urlPath[:end]
	}
	segments := strings.Split(strings.Trim(urlPath, "/"), "/")
	for skip := range min(len(segments), maxPrefix) {
		rest := strings.Join(segments[skip:], "/")
		if end < 0 {
			rest += "/index.php"
		}
		if script, ok := s.tree.Script(rest); ok && rest != "/index.php" {
			return script, true
		}
	}
	return s.tree.FrontController()
}

// values gives what a reduced URL has besides its script and the names of its parameters.
func values(url string) []string {
	urlPath, query, _ := strings.Cut(url, "?")
	found := []string{urlPath[max(accesslog.ScriptEnd([]byte(urlPath)), 0):]}
	for _, value := range accesslog.Parameters([]byte(query)) {
		found = append(found, string(value))
	}
	return found
}
