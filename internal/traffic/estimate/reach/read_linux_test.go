package reach

import (
	"syscall"
	"testing"

	"github.com/apctune/apctune/internal/testkit/sourcetree"
)

// A failure of this test is a hang.
func TestPipesDevicesAndLoopsAreNotFollowed(t *testing.T) {
	root := sourcetree.Unpack(t, `
-- index.php --
<?php require __DIR__ . '/pipe.php'; require __DIR__ . '/zero.php'; require __DIR__ . '/a/b/x.php';
-- zero.php --
-> /dev/zero
-- link.php --
-> pipe.php
-- devices --
-> /dev
-- a/b --
-> ../c
-- c/d --
-> ../a
`)
	if err := syscall.Mkfifo(root+"/pipe.php", 0o600); err != nil {
		t.Fatal(err)
	}
	if tree := read(t, root); len(tree.Files) != 1 || tree.visited["/dev"] {
		t.Errorf("files: %+v", tree.Files)
	}
	for _, name := range []string{"pipe.php", "link.php", "zero.php", "a"} {
		if text := ReadText(root + "/" + name); len(text) > 0 {
			t.Errorf("%s was read", name)
		}
	}
}
