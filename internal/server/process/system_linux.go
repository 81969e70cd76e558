package process

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"runtime"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// Supported says whether this system lists its processes in /proc.
const Supported = true

// onOwnThread runs work on a thread that ends with it. Linux keeps the root folder, the namespaces and the ids for
// file access for each thread, so work may change them without touching the rest of the program.
func onOwnThread(work func() error) error {
	done := make(chan error, 1)
	go func() {
		runtime.LockOSThread()
		if unix.Gettid() == unix.Getpid() {
			// The first thread cannot end, and /proc/self describes it. Holding it sends the work to another.
			defer runtime.UnlockOSThread()
			done <- onOwnThread(work)
			return
		}
		done <- work()
	}()
	return <-done
}

// enter gives the calling thread the view's root folder and rights.
func (f Files) enter() error {
	if f.Root != "" {
		if err := unix.Unshare(unix.CLONE_FS); err != nil {
			return fmt.Errorf("cannot enter %s: %w", f.Root, err)
		}
		if err := errors.Join(unix.Chroot(f.Root), unix.Chdir("/")); err != nil {
			return fmt.Errorf("cannot enter %s: %w", f.Root, err)
		}
	}
	if f.Account.UID == 0 {
		return nil
	}
	err := errors.Join(unix.Setgroups(f.Account.Groups), unix.Setfsgid(f.Account.GID), unix.Setfsuid(f.Account.UID))
	// setfsuid reports no failure, but a second call tells what is in force.
	inForce, _ := unix.SetfsuidRetUid(f.Account.UID)
	if err != nil || inForce != f.Account.UID {
		return fmt.Errorf("cannot take the rights of user %d: %w", f.Account.UID, fs.ErrPermission)
	}
	return nil
}

// limitPrivileges bounds the capabilities of the programs that the calling thread starts.
func limitPrivileges(allowed uint64) error {
	for capability := range uintptr(64) {
		held, _ := unix.PrctlRetInt(unix.PR_CAPBSET_READ, capability, 0, 0, 0)
		if os.Geteuid() != 0 || held != 1 || allowed&(1<<capability) != 0 {
			continue
		}
		if err := unix.Prctl(unix.PR_CAPBSET_DROP, capability, 0, 0, 0); err != nil {
			return err
		}
	}
	return unix.Prctl(unix.PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)
}

// inNetworkOf runs work in the network namespace of a process.
func inNetworkOf(p *Process, work func() error) error {
	return onOwnThread(func() error {
		namespace, err := os.Open(p.path("ns", "net"))
		if err != nil {
			return err
		}
		defer func() { _ = namespace.Close() }()
		if err := unix.Setns(int(namespace.Fd()), unix.CLONE_NEWNET); err != nil {
			return fmt.Errorf("cannot enter the container's network: %w", err)
		}
		return work()
	})
}

// peerUID gives the user who made the other end of a Unix socket listen.
func peerUID(conn *net.UnixConn) (int, error) {
	raw, err := conn.SyscallConn()
	if err != nil {
		return 0, err
	}
	var peer *unix.Ucred
	var peerErr error
	err = raw.Control(func(fd uintptr) { peer, peerErr = unix.GetsockoptUcred(int(fd), unix.SOL_SOCKET, unix.SO_PEERCRED) })
	if err != nil || peerErr != nil {
		return 0, errors.Join(err, peerErr)
	}
	return int(peer.Uid), nil
}

// Owner gives the user and the group that own a file.
func Owner(info fs.FileInfo) (uid, gid int) {
	stat := info.Sys().(*syscall.Stat_t)
	return int(stat.Uid), int(stat.Gid)
}

// Changed gives the time of the last change to a file. Unlike the modification time, no copy or archive keeps it.
func Changed(info fs.FileInfo) time.Time { return time.Unix(info.Sys().(*syscall.Stat_t).Ctim.Unix()) }

// MappedFiles lists the program's libraries and extensions, in the order of their addresses.
func (p *Process) MappedFiles() []string {
	maps, _ := p.proc.ProcMaps()
	var paths []string
	for _, mapping := range maps {
		if mapping.Perms.Execute && mapping.Inode != 0 {
			paths = append(paths, withoutDeleted(mapping.Pathname))
		}
	}
	return paths
}

// SharedBytes gives the size of the shared memory that the process has mapped, touched or not. It is 0 if unknown.
func (p *Process) SharedBytes() int64 {
	maps, _ := p.proc.ProcMaps()
	var sum int64
	for _, mapping := range maps {
		// Shared memory has no name in the file system, which the kernel shows as a deleted file.
		if mapping.Perms.Shared && mapping.Pathname != withoutDeleted(mapping.Pathname) {
			sum += int64(mapping.EndAddr - mapping.StartAddr)
		}
	}
	return sum
}
