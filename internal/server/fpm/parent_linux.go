package fpm

import "syscall"

// EndWithParent has the kernel stop a child process if this one is killed.
// The child gets a process group of its own, so that a closing terminal cannot end it before its workers.
func EndWithParent() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM, Setpgid: true}
}
