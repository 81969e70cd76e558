package main

import (
	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
)

// present prints a result as JSON, or else the page that is made of it.
func present[T any](cmd *cobra.Command, format render.Format, result T, page func(T) render.Document) error {
	if format == render.FormatJSON {
		return render.JSON(cmd.OutOrStdout(), result)
	}
	document := page(result)
	options := render.Options{Format: format, Color: wantsColor(), Verbose: verbose(cmd)}
	if format == render.FormatCSV {
		// CSV has no place for notes, and they must not be lost.
		for _, note := range document.Notes(options.Verbose) {
			cmd.PrintErrln("apctune: note:", words.Safe(note.Text))
		}
	}
	return document.Write(cmd.OutOrStdout(), options)
}

func verbose(cmd *cobra.Command) bool {
	on, err := cmd.Flags().GetBool("verbose")
	return err == nil && on
}
