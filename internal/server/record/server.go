package record

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/apctune/apctune/internal/server/fastcgi"
	"github.com/apctune/apctune/internal/server/fpm"
	"github.com/apctune/apctune/internal/server/live"
)

const (
	compileFile   = "compile.php"
	keyLogFile    = "opcache.log"
	blacklistFile = "blacklist.txt"

	// pageTimeout leaves time for an application that builds its caches on the first request.
	pageTimeout = 2 * time.Minute
	// endSlowPages frees the worker before that, so that one page cannot end a recording.
	endSlowPages = "request_terminate_timeout = 90s"
)

// ampleSettings undo whatever in the machine's php.ini could keep a script out of the cache or hide it from the probe.
const ampleSettings = `
open_basedir=
auto_prepend_file=
opcache.enable=1
opcache.memory_consumption=1024
opcache.interned_strings_buffer=128
opcache.max_accelerated_files=130000
opcache.validate_timestamps=1
opcache.revalidate_freq=0
opcache.revalidate_path=0
opcache.use_cwd=1
opcache.file_update_protection=0
opcache.max_file_size=0
opcache.file_cache=
opcache.file_cache_only=0
opcache.preload=
opcache.restrict_api=
opcache.jit=disable
opcache.jit_buffer_size=0
opcache.blacklist_filename="${APCTUNE_RECORD_DIR}/` + blacklistFile + `"
apc.shm_size=256M
`

// Engine says how to run the private PHP-FPM.
type Engine struct {
	Program string // found on the machine if empty
	User    string // of the worker; only root can choose
}

// server is a private PHP-FPM with one worker, so that every change in its cache is due to the last request.
type server struct {
	*fpm.Server
	dir    string
	client fastcgi.Client
	reader live.Reader
}

func (e Engine) start(ctx context.Context, settings string) (*server, error) {
	if e.Program == "" {
		program, err := fpm.Find()
		if err != nil {
			return nil, fmt.Errorf("%w: install it, or name it with --php-fpm", err)
		}
		e.Program = program
	}
	dir, err := writeHelpers()
	if err != nil {
		_ = os.RemoveAll(dir)
		return nil, err
	}
	config := fpm.Config{Program: e.Program, User: e.User, INI: ampleSettings + settings, Pool: endSlowPages, Env: []string{"APCTUNE_RECORD_DIR=" + dir}}
	started, err := fpm.Start(ctx, config)
	if err != nil {
		_ = os.RemoveAll(dir)
		return nil, err
	}
	client := fastcgi.Client{Address: started.Address, Timeout: pageTimeout}
	return &server{Server: started, dir: dir, client: client, reader: live.Reader{Client: client, Lists: true}}, nil
}

// writeHelpers makes a folder of the scripts that measure, which the blacklist keeps out of the cache.
func writeHelpers() (string, error) {
	dir, err := os.MkdirTemp("", "apctune-record-")
	if err != nil {
		return "", fmt.Errorf("cannot make a temporary folder (%w): set TMPDIR to one that can be written", err)
	}
	dir, err = filepath.Abs(dir)
	if err != nil {
		return dir, err
	}
	if err := (Setup{OneIn: 1}).Write(dir); err != nil {
		return dir, err
	}
	keyLog := filepath.Join(dir, keyLogFile)
	return dir, errors.Join(os.Chmod(dir, 0o711), writeForAll(filepath.Join(dir, compileFile), script(compileFile)),
		writeForAll(filepath.Join(dir, blacklistFile), RecorderFile+"\n"+compileFile+"\n"),
		writeForAll(keyLog, ""), os.Chmod(keyLog, 0o622))
}

func (s *server) stop() {
	s.Stop()
	_ = os.RemoveAll(s.dir)
}

// status waits for the worker, and so also for whatever the last request does after sending its answer.
func (s *server) status(ctx context.Context) (*live.Status, error) {
	status, err := s.reader.Read(ctx)
	if err != nil {
		return nil, err
	}
	for _, missing := range status.Missing {
		if missing.Part == "opcache" {
			return nil, fmt.Errorf("cannot measure with this machine's php-fpm: %s", missing.Reason)
		}
	}
	return status, nil
}
