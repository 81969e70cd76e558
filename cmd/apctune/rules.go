package main

import (
	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/present/show"
	"github.com/apctune/apctune/rules"
)

func init() { commands = append(commands, rulesCommand) }

func rulesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "rules",
		Short: "List the linter's rules",
		Example: `  apctune rules
  apctune explain unit-ignored`,
		Args: noArgs,
	}
	format := addFormatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		list := show.RuleList{Rules: rules.All()}
		if *format == render.FormatMarkdown || verbose(cmd) {
			return present(cmd, *format, list, page.RulesInFull)
		}
		return present(cmd, *format, list, page.Rules)
	}
	return cmd
}
