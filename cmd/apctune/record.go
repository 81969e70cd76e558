package main

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/present/progress"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/server/record"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/internal/words"
)

func init() { commands = append(commands, recordCommand) }

func recordCommand() *cobra.Command {
	var sample record.Sample
	var logs load.Inputs
	cmd := &cobra.Command{
		Use:   "record --docroot DIR [--log FILE] [URL...]",
		Short: "Measure an application, and write a trace for simulate and tune",
		Long: `Starts a private php-fpm on a Unix socket, asks it for the given URLs and for a sample of each
kind of URL in the log, and writes what they load as a trace. It sends GET requests only, but it
runs the application's code: give it a staging copy.

To record on a running server instead, see "record setup" and "record merge".`,
		Example: `  apctune record --docroot /srv/staging --log access.log --output trace.jsonl
  apctune record --docroot /srv/staging --host https://example.org / /about/ > trace.jsonl`,
		Args: cobra.ArbitraryArgs,
	}
	flags := cmd.Flags()
	flags.StringVar(&sample.Docroot, "docroot", "", "the document root `DIR` of a staging copy")
	flags.Var((*repeated)(&logs.Logs), "log", "access log `FILE` to take the URLs and the requests from; repeats")
	flags.StringVar(&logs.LogFormat, "log-format", "", "the log's Apache or nginx format `STRING`, if it is not recognised")
	flags.StringVar(&sample.Host, "host", "", "the `NAME` that the application expects, with https:// if it needs that (default localhost)")
	flags.IntVar(&sample.MaxURLs, "max-urls", 2000, "ask for at most `N` of the log's URLs")
	cobra.CheckErr(cmd.MarkFlagDirname("docroot"))
	addEngineFlags(cmd, &sample.Engine)
	output := addTraceOutputFlags(cmd)

	cmd.RunE = func(cmd *cobra.Command, urls []string) error {
		switch {
		case sample.Docroot == "" || len(urls)+len(logs.Logs) == 0:
			return errors.New("record needs --docroot, and --log or some URLs: see apctune record --help")
		case sample.MaxURLs < 1:
			return fmt.Errorf("--max-urls %d: give 1 or more", sample.MaxURLs)
		}
		if err := output.check(); err != nil {
			return err
		}
		stderr := cmd.ErrOrStderr()
		fmt.Fprintf(stderr, "This runs the code in %s, which may change its files and database. It should be a staging copy.\n", words.Safe(sample.Docroot))
		if len(logs.Logs) > 0 {
			logs.KeepVisits, logs.Stdin, logs.Progress = true, cmd.InOrStdin(), progress.Bar(stderr, "Reading")
			logged, err := load.Describe(cmd.Context(), logs)
			if err != nil {
				return err
			}
			sample.Log = logged.Log
		}
		sample.URLs, sample.Progress = urls, progress.Bar(stderr, "Recording")
		work, err := sample.Record(cmd.Context())
		if err != nil {
			return err
		}
		return output.write(work)
	}
	cmd.AddCommand(recordSetupCommand(), recordMergeCommand())
	return tidiesUp(cmd)
}

func addEngineFlags(cmd *cobra.Command, engine *record.Engine) {
	cmd.Flags().StringVar(&engine.Program, "php-fpm", "", "the php-fpm `PROGRAM` to measure with (default: the newest installed)")
	cmd.Flags().StringVar(&engine.User, "user", "", "when run as root, the `USER` to run PHP as")
}

func recordSetupCommand() *cobra.Command {
	var setup record.Setup
	cmd := &cobra.Command{
		Use:   "setup DIR",
		Short: "Write a recorder and an APCu wrapper for a staging or production server",
		Example: `  apctune record setup /var/lib/apctune --sample 20
  apctune record setup /var/lib/apctune-shop --apcu-namespace 'Symfony\Component\Cache\Adapter'`,
		Args: oneArg,
	}
	cmd.Flags().IntVar(&setup.OneIn, "sample", 100, "record one request in `N`")
	cmd.Flags().Var((*repeated)(&setup.Namespaces), "apcu-namespace", "also wrap the apcu_* calls that code in this PHP `NAMESPACE` makes; repeats")
	format := addFormatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		dir, err := filepath.Abs(args[0])
		if err == nil {
			err = setup.Write(dir)
		}
		if err != nil {
			return err
		}
		recorder, wrapper := filepath.Join(dir, record.RecorderFile), filepath.Join(dir, record.WrapperFile)
		if *format == render.FormatJSON {
			return render.JSON(cmd.OutOrStdout(), map[string]string{"recorder": recorder, "apcu_wrapper": wrapper})
		}
		fmt.Fprintf(cmd.OutOrStdout(), setupSteps, words.Safe(recorder), words.Safe(wrapper), words.Safe(dir))
		return nil
	}
	return cmd
}

const setupSteps = `1. To record scripts, set auto_prepend_file to this file, and reload PHP-FPM:
     %s
   To record APCu, require this file, and call APCu through it as its first lines show:
     %s
2. Let the site run through its usual work.
3. Make the trace:
     apctune record merge %s --output trace.jsonl
4. Undo step 1 before you delete the folder: PHP fails on a missing auto_prepend_file.
`

func recordMergeCommand() *cobra.Command {
	var engine record.Engine
	cmd := &cobra.Command{
		Use:   "merge DIR",
		Short: "Make a trace of what the recorder and the APCu wrapper wrote",
		Long: `Makes a trace of what the workers wrote below DIR. If the scripts and a php-fpm of the same PHP are
on this machine, it compiles them on a private one, without running them, to measure each file.`,
		Example: `  apctune record merge /var/lib/apctune --output trace.jsonl`,
		Args:    oneArg,
	}
	addEngineFlags(cmd, &engine)
	output := addTraceOutputFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := output.check(); err != nil {
			return err
		}
		work, err := record.Merge(cmd.Context(), args[0], engine)
		if err != nil {
			return err
		}
		return output.write(work)
	}
	return tidiesUp(cmd)
}
