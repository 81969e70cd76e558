package apply

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/internal/server/process"
)

// The files of a stage.
const (
	privateConfig = "php-fpm.conf"
	testConfig    = "test.conf"
	privateINI    = "php.ini"
	privateScan   = "conf.d"
	privateSocket = "run/fpm.sock"

	stagePrefix = "apctune-rehearsal-"
	stageNote   = "rehearsal" // in the journal's folder; it names the stage, so that the next run removes what a kill left
	nobody      = 65534
)

// stage is a private copy of a master's start-up files, and the rights to run its program with.
type stage struct {
	master  *host.Master
	account process.Account
	dir     string
	note    string
	defines []string // -d options
}

func newStage(master *host.Master, config *directives.Config, journalDir string) (*stage, error) {
	if _, err := master.Files.Stat(master.Program); err != nil {
		return nil, fmt.Errorf("a reload would stop PHP-FPM, since %s is gone", master.Program)
	}
	s := &stage{master: master, account: master.Files.Account, note: filepath.Join(journalDir, stageNote), defines: defines(master, config)}
	if left, err := os.ReadFile(s.note); err == nil && strings.HasPrefix(filepath.Base(string(left)), stagePrefix) {
		_ = os.RemoveAll(string(left))
	}
	// TMPDIR may be closed to the master's user, or too long for a socket's path.
	s.dir = filepath.Join("/tmp", stagePrefix+rand.Text())
	if err := errors.Join(save(s.note, s.dir), os.Mkdir(s.dir, 0o700)); err != nil {
		return nil, err
	}
	if err := s.fill(config); err != nil {
		s.remove()
		return nil, err
	}
	return s, nil
}

// workerRights gives the account of a pool that is not root's, or else nobody's.
func workerRights(master *host.Master) process.Account {
	for _, pool := range master.Pools {
		if account, known := pool.Account(); known && account.UID != 0 {
			return account
		}
	}
	return process.Account{UID: nobody, GID: nobody}
}

// defines keeps the application's code out of the rehearsal, and loads the caches that the real master has from -d options.
func defines(master *host.Master, config *directives.Config) []string {
	all := []string{"opcache.preload=", "auto_prepend_file=", "auto_append_file=", "open_basedir=", "doc_root="}
	for _, cache := range []struct{ name, loader string }{{"opcache", "zend_extension"}, {"apcu", "extension"}} {
		inFiles := slices.ContainsFunc(config.Named(cache.loader), func(a *directives.Assignment) bool { return strings.Contains(a.Raw, cache.name) })
		path := master.Extension(cache.name)
		if path != "" && !inFiles {
			all = append(all, cache.loader+"="+path)
		}
		if path != "" && config.Global.Winner("extension_dir") == nil {
			all = append(all, "extension_dir="+filepath.Dir(path))
		}
	}
	return all
}

func (s *stage) path(name string) string { return filepath.Join(s.dir, name) }

// fill writes the copies. The folder stays closed until all is written, and only "run" is the account's to change.
func (s *stage) fill(config *directives.Config) error {
	pool := fmt.Sprintf("[global]\nerror_log = /dev/null\n[rehearsal]\nlisten = %s\nlisten.mode = 0600\npm = static\npm.max_children = 1\n", s.path(privateSocket))
	if s.account.UID == 0 {
		worker := workerRights(s.master)
		pool += fmt.Sprintf("user = %d\ngroup = %d\nlisten.owner = 0\nlisten.group = 0\n", worker.UID, worker.GID)
	}
	test := fmt.Sprintf("include = %s\n[global]\nerror_log = /dev/null\n", ini.Quote(s.master.ConfigPath))
	files := map[string]string{privateConfig: pool, testConfig: test, privateINI: ""}
	for i, source := range StartupSources(config) {
		name := filepath.Join(privateScan, fmt.Sprintf("%05d.ini", i))
		if source.Layer == directives.LayerMainFile {
			name = privateINI
		}
		files[name] = source.File.Source
	}
	run := s.path(filepath.Dir(privateSocket))
	err := errors.Join(os.Mkdir(run, 0o700), s.give(run), os.Mkdir(s.path(privateScan), 0o700), os.Chmod(s.path(privateScan), 0o755))
	for name, content := range files {
		err = errors.Join(err, os.WriteFile(s.path(name), []byte(content), 0o400), s.give(s.path(name)))
	}
	return errors.Join(err, os.Chmod(s.dir, 0o711))
}

func (s *stage) give(path string) error {
	if os.Geteuid() != 0 {
		return nil
	}
	return os.Chown(path, s.account.UID, s.account.GID)
}

func (s *stage) remove() {
	_ = os.RemoveAll(s.dir)
	_ = os.Remove(s.note)
}

// command runs the master's program on the stage's ini files. It gets nothing of our own environment.
func (s *stage) command(ctx context.Context, config string, mode string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, s.master.Program, mode, "--force-stderr", "--allow-to-run-as-root", "--fpm-config", config, "--php-ini", s.path(privateINI))
	for _, define := range s.defines {
		cmd.Args = append(cmd.Args, "--define", define)
	}
	cmd.Env = []string{"PATH=/usr/bin:/bin", "PHP_INI_SCAN_DIR=" + s.path(privateScan), "LD_LIBRARY_PATH=" + libraryPath(s.master)}
	cmd.Dir = "/"
	if _, err := (process.Files{Account: s.account}).Stat(s.master.WorkingDir() + "/."); err == nil {
		cmd.Dir = s.master.WorkingDir()
	}
	cmd.SysProcAttr = runAs(s.account)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = stopTimeout
	return cmd
}

// libraryPath lists the folders of the master's libraries that are not the system's. A wrapper script may have named
// them in the environment, which PHP-FPM hides.
func libraryPath(master *host.Master) string {
	var dirs []string
	for _, file := range master.MappedFiles() {
		dir := filepath.Dir(file)
		isSystem := strings.HasPrefix(dir, "/lib") || strings.HasPrefix(dir, "/usr/lib")
		if strings.Contains(filepath.Base(file), ".so") && !isSystem && !slices.Contains(dirs, dir) {
			dirs = append(dirs, dir)
		}
	}
	return strings.Join(dirs, ":")
}
