//go:build unix

package source

import (
	"errors"
	"syscall"
)

// descriptor is an open file. It spares the system calls with which os.Open tries to make each file pollable, which
// are half of the cost of searching a small one.
type descriptor int

func openForSearch(path string) (descriptor, error) {
	for {
		fd, err := syscall.Open(path, syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
		if !errors.Is(err, syscall.EINTR) {
			return descriptor(fd), err
		}
	}
}

func (d descriptor) Read(buffer []byte) (int, error) {
	for {
		n, err := syscall.Read(int(d), buffer)
		if !errors.Is(err, syscall.EINTR) {
			return max(n, 0), err
		}
	}
}

func (d descriptor) Close() error { return syscall.Close(int(d)) }
