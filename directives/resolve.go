package directives

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/ini"
)

// expansionBudget bounds the bytes that ${NAME} may add to a configuration, as each line can double the one before.
const expansionBudget = 16 << 20

type resolver struct {
	*Config
	views  map[viewKey]*View
	pool   *View // the one whose section is open; it stays open from one file to the next
	budget int
}

type viewKey struct {
	layer Layer
	name  string
}

// Resolve works out what PHP makes of an installation's files.
func Resolve(in Input) *Config {
	for _, field := range []string{"php", "apc", "apcu"} {
		listed := slices.ContainsFunc(in.Assumptions, func(a Assumption) bool { return a.Field == field })
		value := in.Target.Completed().Field(field)
		if !listed && value != in.Target.Field(field) {
			in.Assumptions = append(slices.Clip(in.Assumptions), Assumption{Field: field, Value: value, Certainty: Guessed})
		}
	}
	in.Target = in.Target.Completed()
	r := resolver{Config: &Config{Input: in, Global: &View{Values: Defaults(in.Target)}}, views: map[viewKey]*View{}, budget: expansionBudget}
	for _, layer := range []Layer{LayerMainFile, LayerScanDir, LayerDefine, LayerPool, LayerNginx, LayerApache, LayerUserINI, LayerHtaccess} {
		for _, source := range in.Sources {
			if source.Layer == layer {
				r.read(source)
			}
		}
	}
	r.Global.settleStartup()
	r.settleViews()
	return r.Config
}

// Files lists the sources with the files that they include, in reading order.
func (in Input) Files() []*Source {
	var all []*Source
	for _, source := range in.Sources {
		all = append(all, source)
		for _, i := range slices.Sorted(maps.Keys(source.Includes)) {
			all = append(all, Input{Sources: source.Includes[i]}.Files()...)
		}
	}
	return all
}

func (r *resolver) view(layer Layer, name string) *View {
	v := r.views[viewKey{layer, name}]
	if v == nil {
		v = &View{Layer: layer, Name: name}
		r.views[viewKey{layer, name}], r.Views = v, append(r.Views, v)
	}
	return v
}

