// Package services reads the php -d options in the commands of supervisor, systemd, Procfiles and RoadRunner.
package services

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/image"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/templates"
	"github.com/apctune/apctune/internal/config/yamlpos"
)

var (
	// A command goes on over indented lines in supervisor's files, and after a backslash in systemd's.
	supervisorCommand = source.Pattern(`(?m)^[ \t]*command[ \t]*[=:][ \t]*(.*(?:\n[ \t]+[^\s=]+(?:[ \t][^=\s].*)?$|\n[ \t]+-.*)*)`)
	systemdCommand    = source.Pattern(`(?m)^[ \t]*ExecStart(?:Pre|Post)?[ \t]*=[ \t]*[-+!@:]*((?:.*\\\r?\n)*.*)`)
	procfileCommand   = source.Pattern(`(?m)^[\w-]+:[ \t]*(.*)`)
	// expansion matches supervisor's %(ENV_NAME)s and systemd's %i.
	expansion = source.Pattern(`%\(\w+\)\d*[sd]|%[a-zA-Z]`)
)

// Read makes a setup of each command that passes a cache setting to PHP.
func Read(tree *source.Tree, found *source.Found) {
	for _, path := range tree.Mentioning {
		file := tree.File(path)
		if file == nil || tree.IsTestOrProse(path) {
			continue
		}
		for _, command := range commandsIn(file, found) {
			readCommand(tree, found, file, command)
		}
	}
}

func commandsIn(file *source.File, found *source.Found) (commands []source.Text) {
	pattern := procfileCommand
	switch name := file.Name(); {
	case strings.Contains(file.Content, "[program:"):
		pattern = supervisorCommand
	case strings.Contains(file.Content, "[Service]"):
		pattern = systemdCommand
	case strings.HasPrefix(name, ".rr.") && yamlpos.IsYAML(name):
		for _, document := range yamlpos.Read(file, found) {
			commands = append(commands, document.At("server.command").Text())
		}
		return commands
	case !strings.HasPrefix(name, "procfile"):
		return nil
	}
	for _, m := range pattern().FindAllStringSubmatchIndex(file.Content, -1) {
		commands = append(commands, file.Slice(m[2], m[3]))
	}
	return commands
}

// asShell joins a command's lines, and marks what the service manager fills in as unknown.
func asShell(command source.Text) source.Text {
	var pieces []source.Text
	for line := range templates.Render(command, nil).Lines() {
		line, done := line.TrimSpace().Trim(`\`), 0
		for _, m := range expansion().FindAllStringIndex(line.String(), -1) {
			pieces, done = append(pieces, line.Slice(done, m[0]), source.Unknown(line.Slice(m[0], m[1]))), m[1]
		}
		pieces = append(pieces, line.From(done), source.Literal(" "))
	}
	return source.Join(pieces...).Masked()
}

func readCommand(tree *source.Tree, found *source.Found, file *source.File, command source.Text) {
	if !source.MentionsCache([]byte(command.String())) {
		return
	}
	defines, clues := image.CommandLine(asShell(command))
	// An image that starts the command has judged it already, and knows its PHP.
	if len(defines) == 0 || found.Covers(source.Defines(defines).Text.Place()) {
		return
	}
	setup := &source.Setup{
		Name: fmt.Sprintf("%s (line %d)", file.Path, command.Place().Line()), Home: file.Dir(),
		Parts: []source.Part{source.Defines(defines)}, Loose: true, Input: directives.Input{Fragment: true},
	}
	// A timer's command ends at once. Any other command-line PHP that is kept running is a worker.
	if clues.Best("sapi").Value == string(directives.CLI) && !strings.Contains(file.Content, "Type=oneshot") {
		setup.Clues.Infer("sapi", string(directives.Worker), "a service that keeps running")
	}
	setup.Clues = slices.Concat(setup.Clues, clues, tree.PathClues(file.Path))
	found.Add(setup)
}
