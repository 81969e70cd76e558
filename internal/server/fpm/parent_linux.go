package fpm

import "syscall"

// EndWithParent has the kernel stop a child process if this one is killed.
func EndWithParent() *syscall.SysProcAttr { return &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM} }
