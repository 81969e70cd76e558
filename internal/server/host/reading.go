package host

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/live"
)

// All pools of a master share its caches, so another is asked when one fails. These limits keep that short.
const (
	maxPoolsAsked = 20
	maxTimeouts   = 2
)

// Reader takes readings of a master through whichever of its pools answers. It is a live.Source.
type Reader struct {
	Master  *Master
	Lists   bool          // also list the cached scripts and entries
	Timeout time.Duration // for each pool; zero for the usual
}

// Read takes one reading. Its error is a Problem, unless the context has ended.
func (r Reader) Read(ctx context.Context) (*live.Status, error) {
	status, _, err := r.ReadPool(ctx)
	return status, err
}

// ReadPool is Read that also gives the way to the pool that answered, for further readings.
func (r Reader) ReadPool(ctx context.Context) (*live.Status, *live.Reader, error) {
	pools, err := r.Master.poolsToAsk()
	if err != nil {
		return nil, nil, err
	}
	var partial *live.Status
	var partialReader *live.Reader
	var firstErr error
	timeouts := 0
	for _, pool := range pools[:min(len(pools), maxPoolsAsked)] {
		var status *live.Status
		reader, err := r.readerFor(pool)
		if err == nil {
			status, err = reader.Read(ctx)
		}
		switch {
		case ctx.Err() != nil:
			return nil, nil, ctx.Err()
		case err == nil && status.Denied() == "" && !turnsOPcacheOff(status):
			return status, reader, nil
		case err == nil && (partial == nil || partial.Denied() != "" && status.Denied() == ""):
			partial, partialReader = status, reader
		case err != nil && firstErr == nil:
			firstErr = fmt.Errorf("pool %s at %w", pool.Name, err)
		}
		if errors.Is(err, fastcgi.ErrTimeout) {
			timeouts++
		}
		if timeouts == maxTimeouts {
			break
		}
	}
	switch {
	case partial != nil:
		return partial, partialReader, nil
	case r.Master.hasEnded():
		return nil, nil, Problem{fmt.Sprintf("process %d ended or reloaded during the check", r.Master.PID), "run apctune check again"}
	case timeouts > 0:
		return nil, nil, Problem{firstErr.Error(), "try again, or wait longer with --timeout 60s"}
	}
	return nil, nil, Problem{Message: firstErr.Error()}
}

// turnsOPcacheOff reports whether the pool that answered does without its master's OPcache, as one for development may.
// Such a pool does not speak for the others.
func turnsOPcacheOff(status *live.Status) bool {
	const enable = "opcache.enable"
	return status.Started().Bool(enable) && !status.InPool().Bool(enable)
}

// hasEnded waits a moment, since a master that is told to stop ends its workers first.
func (m *Master) hasEnded() bool {
	const patience, interval = 300 * time.Millisecond, 20 * time.Millisecond
	for waited := time.Duration(0); m.Alive(); waited += interval {
		if waited >= patience {
			return false
		}
		time.Sleep(interval)
	}
	return true
}

func (r Reader) readerFor(pool *Pool) (*live.Reader, error) {
	m := r.Master
	address, err := fastcgi.ParseAddress(pool.Socket.String())
	if err != nil {
		return nil, err
	}
	dial, err := m.Dialer(pool.Socket)
	if err != nil {
		return nil, err
	}
	reader := &live.Reader{
		Client: fastcgi.Client{Address: address, Timeout: r.Timeout, Dial: dial},
		Lists:  r.Lists, Root: m.Files.Root, Folders: m.probeFolders(pool),
	}
	if chroot := pool.key("chroot"); chroot != "" {
		if !m.mayHoldProbe(chroot) {
			return nil, fmt.Errorf("%s: its chroot cannot safely hold the probe: place one by hand, and give --fcgi and --probe", address)
		}
		reader.Root += m.Files.Real(chroot)
		reader.Folders = append(reader.Folders, "/")
	}
	return reader, nil
}
