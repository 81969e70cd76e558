package main

import (
	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/neighbours"
	"github.com/apctune/apctune/internal/render"
)

// writeReport prints the forecast of a neighbouring cache.
func writeReport(cmd *cobra.Command, format render.Format, result interface{ Report() neighbours.Report }) error {
	if format == render.FormatJSON {
		return render.JSON(cmd.OutOrStdout(), result)
	}
	return result.Report().Write(cmd.OutOrStdout(), format)
}
