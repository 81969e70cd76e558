// Package fpm starts and stops a private PHP-FPM on a Unix socket. It changes nothing outside its own temporary folder.
package fpm

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/apctune/apctune/internal/server/fastcgi"
)

const (
	socketName = "fpm.sock"
	logName    = "fpm.log"
	readyLine  = "ready to handle connections"

	startTimeout = time.Minute // preloading a large application counts as starting
	stopTimeout  = 10 * time.Second

	// maxTempDirBytes keeps the socket's path within the 104 bytes that every Unix allows.
	maxTempDirBytes = 64
)

// Server is a running PHP-FPM.
type Server struct {
	Address fastcgi.Address

	dir    string
	cmd    *exec.Cmd
	exited chan struct{}
}

// Start returns once the server takes requests. If it does not start, the error holds what it logged.
func Start(ctx context.Context, config Config) (*Server, error) {
	parent := os.TempDir()
	if len(parent) > maxTempDirBytes || !filepath.IsAbs(parent) {
		parent = "/tmp"
	}
	dir, err := os.MkdirTemp(parent, "apctune-fpm-")
	if err != nil {
		return nil, fmt.Errorf("cannot start php-fpm: %w", err)
	}
	server := &Server{Address: fastcgi.Unix(filepath.Join(dir, socketName)), dir: dir, exited: make(chan struct{})}
	err = server.launch(config)
	if err == nil {
		err = server.awaitReady(ctx)
	}
	if err != nil {
		server.Stop()
		return nil, fmt.Errorf("cannot start %s: %w", config.Program, err)
	}
	return server, nil
}

func (s *Server) launch(config Config) error {
	cmd, err := config.command(s.dir)
	if err != nil {
		return err
	}
	log, err := os.OpenFile(filepath.Join(s.dir, logName), os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	defer func() { _ = log.Close() }()
	cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = log, log, EndWithParent()
	if err := cmd.Start(); err != nil {
		return err
	}
	s.cmd = cmd
	go func() {
		_ = cmd.Wait()
		close(s.exited)
	}()
	return nil
}

func (s *Server) awaitReady(ctx context.Context) error {
	deadline := time.After(startTimeout)
	for !strings.Contains(s.Log(), readyLine) {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-s.exited:
			return fmt.Errorf("%s: %.500s", s.cmd.ProcessState, strings.Join(strings.Fields(s.Log()), " "))
		case <-deadline:
			return fmt.Errorf("not ready after %s", startTimeout)
		case <-time.After(5 * time.Millisecond):
		}
	}
	return nil
}

// Log is what the server and its workers have logged so far.
func (s *Server) Log() string {
	text, _ := os.ReadFile(filepath.Join(s.dir, logName))
	return string(text)
}

// Stop ends the server and its workers, and removes its folder. It may be called again.
func (s *Server) Stop() {
	if s.cmd != nil {
		_ = s.cmd.Process.Signal(syscall.SIGTERM)
		select {
		case <-s.exited:
		case <-time.After(stopTimeout):
			_ = s.cmd.Process.Kill()
			<-s.exited
		}
	}
	_ = os.RemoveAll(s.dir)
}
