package apply

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/server/process"
)

const (
	pollInterval = 50 * time.Millisecond
	// startTimeout allows for preloading a large application on a busy machine.
	startTimeout = 30 * time.Second
	// maxMisses is how often a master may be missing from the process list, which is not read in one instant.
	maxMisses = 5
	// settleTime is how long old values may still show: an idle master has no worker whose end marks the reload.
	settleTime = 2 * time.Second
)

// realFPM is the operator for this machine's masters.
type realFPM struct {
	journalDir string
	timeout    time.Duration // for a pool's answer
}

// awaitMaster finds a master, and waits for one that is in the middle of a reload.
func awaitMaster(ctx context.Context, identity host.Identity) (*host.Master, error) {
	deadline := time.Now().Add(startTimeout)
	for missed := 0; missed < maxMisses && time.Now().Before(deadline); {
		if master := host.FindAgain(identity); master != nil {
			return master, nil
		}
		if !host.IsStarting(identity) {
			missed++
		}
		if err := pause(ctx); err != nil {
			return nil, err
		}
	}
	return nil, errNotRunning
}

func pause(ctx context.Context) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(pollInterval):
		return nil
	}
}

func (f realFPM) reload(ctx context.Context, server Server, want []Setting) error {
	master, err := awaitMaster(ctx, server.Identity)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, startTimeout+f.timeout+graceOf(master))
	defer cancel()
	if err := master.Signal(reloadSignal); err != nil {
		return fmt.Errorf("cannot tell process %d to reload: %w", master.PID, err)
	}
	for waiting := true; waiting; waiting = slices.ContainsFunc(master.Workers(), (*process.Process).Alive) {
		if pause(ctx) != nil {
			return errors.New("PHP-FPM's old workers did not end")
		}
	}
	return f.confirm(ctx, server, want)
}

// graceOf gives how long a master lets running requests go on at a reload.
func graceOf(master *host.Master) time.Duration {
	text := master.GlobalSetting("process_control_timeout")
	if _, err := strconv.Atoi(text); err == nil {
		text += "s"
	}
	grace, _ := time.ParseDuration(strings.TrimSpace(text))
	return grace
}

// confirm reads the master until it answers with the settings.
func (f realFPM) confirm(ctx context.Context, server Server, want []Setting) error {
	var firstAnswer time.Time
	failure := errors.New("PHP-FPM does not answer after the reload")
	for ctx.Err() == nil {
		master, err := awaitMaster(ctx, server.Identity)
		if errors.Is(err, errNotRunning) {
			return fmt.Errorf("%w after the reload", err)
		}
		if err != nil {
			break
		}
		status, err := host.Reader{Master: master, Timeout: f.timeout}.Read(ctx)
		switch {
		case ctx.Err() != nil:
		case err != nil:
			failure = fmt.Errorf("PHP-FPM does not answer after the reload (%w)", err)
		case inForce(status, want) == nil:
			return nil
		case firstAnswer.IsZero():
			firstAnswer = time.Now()
		case time.Since(firstAnswer) > settleTime:
			return fmt.Errorf("after the reload %w: look for a -d option on PHP-FPM's command line", inForce(status, want))
		}
		_ = pause(ctx)
	}
	return failure
}

// inForce names the first setting that a reading does not show with the wanted value.
func inForce(status *live.Status, want []Setting) error {
	running := status.InPool()
	for _, setting := range want {
		wanted, err := running.With(setting.Name, setting.Value)
		if err != nil {
			return err
		}
		if !slices.ContainsFunc(status.Settings, func(s live.Setting) bool { return s.Name == setting.Name }) {
			return fmt.Errorf("PHP does not show %s", setting.Name)
		}
		if got := running.Text(setting.Name); got != wanted.Text(setting.Name) {
			return fmt.Errorf("%s is %s, not %s", setting.Name, got, setting.Value)
		}
	}
	return nil
}
