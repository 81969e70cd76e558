package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/neighbours"
	"github.com/apctune/apctune/internal/render"
)

// document is a result that is its own JSON, and can print itself in the other formats.
type document interface {
	Write(w io.Writer, format render.Format) error
}

// forecastDocument has notes, for which CSV has no place.
type forecastDocument interface {
	document
	Caveats() []string
}

func writeResult(cmd *cobra.Command, format render.Format, result document) error {
	if format == render.FormatJSON {
		return render.JSON(cmd.OutOrStdout(), result)
	}
	return result.Write(cmd.OutOrStdout(), format)
}

func writeForecast(cmd *cobra.Command, format render.Format, result forecastDocument) error {
	if format == render.FormatCSV {
		for _, note := range result.Caveats() {
			cmd.PrintErrln("apctune: note:", render.Safe(note))
		}
	}
	return writeResult(cmd, format, result)
}

// writeReport prints the forecast of a neighbouring cache.
func writeReport(cmd *cobra.Command, format render.Format, result interface{ Report() neighbours.Report }) error {
	if format == render.FormatJSON {
		return render.JSON(cmd.OutOrStdout(), result)
	}
	return writeForecast(cmd, format, result.Report())
}
