package reach

import (
	"strings"
	"testing"

	"github.com/apctune/apctune/internal/testkit/sourcetree"
)

func TestEitherFolderGivesTheLayout(t *testing.T) {
	for _, c := range []struct{ files, given, docroot, root, front string }{
		{"public/index.php", "", "/public", "", "/public/index.php"},
		{"public/index.php", "/public", "/public", "", "/public/index.php"},
		{"composer.json web/index.php web/vendor/jquery.js", "/web", "/web", "", "/web/index.php"},
		{"composer.json index.php public/index.php", "", "/public", "", "/index.php"},
		{"index.php html/index.php", "", "", "", "/index.php"},
		{"site/index.php site/doku.php other/index.php", "/site", "/site", "/site", "/site/doku.php"},
	} {
		top := sourcetree.Unpack(t, "-- "+strings.ReplaceAll(c.files, " ", " --\n-- ")+" --\n")
		tree := read(t, top+c.given)
		front, _ := tree.FrontController()
		if tree.Docroot != top+c.docroot || tree.Root != top+c.root || tree.Files[front].Path != top+c.front {
			t.Errorf("%+v: got %+v and %s", c, tree.Layout, tree.Files[front].Path)
		}
	}
}
