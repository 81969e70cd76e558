package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/present/show"
	"github.com/apctune/apctune/internal/words"
)

func init() { commands = append(commands, showCommand) }

func showCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "show [PATH...]",
		Short: "Show each cache setting as written and as PHP takes it, and which line won",
		Example: `  apctune show /etc/php/8.2/fpm
  apctune show --php 8.3 --var MEMORY=256 --all Dockerfile`,
	}
	flags, format := addTargetFlags(cmd), addFormatFlag(cmd)
	all := cmd.Flags().Bool("all", false, "also list the settings that are left at their defaults")
	var named []string
	cmd.Flags().Var((*repeated)(&named), "ini", "a file or folder to read, the same as the argument `PATH`; repeats")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		paths := slices.Concat(args, named)
		given, err := flags.target()
		if err != nil {
			return err
		}
		found, err := discover.Find(paths, discover.Options{Given: given})
		if err != nil {
			return err
		}
		for _, skipped := range found.Skipped {
			fmt.Fprintln(cmd.ErrOrStderr(), "apctune: skipped:", words.Safe(skipped.Error()))
		}
		if len(found.Installations) == 0 {
			return discover.NothingIn(paths)
		}
		return present(cmd, *format, show.New(found.Installations, *all || *format == render.FormatJSON), page.Show)
	}
	return cmd
}
