package main

import (
	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/present/show"
)

func init() { commands = append(commands, directivesCommand) }

func directivesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "directives [NAME]",
		Short: "List the cache settings of a version, or one setting through all versions",
		Example: `  apctune directives --php 8.4
  apctune directives --apc 3.1.13 --format json
  apctune directives opcache.memory_consumption`,
		Args: cobra.MaximumNArgs(1),
	}
	flags, format := addVersionFlags(cmd), addFormatFlag(cmd, render.FormatCSV)
	cmd.RunE = func(cmd *cobra.Command, names []string) error {
		target, err := flags.target()
		if err != nil {
			return err
		}
		if len(names) == 0 {
			return present(cmd, *format, show.CatalogueOf(target), page.Directives)
		}
		history, err := show.HistoryOf(names[0], target)
		if err != nil {
			return err
		}
		return present(cmd, *format, history, page.Directives)
	}
	return cmd
}
