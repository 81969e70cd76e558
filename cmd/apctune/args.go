package main

import (
	"fmt"

	"github.com/spf13/cobra"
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
	return fmt.Errorf("%q needs a flag before it: see %s --help", args[0], cmd.CommandPath())
}

func oneArg(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("give one argument: %s %s", cmd.Parent().CommandPath(), cmd.Use)
	}
	return nil
}

// explainFlagError blames a misspelt command before the flags that it would have had.
func explainFlagError(cmd *cobra.Command, err error) error {
	if words := cmd.Flags().Args(); !cmd.HasParent() && len(words) > 0 {
		return noArgs(cmd, words)
	}
	return fmt.Errorf("%w: see %s --help", err, cmd.CommandPath())
}
