package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/present/progress"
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

It compares each answer with the status in the log, and says what share of the requests it could
not reach. Pages behind a login need --cookie or --header. Neither is written to the trace.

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
	flags.Var((*repeated)(&sample.Cookies), "cookie", "send the cookie `NAME=VALUE`, to reach pages behind a login; @FILE reads it from a file; repeats")
	flags.Var((*repeated)(&sample.Headers), "header", "send the `HEADER` 'Name: value'; @FILE reads one from each line of a file; repeats")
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
		if err := errors.Join(output.check(), readFromFiles("--cookie", &sample.Cookies), readFromFiles("--header", &sample.Headers)); err != nil {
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
		recording, err := sample.Record(cmd.Context())
		if err != nil {
			return err
		}
		return output.write(recording.Workload, &recording.Reach)
	}
	cmd.AddCommand(recordSetupCommand(), recordMergeCommand())
	return tidiesUp(cmd)
}

// readFromFiles replaces each @FILE with that file's lines, which keeps a secret out of the list of processes.
func readFromFiles(flag string, values *[]string) error {
	const maxBytes = 64 << 10
	var all []string
	for _, value := range *values {
		path, isFile := strings.CutPrefix(value, "@")
		if !isFile {
			all = append(all, value)
			continue
		}
		file, err := os.Open(path)
		if err != nil {
			return fmt.Errorf("%s: %w", flag, err)
		}
		text, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
		_ = file.Close()
		if err != nil {
			return fmt.Errorf("%s: %w", flag, err)
		}
		lines := strings.FieldsFunc(strings.TrimSpace(string(text)), func(r rune) bool { return r == '\n' || r == '\r' })
		if len(lines) == 0 || len(text) > maxBytes {
			return fmt.Errorf("%s: %s is empty or larger than 64 KB: it must hold one value on each line", flag, path)
		}
		all = append(all, lines...)
	}
	*values = all
	return nil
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
		if err != nil {
			return err
		}
		if err := setup.Write(dir); err != nil {
			return err
		}
		files := page.RecorderFiles{Folder: dir, Recorder: filepath.Join(dir, record.RecorderFile), Wrapper: filepath.Join(dir, record.WrapperFile)}
		return present(cmd, *format, files, page.RecordSetup)
	}
	return cmd
}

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
		return output.write(work, nil)
	}
	return tidiesUp(cmd)
}
