//go:build !linux

package apply

import (
	"errors"
	"os"
	"syscall"

	"github.com/apctune/apctune/internal/server/process"
)

// No master is found on this system, so none is reloaded.
var reloadSignal os.Signal

func lockFile(*os.File) error { return errors.ErrUnsupported }

func runAs(process.Account) *syscall.SysProcAttr { return nil }
