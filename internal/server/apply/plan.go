// Package apply puts new settings in force on a running PHP-FPM, and takes them back.
//
// A change is rehearsed on a private master, entered in a journal, written, reloaded and confirmed. Wherever a kill
// stops that, PHP finds the old settings or the new ones, and the journal lets the next run go on.
package apply

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/server/host"
)

// Setting is a name and the string that PHP is to store for it.
type Setting struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// File is one file before and after a change.
type File struct {
	Path          string
	Before, After string
	Created       bool // it did not exist before
	// Bridge, if set, is written first. It holds all new values in the file that PHP reads last, so that one rename
	// puts them in force together, however many files follow.
	Bridge string
}

// Plan is the edits for one master. Nothing is written yet.
type Plan struct {
	Server   Server
	Settings []Setting
	Previous []Setting // what the files give now, where that is certain
	Files    []File    // in the order in which PHP reads them; none if they only wait for a reload
}

// StartupSources lists the files that PHP reads as it starts, in that order.
func StartupSources(config *directives.Config) []*directives.Source {
	return slices.DeleteFunc(slices.Clone(config.Sources), func(s *directives.Source) bool { return !s.Layer.AtStartup() })
}

// WithContents resolves a configuration as it is after the change, or before it. Edits to pool files are not shown.
func WithContents(config *directives.Config, files []File, before bool) *directives.Config {
	input := config.Input
	input.Sources = slices.Clone(input.Sources)
	for _, file := range files {
		at := slices.IndexFunc(input.Sources, func(s *directives.Source) bool { return s.Path == file.Path && s.Layer.AtStartup() })
		text := file.After
		if before {
			text = file.Before
		}
		source := &directives.Source{Path: file.Path, Layer: directives.LayerScanDir, File: ini.Parse(text, ini.PHP, input.Target.Syntax())}
		switch {
		case at >= 0:
			source.Layer = input.Sources[at].Layer
			input.Sources[at] = source
		case file.Created:
			input.Sources = append(input.Sources, source)
		}
	}
	return directives.Resolve(input)
}

// Diff gives the change in unified format.
func Diff(files []File) string {
	var out strings.Builder
	for _, file := range files {
		out.WriteString(udiff.Unified(file.Path, file.Path, file.Before, file.After))
	}
	return out.String()
}

// Allowed says why a master cannot be changed from here, or gives nil.
func Allowed(master *host.Master, startup host.Startup) error {
	owner := master.Files.Account
	switch {
	case master.Contained():
		return errors.New("it runs in a container, where a change would be lost with the container: make it in the image or the mounted file")
	case os.Geteuid() != 0 && os.Geteuid() != owner.UID || master.Program == "":
		return fmt.Errorf("it belongs to %s: run apctune as root", owner.Name())
	case startup.Guessed:
		return errors.New("PHP names no ini file: change its -d options, or take php_ini_loaded_file and php_ini_scanned_files out of disable_functions")
	}
	for _, path := range append([]string{master.ConfigPath, startup.MainFile}, startup.ScanDirs...) {
		if path != "" && master.Files.Local(path) != path {
			return fmt.Errorf("it sees another %s than apctune does: make the change where that file comes from", path)
		}
	}
	return nil
}
