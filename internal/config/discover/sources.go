package discover

import (
	"github.com/apctune/apctune/internal/config/ansible"
	"github.com/apctune/apctune/internal/config/caddy"
	"github.com/apctune/apctune/internal/config/hosting"
	"github.com/apctune/apctune/internal/config/image"
	"github.com/apctune/apctune/internal/config/initree"
	"github.com/apctune/apctune/internal/config/kubernetes"
	"github.com/apctune/apctune/internal/config/provision"
	"github.com/apctune/apctune/internal/config/services"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/workflow"
)

// sources are asked in this order, and each sees what those before it have found.
var sources = []source.Source{
	// These say where a file is installed, or what fills a template in.
	source.Func(image.Read),
	source.Func(hosting.ReadUpsun),
	source.Func(hosting.ReadDDEV),
	source.Func(kubernetes.Read),
	source.Func(ansible.Read),
	source.Func(provision.RenderTemplates),
	// This takes the files of PHP's own formats that are left.
	source.Func(initree.Read),
	// These add to an installation nearby, or stand alone.
	source.Func(caddy.Read),
	source.Func(workflow.Read),
	source.Func(services.Read),
	source.Func(kubernetes.ReadValues),
	source.Func(provision.Read),
}
