package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/present/render"
)

// Each command's file adds its constructor to one of these lists.
var commands, simulateCommands []func() *cobra.Command

func init() { cobra.EnableCommandSorting = false }

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "apctune",
		Short: "Check and size PHP's caches: OPcache, APCu, APC and the realpath cache",
		Example: `  apctune check          # on a slow server, as root
  apctune lint           # in a project's folder, or in CI
  apctune tune --demo    # anywhere: advice for a recording of five WordPress sites`,
		SilenceErrors:    true,
		SilenceUsage:     true,
		PersistentPreRun: exitAfterGrace,
		Args:             noArgs,
	}
	root.SetFlagErrorFunc(explainFlagError)
	root.PersistentFlags().Bool("verbose", false, "also print details that change no decision")
	version := root.Flags().Bool("version", false, "report this build")
	root.RunE = func(cmd *cobra.Command, _ []string) error {
		if *version {
			return present(cmd, render.FormatText, thisBuild(), build.page)
		}
		return cmd.Help()
	}
	addByTask(root)
	addBuiltinExamples(root)
	return root
}

// tasks orders the commands in --help. One that is not named here is listed last.
var tasks = []struct {
	title    string
	commands []string
}{
	{"Start here:", []string{"check", "lint", "tune", "dashboard"}},
	{"Measure and forecast:", []string{"status", "record", "workload", "simulate"}},
	{"Understand settings:", []string{"show", "explain", "rules", "directives", "migrate"}},
}

func addByTask(root *cobra.Command) {
	var rest []*cobra.Command
	for _, create := range commands {
		rest = append(rest, create())
	}
	for _, task := range tasks {
		root.AddGroup(&cobra.Group{ID: task.title, Title: task.title})
		for _, name := range task.commands {
			at := slices.IndexFunc(rest, func(cmd *cobra.Command) bool { return cmd.Name() == name })
			if at < 0 {
				continue
			}
			rest[at].GroupID = task.title
			root.AddCommand(rest[at])
			rest = slices.Delete(rest, at, at+1)
		}
	}
	root.AddCommand(rest...)
}

// addBuiltinExamples gives an example to the commands that cobra supplies.
func addBuiltinExamples(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Example = "  apctune help simulate realpath"
		case "completion":
			cmd.Example = "  apctune completion bash > apctune.bash"
			for _, shell := range cmd.Commands() {
				shell.Example = fmt.Sprintf("  apctune completion %s > apctune.%[1]s", shell.Name())
			}
		}
	}
}
