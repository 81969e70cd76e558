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
// /tmp of its own, but shares the next two.
func (r *Reader) probeParents() []string {
	temp := os.TempDir()
	if r.Root != "" {
		temp = "/tmp"
	}
	var parents []string
	for _, dir := range append([]string{temp, "/dev/shm", filepath.Dir(r.Client.Address.Socket())}, r.Folders...) {
		if dir == "." {
			continue
		}
		if dir, err := filepath.Abs(dir); err == nil && !slices.Contains(parents, dir) {
			parents = append(parents, dir)
		}
	}
	return parents
}

// probeFiles gives what the probe's folder holds, and a word for that kind of folder.
func probeFiles(name string, lists bool) (kind string, files map[string]string) {
	if lists {
		return "lists", map[string]string{name: Probe, ".user.ini": userINIForLists}
	}
	return "figures", map[string]string{name: Probe, ".user.ini": userINIForFigures}
}

// placedProbe is a folder with the probe in it. It is held by handles, since another user may own the folder above it
// and swap names there.
type placedProbe struct {
	dir            string // as the pool sees it
	parent, folder *os.Root
	written        []string
}

// placeProbe writes the probe into a new folder below parent. Other users can run the probe if they know its name, but
// cannot list the folder or put a .user.ini of their own beside it.
func placeProbe(root, parent, name string, lists bool) (*placedProbe, error) {
	above, err := openBelow(root, parent)
	if err != nil {
		return nil, err
	}
	kind, files := probeFiles(name, lists)
	base, err := makeProbeDir(above, "apctune-"+kind)
	if err != nil {
		return nil, errors.Join(err, above.Close())
	}
	p := &placedProbe{dir: filepath.Join(parent, base), parent: above}
	if err := p.fill(base, files); err != nil {
		p.remove()
		return nil, err
	}
	return p, nil
}

// openBelow opens dir as a process whose "/" is root sees it. No link can lead out of root.
func openBelow(root, dir string) (*os.Root, error) {
	if root == "" {
		return os.OpenRoot(dir)
	}
	top, err := os.OpenRoot(root)
	if err != nil {
		return nil, err
	}
	defer func() { _ = top.Close() }()
	return top.OpenRoot("." + dir)
}

// makeProbeDir prefers the same name each time, because a worker remembers every folder it has read a .user.ini from.
func makeProbeDir(parent *os.Root, prefix string) (string, error) {
	for n := range stableNames {
		name := fmt.Sprintf("%s-%d", prefix, n)
		if err := parent.Mkdir(name, 0o700); !errors.Is(err, fs.ErrExist) {
			return name, err
		}
	}
	name := prefix + "-" + rand.Text()
	return name, parent.Mkdir(name, 0o700)
}

func (p *placedProbe) fill(base string, files map[string]string) (err error) {
	if p.folder, err = p.parent.OpenRoot(base); err != nil {
		return err
	}
	named, nameErr := p.parent.Lstat(base)
	opened, openErr := p.folder.Stat(".")
	if nameErr != nil || openErr != nil || !os.SameFile(named, opened) || !isOurs(opened) {
		return fmt.Errorf("%s was replaced by another user", p.dir)
	}
	for name, content := range files {
		if err := p.writeForAll(name, content); err != nil {
			return err
		}
	}
	return p.folder.Chmod(".", 0o711)
}

// writeForAll writes a file that the pool's user can read, whatever the umask.
func (p *placedProbe) writeForAll(name, content string) error {
	file, err := p.folder.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return err
	}
	p.written = append(p.written, name)
	_, err = file.WriteString(content)
	return errors.Join(err, file.Chmod(0o644), file.Close(), p.folder.Chtimes(name, time.Now(), time.Unix(0, 0)))
}

// remove deletes only what was written.
func (p *placedProbe) remove() {
	for _, name := range p.written {
		_ = p.folder.Remove(name)
	}
	if p.folder != nil {
		_ = p.folder.Close()
	}
	_ = p.parent.Remove(filepath.Base(p.dir))
	_ = p.parent.Close()
}
