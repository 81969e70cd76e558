package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/present/render"
)

// Each command's file adds its constructor to one of these lists.
var commands, simulateCommands []func() *cobra.Command

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "apctune",
		Short: "Check and size PHP's caches: OPcache, APCu, APC and the realpath cache",
		Example: `  apctune tune --demo
  apctune lint /etc/php
  apctune tune --log access.log --docroot /var/www/html --ini /etc/php/8.2/fpm`,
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
			return thisBuild().Write(cmd.OutOrStdout(), render.FormatText)
		}
		return cmd.Help()
	}
	for _, build := range commands {
		root.AddCommand(build())
	}
	addBuiltinExamples(root)
	return root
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
