package fpm

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strings"
)

// Config describes a server with one pool.
type Config struct {
	Program  string   // the php-fpm binary
	INI      string   // php.ini text, read last
	Isolated bool     // read none of the machine's ini files, so that INI must load every extension
	Pool     string   // further lines for the pool
	Workers  int      // 1 if unset
	User     string   // name or number of the workers' user; only root can choose
	Env      []string // NAME=VALUE, added to this process's environment
}

// Find locates php-fpm under the names that distributions give it, and prefers the newest.
func Find() (string, error) {
	for _, dir := range append(filepath.SplitList(os.Getenv("PATH")), "/usr/local/sbin", "/usr/sbin") {
		names, _ := filepath.Glob(filepath.Join(dir, "php-fpm[0-9]*"))
		for _, name := range slices.Backward(append(names, filepath.Join(dir, "php-fpm"))) {
			if path, err := exec.LookPath(name); err == nil && filepath.IsAbs(path) {
				return path, nil
			}
		}
	}
	return "", errors.New("php-fpm is not installed, or not on the PATH")
}

// workerAccount is the user to switch to, or nil where PHP-FPM cannot switch.
func (c Config) workerAccount() (*user.User, error) {
	if os.Geteuid() != 0 {
		if c.User != "" {
			return nil, fmt.Errorf("only root can run php-fpm as user %s", c.User)
		}
		return nil, nil
	}
	name := cmp.Or(c.User, "0")
	if account, err := user.Lookup(name); err == nil {
		return account, nil
	}
	if account, err := user.LookupId(name); err == nil {
		return account, nil
	}
	if strings.Trim(name, "0123456789") == "" {
		return &user.User{Uid: name, Gid: name}, nil
	}
	return nil, fmt.Errorf("there is no user %q to run php-fpm as", name)
}

// Paths come from the environment, so that no folder name needs quoting.
const configTemplate = `[global]
error_log = ${APCTUNE_FPM_DIR}/` + logName + `
[apctune]
listen = ${APCTUNE_FPM_DIR}/` + socketName + `
listen.mode = 0600
pm = static
pm.max_children = %d
clear_env = no
catch_workers_output = yes
%s
%s
`

// command writes the configuration into dir and gives the command that serves it.
func (c Config) command(dir string) (*exec.Cmd, error) {
	account, err := c.workerAccount()
	if err != nil {
		return nil, err
	}
	conf, ini := filepath.Join(dir, "php-fpm.conf"), filepath.Join(dir, "php.ini")
	cmd := exec.Command(c.Program, "--nodaemonize", "--fpm-config", conf)
	identity := ""
	if account != nil {
		identity = fmt.Sprintf("user = %s\ngroup = %s", account.Uid, account.Gid)
		cmd.Args = append(cmd.Args, "--allow-to-run-as-root")
	}
	// An empty element stands for the built-in scan directory.
	scan := os.Getenv("PHP_INI_SCAN_DIR") + string(filepath.ListSeparator) + dir
	if c.Isolated {
		scan = ""
		cmd.Args = append(cmd.Args, "--php-ini", ini)
	}
	cmd.Env = slices.Concat(os.Environ(), c.Env, []string{"APCTUNE_FPM_DIR=" + dir, "PHP_INI_SCAN_DIR=" + scan})
	return cmd, errors.Join(
		os.WriteFile(conf, fmt.Appendf(nil, configTemplate, max(c.Workers, 1), identity, c.Pool), 0o600),
		os.WriteFile(ini, []byte(c.INI+"\n"), 0o600))
}
