// Package project reads .apctune.ini, where a repository states its target and the levels of its rules.
package project

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/textenc"
	"github.com/apctune/apctune/rules"
)

// FileName is the name under which Find looks for the settings.
const FileName = ".apctune.ini"

// maxFileSize leaves room for a baseline of about 90,000 findings.
const maxFileSize = 16 << 20

// Project is what an .apctune.ini says. The zero Project stands for no file.
type Project struct {
	Path     string
	Target   directives.Target
	Levels   map[string]rules.Severity // by rule name
	FailOn   rules.Severity            // zero if not set
	Baseline string                    // as a path from the working directory
	Exclude  []string                  // globs for paths from the file's folder
}

// Find reads the nearest .apctune.ini in dir or above it. It stops at the top of a Git checkout.
func Find(dir string) (Project, error) {
	for {
		if path := filepath.Join(dir, FileName); exists(path) {
			return Read(path)
		}
		absolute, err := filepath.Abs(dir)
		if err != nil || exists(filepath.Join(dir, ".git")) || filepath.Dir(absolute) == absolute {
			return Project{}, nil
		}
		dir = filepath.Join(dir, "..")
	}
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// Read reads the settings at path.
func Read(path string) (Project, error) {
	text, err := ReadText(path)
	if err != nil {
		return Project{}, fmt.Errorf("cannot read the project's settings: %w", err)
	}
	p := Project{Path: path}
	if err := p.parse(text); err != nil {
		return Project{}, fmt.Errorf("%s: %w", path, err)
	}
	return p, nil
}

// Complete fills what a target from the command line leaves open.
func (p Project) Complete(given directives.Target) (directives.Target, error) {
	t, own := given, p.Target
	t.PHP, t.SAPI, t.Env = cmp.Or(t.PHP, own.PHP), cmp.Or(t.SAPI, own.SAPI), cmp.Or(t.Env, own.Env)
	t.App, t.Deploy, t.Platform = cmp.Or(t.App, own.App), cmp.Or(t.Deploy, own.Deploy), cmp.Or(t.Platform, own.Platform)
	if t.APC.IsZero() && t.APCu.IsZero() {
		t.APC, t.APCu = own.APC, own.APCu
	}
	t.Vars = map[string]string{}
	maps.Copy(t.Vars, own.Vars)
	maps.Copy(t.Vars, given.Vars)
	if err := t.Validate(); err != nil {
		return t, fmt.Errorf("the flags do not fit the target in %s: %w", p.Path, err)
	}
	return t, nil
}

// Excludes reports whether a file, or a folder above it, matches one of the project's globs.
func (p Project) Excludes(file string) bool {
	if len(p.Exclude) == 0 {
		return false
	}
	root, _ := filepath.Abs(filepath.Dir(p.Path))
	absolute, _ := filepath.Abs(file)
	relative, _ := filepath.Rel(root, absolute)
	for ; filepath.IsLocal(relative) && relative != "."; relative = filepath.Dir(relative) {
		for _, glob := range p.Exclude {
			if matched, _ := filepath.Match(glob, relative); matched {
				return true
			}
		}
	}
	return false
}

// ReadText reads one of a project's own files, in whatever encoding and with whatever line ends an editor saved it.
func ReadText(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	text, err := io.ReadAll(io.LimitReader(textenc.NewReader(file), maxFileSize+1))
	if err == nil && len(text) > maxFileSize {
		err = errors.New(path + " is larger than 16 MB")
	}
	text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(text, []byte("\r"), []byte("\n")), err
}
