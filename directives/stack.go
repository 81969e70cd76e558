package directives

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/ini"
)

// settleViews lays each view over the one below it. The files do not say which pool or server block serves a folder,
// so a view rests on one of those only where there is no other.
func (r *resolver) settleViews() {
	base := r.Global
	for _, layer := range []Layer{LayerPool, LayerNginx, LayerSection, LayerUserINI} {
		if views := r.settleLayer(layer, base); len(views) == 1 && (layer == LayerPool || layer == LayerNginx) {
			base = views[0]
		}
	}
	base = r.Global
	if server := r.views[viewKey{LayerApache, wholeServer}]; server != nil {
		server.settle(base)
		base = server
	}
	if blocks := r.settleLayer(LayerApache, base); len(blocks) == 1 {
		base = blocks[0]
	}
	r.settleLayer(LayerHtaccess, base)
}

func (r *resolver) settleLayer(layer Layer, base *View) []*View {
	views := slices.DeleteFunc(slices.Clone(r.Views), func(v *View) bool { return v.Layer != layer || v.Parent != nil })
	for _, v := range views {
		r.settleView(v, base)
	}
	return views
}

func (r *resolver) settleView(v, base *View) {
	if v.Parent != nil {
		return
	}
	if outer := r.enclosing(v); outer != nil {
		r.settleView(outer, base)
		base = outer
	}
	v.settle(base)
}

// enclosing finds the view of the nearest block or folder around that of v. nginx blocks do not add up.
func (r *resolver) enclosing(v *View) *View {
	if v.Layer == LayerPool || v.Layer == LayerNginx {
		return nil
	}
	name := v.Name
	for {
		if v.Layer == LayerUserINI && r.views[viewKey{LayerSection, "PATH=" + name}] != nil {
			return r.views[viewKey{LayerSection, "PATH=" + name}]
		}
		outer := filepath.Dir(name)
		if at := strings.LastIndex(name, ini.BlockSeparator); at >= 0 {
			outer = name[:at]
		}
		if outer == name {
			return nil
		}
		if around := r.views[viewKey{v.Layer, outer}]; around != nil {
			return around
		}
		name = outer
	}
}
