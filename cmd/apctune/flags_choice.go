package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/present/render"
)

// choice is a flag that takes one of a few words.
type choice[T ~string] struct {
	value *T
	words []string
}

func (c choice[T]) String() string { return string(*c.value) }
func (c choice[T]) Type() string   { return "WORD" }

func (c choice[T]) Set(word string) error {
	if !slices.Contains(c.words, word) {
		return fmt.Errorf("use one of %s", strings.Join(c.words, ", "))
	}
	*c.value = T(word)
	return nil
}

// addChoiceFlag adds a flag whose help and shell completion list its words.
func addChoiceFlag[T ~string](cmd *cobra.Command, value *T, name, usage string, allowed ...T) {
	flag := choice[T]{value: value}
	for _, word := range allowed {
		flag.words = append(flag.words, string(word))
	}
	cmd.Flags().Var(flag, name, usage+": "+strings.Join(flag.words, ", "))
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(flag.words, cobra.ShellCompDirectiveNoFileComp)))
}

// commonFormats are offered by every command that prints a result.
var commonFormats = []render.Format{render.FormatText, render.FormatJSON, render.FormatMarkdown}

// addFormatFlag adds --format, with the common formats and any further ones.
func addFormatFlag(cmd *cobra.Command, further ...render.Format) *render.Format {
	format := render.FormatText
	addChoiceFlag(cmd, &format, "format", "output format", slices.Concat(commonFormats, further)...)
	return &format
}
