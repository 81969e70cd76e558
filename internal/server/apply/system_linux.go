package apply

import (
	"os"
	"syscall"

	"github.com/apctune/apctune/internal/server/process"
)

// reloadSignal makes PHP-FPM start again in place, keeping its sockets.
var reloadSignal os.Signal = syscall.SIGUSR2

func lockFile(file *os.File) error {
	return syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
}

// runAs gives a program an account's rights, keeps it from our terminal, and ends it when we end.
func runAs(account process.Account) *syscall.SysProcAttr {
	attributes := &syscall.SysProcAttr{Setsid: true, Pdeathsig: syscall.SIGTERM}
	if os.Geteuid() != 0 {
		return attributes
	}
	attributes.Credential = &syscall.Credential{Uid: uint32(account.UID), Gid: uint32(account.GID)}
	for _, group := range account.Groups {
		attributes.Credential.Groups = append(attributes.Credential.Groups, uint32(group))
	}
	return attributes
}
