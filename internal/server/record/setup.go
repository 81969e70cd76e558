// Package record measures an application and makes a trace of it: on a private PHP-FPM, or from what a recorder wrote
// on the user's own server.
package record

import (
	"crypto/rand"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

var (
	//go:embed recorder.php
	recorderSource string
	//go:embed apcu.php
	wrapperSource string
)

// What a recording's folder holds.
const (
	RecorderFile = "recorder.php"
	WrapperFile  = "apcu.php"
	dataFolder   = "data"
)

// Setup describes a recorder.
type Setup struct {
	OneIn      int      // record one request in this many
	Namespaces []string // PHP namespaces whose unqualified apcu_* calls go through the wrapper
}

// Write puts the recorder and the APCu wrapper in dir, beside a folder that workers of any user can write to but not list.
func (s Setup) Write(dir string) error {
	if s.OneIn < 1 {
		return fmt.Errorf("--sample %d: give 1 to record every request, or N for one in N", s.OneIn)
	}
	shims, err := s.shims()
	if err != nil {
		return err
	}
	data, err := filepath.Abs(filepath.Join(dir, dataFolder))
	if err != nil {
		return err
	}
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		return fmt.Errorf("%s is not empty: give a new folder, so that nothing is overwritten and recordings are not mixed", dir)
	}
	fill := strings.NewReplacer("'{directory}'", phpString(data), "'{salt}'", phpString(rand.Text()),
		"ONE_IN = 100;", fmt.Sprintf("ONE_IN = %d;", s.OneIn))
	if err = os.MkdirAll(data, 0o755); err == nil {
		err = errors.Join(os.Chmod(dir, 0o755), os.Chmod(data, 0o733|os.ModeSticky),
			writeForAll(filepath.Join(dir, RecorderFile), fill.Replace(recorderSource)),
			writeForAll(filepath.Join(dir, WrapperFile), fill.Replace(wrapperSource)+shims))
	}
	if err != nil {
		return fmt.Errorf("cannot write the recorder: %w", err)
	}
	return nil
}

func phpString(text string) string {
	return "'" + strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(text) + "'"
}

// PHP looks for a function in the caller's namespace before it looks in the global one.
const shimTemplate = `
namespace %s;

function apcu_fetch($key, &$success = null) { return \Apctune\apcu_fetch($key, $success); }
function apcu_store($key, $value = null, $ttl = 0) { return \Apctune\apcu_store($key, $value, $ttl); }
function apcu_add($key, $value = null, $ttl = 0) { return \Apctune\apcu_add($key, $value, $ttl); }
function apcu_entry($key, callable $generate, $ttl = 0) { return \Apctune\apcu_entry($key, $generate, $ttl); }
function apcu_delete($key) { return \Apctune\apcu_delete($key); }
function apcu_clear_cache(): bool { return \Apctune\apcu_clear_cache(); }
`

func (s Setup) shims() (string, error) {
	var shims strings.Builder
	valid := regexp.MustCompile(`^[A-Za-z_]\w*(\\[A-Za-z_]\w*)*$`)
	declared := map[string]bool{"apctune": true}
	for _, given := range s.Namespaces {
		name := strings.Trim(given, `\`)
		if !valid.MatchString(name) {
			return "", fmt.Errorf(`--apcu-namespace %q is not a PHP namespace: write it as 'Symfony\Component\Cache\Adapter'`, given)
		}
		if !declared[strings.ToLower(name)] {
			declared[strings.ToLower(name)] = true
			fmt.Fprintf(&shims, shimTemplate, name)
		}
	}
	return shims.String(), nil
}

// writeForAll writes a file that the pool's user can read, whatever the umask.
func writeForAll(path, content string) error {
	return errors.Join(os.WriteFile(path, []byte(content), 0o644), os.Chmod(path, 0o644))
}
