package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/render"
)

// document is a result that is its own JSON, and can print itself in the other formats.
type document interface {
	Write(w io.Writer, format render.Format) error
}

func writeResult(cmd *cobra.Command, format render.Format, result document) error {
	if format == render.FormatJSON {
		return render.JSON(cmd.OutOrStdout(), result)
	}
	return result.Write(cmd.OutOrStdout(), format)
}
