package directives

import (
	"maps"
	"slices"
)

// View is the configuration that some requests see: those of one pool, section, server block or folder, or all.
type View struct {
	Layer  Layer  // "" for the global view
	Name   string // "" for the global view
	Parent *View  // what this view is laid over
	Values Values
	// Keys holds a pool's own settings, such as user, chroot and listen.
	Keys map[string]*Assignment

	own     []*Assignment // in reading order
	winners map[string]*Assignment
	locks   map[string]*Assignment
}

// Winner gives the assignment whose string is stored for a name, in the catalogue or not, or nil if there is none.
// At start-up that is the last one, even if it is then rejected or names no directive.
func (v *View) Winner(name string) *Assignment {
	for ; v != nil; v = v.Parent {
		if a := v.winners[name]; a != nil {
			return a
		}
	}
	return nil
}

// Own lists, in order, the names for which this view has a winner of its own.
func (v *View) Own() []string { return slices.Sorted(maps.Keys(v.winners)) }

// Known reports whether a name's value is certain: no placeholder, unresolved variable or condition decides it.
func (v *View) Known(name string) bool {
	a := v.Winner(name)
	return a == nil || !a.Unknown && !a.Conditional()
}

func (v *View) lock(name string) *Assignment {
	for ; v != nil; v = v.Parent {
		if a := v.locks[name]; a != nil {
			return a
		}
	}
	return nil
}

// accumulates reports whether each assignment to a name adds to the earlier ones.
func accumulates(name string) bool { return name == "extension" || name == "zend_extension" }

// win makes an assignment the view's winner, and the view's earlier one overridden.
func (v *View) win(a *Assignment) {
	if earlier := v.winners[a.Name]; earlier != nil && !accumulates(a.Name) && (!a.Array || !earlier.Array) &&
		!a.Conditional() && !earlier.Conditional() {
		earlier.Fate, earlier.By = Overridden, a
	}
	if v.winners == nil {
		v.winners, v.locks = map[string]*Assignment{}, map[string]*Assignment{}
	}
	a.Fate, v.winners[a.Name] = Won, a
}

// settleStartup validates the strings that are left when all start-up files are read. Only the last one counts, so a
// rejected string brings back the default and not an earlier line's value.
func (v *View) settleStartup() {
	v.Values = v.Values.clone()
	for name, a := range v.winners {
		if a.Reading.Rejected {
			a.ignore(ValueRejected)
		}
		if a.hasReading {
			v.Values.set[name] = a.Reading
		}
	}
	for _, a := range v.own {
		if a.Directive == nil && IsCacheName(a.Name) {
			a.ignore(NoSuchDirective)
			a.By = nil
		}
	}
}

// settle lays a view's assignments over its parent's.
func (v *View) settle(parent *View) {
	v.Parent, v.Values = parent, parent.Values.clone()
	for _, a := range v.inOrderOfApplication() {
		lock := parent.lock(a.Name)
		switch reason := v.refusal(a); {
		case reason != "":
			a.ignore(reason)
		case lock != nil && a.respectsLocks():
			a.Fate, a.By = Overridden, lock
		default:
			v.win(a)
			if a.Admin() {
				v.locks[a.Name] = a
			}
			if a.hasReading {
				v.Values.set[a.Name] = a.Reading
			}
		}
	}
}

// respectsLocks reports whether PHP checks a line's right to set a directive. FPM sets values without asking.
func (a *Assignment) respectsLocks() bool {
	return !a.Admin() && (a.Layer == LayerUserINI || a.Layer == LayerApache || a.Layer == LayerHtaccess)
}

// inOrderOfApplication puts last the assignment that wins. FPM applies admin values after the others, and each of a
// pool's two lists backwards.
func (v *View) inOrderOfApplication() []*Assignment {
	order := slices.Clone(v.own)
	if v.Layer == LayerPool {
		slices.Reverse(order)
	}
	if v.Layer == LayerPool || v.Layer == LayerNginx {
		admin := slices.DeleteFunc(slices.Clone(order), func(a *Assignment) bool { return !a.Admin() })
		order = append(slices.DeleteFunc(order, (*Assignment).Admin), admin...)
	}
	return order
}

// refusal gives the reason why an assignment after start-up has no effect, or "".
func (v *View) refusal(a *Assignment) Reason {
	d := a.Directive
	switch {
	case d == nil && IsCacheName(a.Name), a.Name == "zend_extension":
		return NoSuchDirective
	case a.Name == "extension" && v.Layer != LayerPool && v.Layer != LayerNginx:
		return TooLate
	case d == nil:
		return ""
	case d.Scope == ScopeSystem && a.respectsLocks():
		return SystemOnly
	case d.StartupOnly:
		return TooLate
	case a.Reading.Rejected:
		return ValueRejected
	case a.Reading.Int != 0 && (a.Name == "opcache.enable" || a.Name == "apc.enabled" && !v.root().Values.Bool(a.Name)):
		return CannotEnable
	case a.Reading.Int != 0 && a.Name == "opcache.jit" && v.root().startsWithJITDisabled():
		return CannotEnable
	}
	return ""
}

// startsWithJITDisabled reports whether the JIT is not even prepared, as it is for the modes off and 0.
func (v *View) startsWithJITDisabled() bool {
	return v.Known("opcache.jit") && isOneOf(v.Values.Text("opcache.jit"), "disable")
}

func (v *View) root() *View {
	for v.Parent != nil {
		v = v.Parent
	}
	return v
}
