package discover

import (
	"github.com/apctune/apctune/internal/config/image"
	"github.com/apctune/apctune/internal/config/initree"
	"github.com/apctune/apctune/internal/config/source"
)

// sources are asked in this order. Those that say where a file is installed come before initree, which takes the
// files that are left, and those that add to an installation come after it.
var sources = []source.Source{
	source.Func(image.Read),
	source.Func(initree.Read),
}
