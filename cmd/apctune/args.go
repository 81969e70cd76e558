package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/traffic/load"
)

// noArgs takes a stray word for a misspelt command, or else for a value that lacks its flag.
func noArgs(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	cmd.SuggestionsMinimumDistance = 2
	if meant := cmd.SuggestionsFor(args[0]); len(meant) > 0 {
		return fmt.Errorf("unknown command %q: did you mean %s %s?", args[0], cmd.CommandPath(), meant[0])
	}
	if !cmd.HasParent() {
		return fmt.Errorf("unknown command %q: see %s --help", args[0], cmd.CommandPath())
	}
	if flag := likelyFlag(cmd, args[0]); flag != "" {
		return fmt.Errorf("%q needs a flag before it: did you mean --%s %s?", args[0], flag, args[0])
	}
	return fmt.Errorf("%q needs a flag before it: see %s --help", args[0], cmd.CommandPath())
}

// likelyFlag guesses from a path's name which of the command's flags was left out.
func likelyFlag(cmd *cobra.Command, path string) string {
	name := filepath.Base(path)
	var flag string
	switch {
	case strings.Contains(name, ".jsonl"):
		flag = "trace"
	case strings.Contains(name, "log"):
		flag = "log"
	case strings.HasSuffix(name, ".ini"):
		flag = "ini"
	}
	if cmd.Flags().Lookup(flag) == nil {
		return ""
	}
	return flag
}

// repeatLogFlag puts --log before each further file that the shell made of an unquoted --log access.log*.
func repeatLogFlag(ctx context.Context, root *cobra.Command, args []string) []string {
	if !slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(arg, "--log") }) {
		return args
	}
	cmd, _, err := root.Find(args)
	if err != nil || cmd.Flags().Lookup("log") == nil {
		return args
	}
	takesPaths := cmd.ValidateArgs([]string{"path"}) == nil
	var repeated []string
	afterLog := false
	for i, arg := range args {
		switch {
		case arg == "--":
			return append(repeated, args[i:]...)
		case strings.HasPrefix(arg, "--log=") || i > 0 && args[i-1] == "--log":
			afterLog = true
		case afterLog && isFurtherLog(ctx, arg, takesPaths):
			repeated = append(repeated, "--log")
		default:
			afterLog = false
		}
		repeated = append(repeated, arg)
	}
	return repeated
}

// isFurtherLog looks into the file where the word could also be the command's own argument, as in lint --log a.log php.ini.
func isFurtherLog(ctx context.Context, path string, takesPaths bool) bool {
	info, err := os.Stat(path)
	switch {
	case err != nil || strings.HasPrefix(path, "-"):
		return false
	case !takesPaths:
		return true
	case !info.Mode().IsRegular():
		return false
	}
	namedAsLog := regexp.MustCompile(`[._]log([-.]\d[-\d]*)?(\.gz|\.zst|\.bz2)?$`).MatchString(path)
	return namedAsLog || load.IsLog(ctx, path)
}

func oneArg(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("give one argument: %s %s", cmd.Parent().CommandPath(), cmd.Use)
	}
	return nil
}

// explainFlagError blames a misspelt command before the flags that it would have had.
func explainFlagError(cmd *cobra.Command, err error) error {
	words := cmd.Flags().Args()
	if !cmd.HasParent() && len(words) > 0 {
		return noArgs(cmd, words)
	}
	return fmt.Errorf("%w: see %s --help", err, cmd.CommandPath())
}
