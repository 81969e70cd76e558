//go:build unix

package live

import (
	"os"
	"path/filepath"
	"testing"
)

func TestTheProbeFollowsNoLinkOutOfItsRoot(t *testing.T) {
	root, outside := t.TempDir(), t.TempDir()
	if err := os.Symlink(outside, filepath.Join(root, "tmp")); err != nil {
		t.Fatal(err)
	}
	_, err := placeProbe(root, "/tmp", "probe.php", false)
	if written, _ := os.ReadDir(outside); err == nil || len(written) > 0 {
		t.Errorf("%v, %v", written, err)
	}
}

func TestRemovingTheProbeSparesWhatTookItsName(t *testing.T) {
	parent := t.TempDir()
	placed, err := placeProbe("", parent, "probe.php", false)
	if err != nil {
		t.Fatal(err)
	}
	kept := filepath.Join(placed.dir, "probe.php")
	for _, err := range []error{os.Rename(placed.dir, parent+"/moved"), os.Mkdir(placed.dir, 0o700), os.WriteFile(kept, nil, 0o600)} {
		if err != nil {
			t.Fatal(err)
		}
	}
	placed.remove()
	left, _ := os.ReadDir(parent + "/moved")
	if _, err := os.Stat(kept); err != nil || len(left) > 0 {
		t.Errorf("%v, %v", err, left)
	}
}
