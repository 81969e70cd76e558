package main

import (
	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/present/report"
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
	format := addFormatFlag(cmd, render.FormatMarkdown)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		switch out := cmd.OutOrStdout(); *format {
		case render.FormatJSON:
			return render.JSON(out, map[string][]*rules.Rule{"rules": rules.All()})
		case render.FormatMarkdown:
			report.RulePages(out)
			return nil
		default:
			return report.RuleList(out)
		}
	}
	return cmd
}
