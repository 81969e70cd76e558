//go:build !linux

package process

import (
	"errors"
	"io/fs"
	"net"
	"time"
)

// Supported says whether this system lists its processes in /proc.
const Supported = false

func onOwnThread(func() error) error { return errors.ErrUnsupported }

func (Files) enter() error { return errors.ErrUnsupported }

func limitPrivileges(uint64) error { return errors.ErrUnsupported }

func inNetworkOf(*Process, func() error) error { return errors.ErrUnsupported }

func peerUID(*net.UnixConn) (int, error) { return 0, errors.ErrUnsupported }

// Owner gives the user and the group that own a file. They are not known on this system.
func Owner(fs.FileInfo) (uid, gid int) { return -1, -1 }

// Changed gives the time of the last change to a file.
func Changed(info fs.FileInfo) time.Time { return info.ModTime() }

// MappedFiles lists the program's libraries and extensions. They are not known on this system.
func (p *Process) MappedFiles() []string { return nil }

// SharedBytes gives the size of the shared memory that the process has mapped. It is not known on this system.
func (p *Process) SharedBytes() int64 { return 0 }
