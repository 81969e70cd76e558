package live

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/apctune/apctune/internal/server/fastcgi"
)

// A .user.ini lasts for one request, where PHP_VALUE would stay set in the worker. With OPcache off for the request,
// the probe is not stored, counts no miss and sets off no pending restart. OPcache lists its scripts only while it is
// on; then the probe's modification time of 0, which OPcache takes for "not a file", keeps it out.
const (
	userINIForLists   = "auto_prepend_file=\nauto_append_file=\nopcache.validate_timestamps=1\nopcache.file_update_protection=1\n"
	userINIForFigures = userINIForLists + "opcache.enable=0\n"
)

// stableNames is how many readers can work at once before folder names turn random.
const stableNames = 16

// probeParents lists folders that both this process and the pool may see. Under systemd's PrivateTmp the pool has a
// /tmp of its own, but shares the other two.
func probeParents(address fastcgi.Address) []string {
	var parents []string
	for _, dir := range []string{os.TempDir(), "/dev/shm", filepath.Dir(address.Socket())} {
		if dir == "." {
			continue
		}
		if dir, err := filepath.Abs(dir); err == nil && !slices.Contains(parents, dir) {
			parents = append(parents, dir)
		}
	}
	return parents
}

// placeProbe writes the probe into a new folder below parent, which the caller removes. Other users can run the probe
// if they know its name, but cannot list the folder or put a .user.ini of their own beside it.
func placeProbe(parent, name string, lists bool) (dir string, _ error) {
	kind, userINI := "figures", userINIForFigures
	if lists {
		kind, userINI = "lists", userINIForLists
	}
	dir, err := makeProbeDir(filepath.Join(parent, "apctune-"+kind))
	if err != nil {
		return "", err
	}
	err = errors.Join(os.Chmod(dir, 0o711), writeForAll(filepath.Join(dir, ".user.ini"), userINI), writeForAll(filepath.Join(dir, name), Probe))
	if err != nil {
		_ = os.RemoveAll(dir)
		return "", err
	}
	return dir, nil
}

// makeProbeDir prefers the same name each time, because a worker remembers every folder it has read a .user.ini from.
func makeProbeDir(prefix string) (string, error) {
	for n := range stableNames {
		dir := fmt.Sprintf("%s-%d", prefix, n)
		if err := os.Mkdir(dir, 0o700); !errors.Is(err, fs.ErrExist) {
			return dir, err
		}
	}
	dir := prefix + "-" + rand.Text()
	return dir, os.Mkdir(dir, 0o700)
}

// writeForAll writes a file that the pool's user can read, whatever the umask.
func writeForAll(path, content string) error {
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		return err
	}
	return errors.Join(os.Chmod(path, 0o644), os.Chtimes(path, time.Now(), time.Unix(0, 0)))
}