func (r *resolver) read(source *Source) {
	var section *View // a [PATH=] or [HOST=] lasts to the end of its file
	// FPM starts in [global]. A file without any header may be a piece of a pool whose header is elsewhere.
	inGlobal := source.Layer == LayerPool && r.pool == nil && isWholeFPMFile(source)
	if inGlobal {
		r.pool = r.Global
	}
	for i := range source.File.Nodes {
		node := &source.File.Nodes[i]
		switch {
		case node.Kind == ini.Section && source.Layer == LayerPool:
			r.openPool(node)
			inGlobal = r.pool == r.Global
		case node.IsSpecialSection() && source.Layer.AtStartup():
			title, _ := node.Value.Eval(r.variable)
			section = r.view(LayerSection, strings.TrimRight(title, `/\`))
		case node.Kind != ini.Entry && node.Kind != ini.BareName:
		case source.Layer == LayerPool && node.Verb == "":
			r.readPoolKey(source, node)
		case inGlobal && r.pool == r.Global:
			r.Faults = append(r.Faults, &Fault{
				Place: Place{source, node.NameSpan}, Kind: ini.Refused, Name: node.Name,
				Message: node.Verb + " is not allowed under [global]", Advice: "move the line under a pool's header, such as [www]",
			})
		default:
			r.readSetting(source, node, cmp.Or(section, r.viewOf(source, node)))
		}
		for _, included := range source.Includes[i] {
			r.read(included)
		}
	}
	r.readFaults(source)
}

func isWholeFPMFile(source *Source) bool {
	isHeader := func(node ini.Node) bool { return node.Kind == ini.Section }
	return filepath.Base(source.Path) == "php-fpm.conf" && slices.ContainsFunc(source.File.Nodes, isHeader)
}

func (r *resolver) openPool(header *ini.Node) {
	r.pool = r.Global
	if !strings.EqualFold(header.Name, "global") {
		name, unresolved := header.Value.Eval(r.variable)
		if len(unresolved) > 0 {
			name = header.Name
		}
		r.pool = r.view(LayerPool, name)
	}
}

func (r *resolver) viewOf(source *Source, node *ini.Node) *View {
	switch source.Layer {
	case LayerMainFile, LayerScanDir, LayerDefine:
		return r.Global
	case LayerPool:
		if r.pool == nil || r.pool == r.Global { // a piece of a pool whose header is elsewhere
			r.pool = r.view(LayerPool, strings.TrimSuffix(filepath.Base(source.Path), ".conf"))
		}
		return r.pool
	case LayerUserINI, LayerHtaccess:
		return r.view(source.Layer, blockName(filepath.Dir(source.Path), node.Block))
	case LayerApache:
		if node.Block == "" {
			return r.view(LayerApache, wholeServer)
		}
	}
	return r.view(source.Layer, blockName(source.Path, node.Block))
}

const wholeServer = "all sites"

func blockName(place, block string) string {
	if block == "" {
		return place
	}
	return place + ini.BlockSeparator + block
}

func (r *resolver) readSetting(source *Source, node *ini.Node, view *View) {
	a := r.assignment(source, node, view)
	if a == nil {
		return
	}
	r.Assignments = append(r.Assignments, a)
	switch {
	case a.Fate != "":
	case source.NotRead != "":
		a.ignore(FileNotRead)
	case source.NoContext:
		a.settleAlone()
	case node.Replaced:
		a.ignore(ParamReplaced)
	case !r.modulesPresent(node.Modules):
		a.ignore(ModuleAbsent)
	case !r.sapiReads(a.Layer):
		a.ignore(WrongSAPI)
	default:
		view.own = append(view.own, a)
		if view == r.Global {
			view.win(a) // at once, since later lines can refer to it
		}
	}
}

// settleAlone gives a line the fate that it would have as the only line of php.ini.
func (a *Assignment) settleAlone() {
	switch {
	case a.Directive == nil && IsCacheName(a.Name):
		a.ignore(NoSuchDirective)
	case a.Reading.Rejected:
		a.ignore(ValueRejected)
	default:
		a.Fate = Won
	}
}

// readPoolKey reads a line of a pool file that is meant for FPM itself.
func (r *resolver) readPoolKey(source *Source, node *ini.Node) {
	if node.Kind != ini.Entry || node.Index != nil {
		return
	}
	if IsCacheName(node.Name) || accumulates(node.Name) {
		r.Faults = append(r.Faults, &Fault{
			Place: Place{source, node.NameSpan}, Kind: ini.Refused, Name: node.Name,
			Message: node.Name + " is PHP's setting, not FPM's", Advice: "move it to php.ini, or write php_admin_value[" + node.Name + "]",
		})
	} else if r.pool != nil && r.pool != r.Global {
		if r.pool.Keys == nil {
			r.pool.Keys = map[string]*Assignment{}
		}
		if a := r.assignment(source, node, r.pool); a != nil {
			a.Fate, r.pool.Keys[node.Name] = Won, a
		}
	}
}

func (r *resolver) readFaults(source *Source) {
	if source.NotRead != "" {
		return
	}
	for _, f := range source.File.Faults {
		if len(f.Lost) > 0 && !r.modulesPresent(f.Lost[0].Modules) {
			continue // Apache skips the block unread
		}
		fault := &Fault{Place: Place{source, f.Span}, Kind: f.Kind, Message: f.Message, Advice: f.Advice, Name: f.Name, Placeholder: f.Placeholder}
		for i := range f.Lost {
			if a := r.assignment(source, &f.Lost[i], r.viewOf(source, &f.Lost[i])); a != nil {
				a.Fate, a.Reason, a.Fault = Lost, "", fault
				fault.Lost = append(fault.Lost, a)
			}
		}
		r.Faults, r.Assignments = append(r.Faults, fault), append(r.Assignments, fault.Lost...)
		r.Fragment = r.Fragment || f.Placeholder
	}
}
