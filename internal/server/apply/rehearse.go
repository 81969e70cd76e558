package apply

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/server/process"
)

const stopTimeout = 5 * time.Second

func (f realFPM) rehearse(ctx context.Context, server Server, files []File, before bool, want []Setting) error {
	master, err := awaitMaster(ctx, server.Identity)
	if err != nil {
		return err
	}
	config, problems := master.Load(server.Startup, directives.Target{PHP: master.PHP})
	if len(problems) > 0 {
		return problems[0]
	}
	stage, err := newStage(master, WithContents(config, files, before), f.journalDir)
	if err != nil {
		return fmt.Errorf("cannot try the settings: %w", err)
	}
	defer stage.remove()
	ctx, cancel := context.WithTimeout(ctx, startTimeout+f.timeout)
	defer cancel()
	// A value that a pool's own line gives is not on the private master. The reload confirms it.
	want = slices.DeleteFunc(slices.Clone(want), func(s Setting) bool { return setByPool(config, s.Name) })
	return master.WithinPrivileges(func() error { return stage.try(ctx, want) })
}

func (s *stage) try(ctx context.Context, want []Setting) error {
	status, err := s.serve(ctx)
	if err != nil {
		return fmt.Errorf("PHP does not start with these settings (%w)", err)
	}
	if err := inForce(status, want); err != nil {
		return fmt.Errorf("with these files %w", err)
	}
	if err := s.testPools(ctx); err != nil {
		return fmt.Errorf("a reload might stop PHP-FPM, since %s does not pass its test (%w)", s.master.ConfigPath, err)
	}
	return nil
}

func setByPool(config *directives.Config, name string) bool {
	return slices.ContainsFunc(config.Pools(), func(pool *directives.View) bool { return pool.Winner(name) != config.Global.Winner(name) })
}

// testPools has FPM check the real pool files. A reload reads them too, and stops for good at a mistake in them.
func (s *stage) testPools(ctx context.Context) error {
	cmd := s.command(ctx, s.path(testConfig), "--test")
	if s.master.Prefix != "" {
		cmd.Args = append(cmd.Args, "--prefix", s.master.Prefix)
	}
	output, err := cmd.CombinedOutput()
	if err != nil {
		return failure(output, err)
	}
	return nil
}

// serve starts the private master, takes one reading and stops it.
func (s *stage) serve(ctx context.Context) (*live.Status, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var output bytes.Buffer
	cmd := s.command(ctx, s.path(privateConfig), "--nodaemonize")
	cmd.Stdout, cmd.Stderr = &output, &output
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	ended := make(chan error, 1)
	go func() {
		ended <- cmd.Wait()
		stop()
	}()
	status, err := s.read(ctx)
	stop()
	exitErr := <-ended
	if _, crashed := errors.AsType[*exec.ExitError](exitErr); err != nil && crashed {
		return nil, failure(output.Bytes(), exitErr)
	}
	return status, err
}

func (s *stage) read(ctx context.Context) (*live.Status, error) {
	socket := s.path(privateSocket)
	dial := func(ctx context.Context, network, address string) (conn net.Conn, err error) {
		// The socket's folder belongs to the master's user, who could put a link there.
		err = process.Files{Account: s.account}.Do(func(string) error {
			conn, err = new(net.Dialer).DialContext(ctx, network, address)
			return err
		})
		return conn, err
	}
	for {
		if conn, err := dial(ctx, "unix", socket); err == nil {
			_ = conn.Close()
			break
		}
		if err := pause(ctx); err != nil {
			return nil, errors.New("it did not become ready")
		}
	}
	reader := &live.Reader{Client: fastcgi.Client{Address: fastcgi.Unix(socket), Timeout: startTimeout, Dial: dial}}
	return reader.Read(ctx)
}

var (
	logTime   = regexp.MustCompile(`^(\[[^\]]*\] |\w{3} \w{3} [ \d]\d [\d:]{8} \d{4} \(\d+\): )`)
	complaint = regexp.MustCompile(`(?i)fatal|error|alert`)
)

// failure gives the first complaint in a program's output, or else how it ended.
func failure(output []byte, exit error) error {
	for line := range strings.Lines(string(output)) {
		if complaint.MatchString(line) {
			return fmt.Errorf("%.300s", logTime.ReplaceAllString(strings.TrimSpace(line), ""))
		}
	}
	return exit
}
