package main

import (
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/advise/neighbours"
)

const mostWorkers = 10_000

// workerCount is a flag for a number of PHP workers.
type workerCount int

func addWorkersFlag(cmd *cobra.Command, usage string) *workerCount {
	workers := workerCount(neighbours.DefaultWorkers)
	cmd.Flags().Var(&workers, "workers", usage)
	return &workers
}

func (w *workerCount) Type() string   { return "N" }
func (w *workerCount) String() string { return strconv.Itoa(int(*w)) }

func (w *workerCount) Set(text string) error {
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 || n > mostWorkers {
		return fmt.Errorf("write a whole number from 1 to %d", mostWorkers)
	}
	*w = workerCount(n)
	return nil
}
