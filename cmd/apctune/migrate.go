package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/config/migrate"
	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
)

func init() { commands = append(commands, migrateCommand) }

func migrateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "migrate PATH...",
		Short: "Turn the settings of APC, eAccelerator, XCache or WinCache into OPcache's and APCu's",
		Long: `Prints an ini file with a comment on each setting whose meaning changes or that has no counterpart. It changes no file.
--apc is the release that you are leaving; --php and --apcu are those that you are moving to.`,
		Example: `  apctune migrate /etc/php5/conf.d/apc.ini > 50-caches.ini
  apctune migrate --php 8.4 /etc/php5/fpm`,
	}
	flags := addVersionFlags(cmd)
	cmd.Flags().Var((*repeated)(&flags.vars), "var", "value for ${NAME} in the old files, as `NAME=VALUE`; repeats")
	format := addFormatFlag(cmd)

	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if len(paths) == 0 {
			return errors.New("name the old ini file or its folder: apctune migrate PATH")
		}
		// The two sides are read apart, since APC and a modern PHP make no valid target together.
		from, err := (&targetFlags{apc: flags.apc, vars: flags.vars}).target()
		if err != nil {
			return err
		}
		to, err := (&targetFlags{php: flags.php, apcu: flags.apcu}).target()
		if err != nil {
			return err
		}
		old, err := discover.One(paths, discover.Options{Given: migrate.OldTarget(from)})
		if err != nil {
			return err
		}
		for _, fault := range old.Faults {
			fmt.Fprintln(cmd.ErrOrStderr(), words.Safe(fmt.Sprintf("apctune: %s:%d: %s: %s", fault.Source.Path, fault.Line(), fault.Message, fault.Advice)))
		}
		result, err := migrate.Convert(old.Config, to)
		if err != nil {
			return fmt.Errorf("%s: %w", strings.Join(paths, ", "), err)
		}
		if *format == render.FormatText {
			// The text is an ini file, ready to be redirected into conf.d.
			_, err = fmt.Fprint(cmd.OutOrStdout(), result.INI())
			return err
		}
		return present(cmd, *format, result, page.Migrate)
	}
	return cmd
}
