// Package record measures an application and makes a trace of it: on a private PHP-FPM, or from what a recorder wrote
// on the user's own server.
package record

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// What a recording's folder holds.
const (
	RecorderFile = "recorder.php"
	WrapperFile  = "apcu.php"
	strictFile   = "strict.php"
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
	data, err := filepath.Abs(filepath.Join(dir, dataFolder))
	if err != nil {
		return err
	}
	wrapper, err := wrapperSource(data, rand.Text(), s.Namespaces)
	if err != nil {
		return err
	}
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		return fmt.Errorf("%s is not empty: give a new folder, so that nothing is overwritten and recordings are not mixed", dir)
	}
	err = os.MkdirAll(data, 0o755)
	if err == nil {
		err = errors.Join(os.Chmod(dir, 0o755), os.Chmod(data, 0o733|os.ModeSticky),
			writeForAll(filepath.Join(dir, RecorderFile), recorderSource(data, s.OneIn)),
			writeForAll(filepath.Join(dir, WrapperFile), wrapper),
			writeForAll(filepath.Join(dir, strictFile), script(strictFile)))
	}
	if err != nil {
		return fmt.Errorf("cannot write the recorder: %w", err)
	}
	return nil
}

// writeForAll writes a file that the pool's user can read, whatever the umask.
func writeForAll(path, content string) error {
	return errors.Join(os.WriteFile(path, []byte(content), 0o644), os.Chmod(path, 0o644))
}
