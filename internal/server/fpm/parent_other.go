//go:build !linux

package fpm

import "syscall"

// EndWithParent does nothing here: only Linux can tie a child's life to its parent's.
func EndWithParent() *syscall.SysProcAttr { return nil }
