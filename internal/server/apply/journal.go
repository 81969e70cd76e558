package apply

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/apctune/apctune/internal/server/process"
)

// DirVariable names another folder for the journal and the backups.
const DirVariable = "APCTUNE_STATE_DIR"

// DefaultDir gives the folder of the journal.
func DefaultDir() string {
	home, _ := os.UserHomeDir()
	switch {
	case os.Getenv(DirVariable) != "":
		return os.Getenv(DirVariable)
	case os.Geteuid() == 0:
		return "/var/lib/apctune"
	}
	return filepath.Join(cmp.Or(os.Getenv("XDG_STATE_HOME"), filepath.Join(home, ".local", "state")), "apctune")
}

// Journal is the record of changes, held by one run at a time.
type Journal struct {
	// Step is told of each step before it is taken.
	Step func(text string)

	dir, run string
	lock     *os.File
	operator operator
}

// Open takes the journal's lock, which the kernel frees when the process ends in any way. Timeout is how long a pool
// may take to answer.
func Open(dir string, timeout time.Duration) (*Journal, error) {
	dir, err := filepath.Abs(dir)
	if err == nil {
		err = os.MkdirAll(dir, 0o700)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot keep backups in %s (%w): name another folder in %s", dir, process.Cause(err), DirVariable)
	}
	// Whoever can write the journal decides what --undo writes, and where.
	if !process.IsPrivate(dir) {
		return nil, fmt.Errorf("another user can change %s, so it cannot hold backups: name a folder of your own in %s", dir, DirVariable)
	}
	lock, err := os.OpenFile(filepath.Join(dir, "lock"), os.O_RDWR|os.O_CREATE, 0o600)
	if err != nil {
		return nil, fmt.Errorf("cannot lock the journal: %w", err)
	}
	if err := lockFile(lock); err != nil {
		_ = lock.Close()
		return nil, fmt.Errorf("another apctune is changing settings (%s is locked): wait until it has ended", lock.Name())
	}
	run := time.Now().UTC().Format(time.RFC3339Nano)
	return &Journal{Step: func(string) {}, dir: dir, run: run, lock: lock, operator: realFPM{dir, timeout}}, nil
}

// Close frees the lock.
func (j *Journal) Close() { _ = j.lock.Close() }
