package host

import (
	"errors"
	"fmt"
	"path"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
)

const (
	maxIncludeDepth = 5     // FPM's own limit
	maxPoolFiles    = 20000 // each level of includes can multiply the files
)

// poolReader reads php-fpm.conf and follows its include lines.
type poolReader struct {
	master *Master
	count  int
}

// read gives nil for a file that cannot be read.
func (r *poolReader) read(file string, depth int) *directives.Source {
	m := r.master
	r.count++
	if r.count == maxPoolFiles {
		m.Problems = append(m.Problems, cannotRead(file, fmt.Errorf("more than %d files are included", maxPoolFiles)))
	}
	if r.count >= maxPoolFiles {
		return nil
	}
	source, err := m.source(file, directives.LayerPool, directives.Target{PHP: m.PHP})
	if err != nil {
		m.Problems = append(m.Problems, cannotRead(file, err))
		return nil
	}
	source.Includes = map[int][]*directives.Source{}
	for i, node := range source.File.Nodes {
		if node.Kind != ini.Entry || node.Name != "include" || node.Verb != "" {
			continue
		}
		pattern, unresolved := node.Value.Eval(nil)
		if len(unresolved) > 0 {
			pattern = strings.TrimLeft(pattern, "/") // the variable most likely names a folder above php-fpm.conf
		}
		files, err := r.matches(pattern)
		switch {
		case len(unresolved) > 0 && len(files) == 0:
			err = errors.New("its path has a variable, and PHP-FPM hides its environment")
		case depth == maxIncludeDepth:
			err = errors.New("the includes are nested too deeply")
		}
		if err != nil {
			m.Problems = append(m.Problems, cannotRead(source.File.Text(node.Value.Span), err))
			continue
		}
		for _, match := range files {
			if included := r.read(match, depth+1); included != nil {
				source.Includes[i] = append(source.Includes[i], included)
			}
		}
	}
	return source
}

// matches gives the files of an include line. A relative one starts at the master's prefix, which /proc does not show.
// In every usual layout that is a folder above php-fpm.conf.
func (r *poolReader) matches(pattern string) ([]string, error) {
	m := r.master
	if path.IsAbs(pattern) {
		return m.Files.Glob(pattern)
	}
	var prefixes []string
	for dir := m.ConfigPath; dir != "/"; {
		dir = path.Dir(dir)
		prefixes = append(prefixes, dir)
	}
	if m.Prefix != "" {
		prefixes = []string{m.Prefix}
	}
	for _, prefix := range append(prefixes, m.WorkingDir()) {
		if files, _ := m.Files.Glob(path.Join(prefix, pattern)); len(files) > 0 {
			m.Prefix = prefix
			return files, nil
		}
	}
	return nil, nil
}

// source reads one of the master's files with the master's rights.
func (m *Master) source(file string, layer directives.Layer, target directives.Target) (*directives.Source, error) {
	text, err := m.Files.ReadFile(file)
	if err != nil {
		return nil, err
	}
	dialect := ini.PHP
	if layer == directives.LayerPool {
		dialect = ini.Pool
	}
	return &directives.Source{Path: m.Files.Local(file), Layer: layer, File: ini.Parse(text, dialect, target.Syntax())}, nil
}

// GlobalSetting gives a value from the [global] section of php-fpm.conf, or "".
func (m *Master) GlobalSetting(name string) string {
	if m.poolFiles == nil {
		return ""
	}
	value := ""
	for _, source := range (directives.Input{Sources: []*directives.Source{m.poolFiles}}).Files() {
		for _, node := range source.File.Nodes {
			if node.Kind == ini.Entry && strings.EqualFold(node.Name, name) {
				value, _ = node.Value.Eval(nil)
			}
		}
	}
	return value
}
