package directives

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/ini"
)

// assignment evaluates a node. It gives nil for text that has nothing to do with a setting, and sets the fate only
// of a line that cannot work in any layer.
func (r *resolver) assignment(source *Source, node *ini.Node, view *View) *Assignment {
	a := &Assignment{Name: node.Name, Source: source, Node: node, Layer: cmp.Or(view.Layer, source.Layer), Context: view.Name}
	switch lower := strings.ToLower(node.Name); {
	case node.Kind == ini.BareName || strings.HasPrefix(lower, "php_") && strings.Contains(lower, " "):
		if !a.readMisfit() {
			return nil
		}
	case node.Index != nil && ini.IsVerb(node.Name):
		a.Name, _ = node.Index.Eval(nil)
		a.ignore(WrongSyntax)
	case accumulates(lower):
		a.Name = lower
	default:
		a.Array = node.Index != nil
	}
	r.evaluate(a)
	if d, ok := Lookup(a.Name, r.Target); ok {
		a.Directive = &d
	}
	r.convert(a)
	return a
}

// readMisfit finds the name in "name 256", "name: 256" or "php_value name 256".
func (a *Assignment) readMisfit() bool {
	words := strings.Fields(strings.ReplaceAll(a.Name, ":", " "))
	switch {
	case len(words) > 1 && ini.IsVerb(words[0]):
		a.Name = words[1]
		a.ignore(WrongSyntax)
	case len(words) > 0 && (IsCacheName(words[0]) || accumulates(words[0]) && len(words) == 2):
		a.Name = words[0]
		a.ignore(NoValue)
	}
	return a.Fate != ""
}

// variable looks up ${NAME}: first among the settings read so far, then in the target's variables.
func (r *resolver) variable(name string) (string, bool) {
	value, ok := r.Target.Vars[name]
	if earlier := r.Global.Winner(name); earlier != nil && !accumulates(name) {
		value, ok = earlier.Raw, !earlier.Array
	}
	r.budget -= len(value)
	if r.budget < 0 {
		return "", false
	}
	return value, ok
}

func (r *resolver) evaluate(a *Assignment) {
	value := a.Node.Value
	a.Raw, a.Unresolved = value.Eval(r.variable)
	a.Unknown = value.Placeholder || slices.ContainsFunc(a.Unresolved, func(name string) bool { return !isFallback(name) })
	for _, name := range value.Variables() {
		if earlier := r.Global.Winner(name); earlier != nil && earlier.Unknown {
			a.Unknown = true
		}
	}
	if a.Layer == LayerPool {
		a.Raw = strings.ReplaceAll(a.Raw, "$pool", a.Context)
	}
}

// isFallback spots ${NAME:-default} as PHP before 8.3 reads it: one variable with an odd name, which is never set.
func isFallback(variable string) bool { return strings.Contains(variable, ":-") }

// convert takes the string through its server's hands and then through its directive's parser.
func (r *resolver) convert(a *Assignment) {
	written := a.Raw
	isFlag, byApache := strings.HasSuffix(a.Node.Verb, "_flag"), a.Layer == LayerApache || a.Layer == LayerHtaccess
	switch {
	case a.Unknown:
	case isFlag && byApache:
		a.Raw = flagText(isOneOf(written, "on", "1"))
	case isFlag:
		a.Raw = flagText(isOneOf(written, "1", "on", "yes", "true"))
		if a.Raw == "0" && !isOneOf(written, "", "0", "off", "no", "false", "none") {
			r.Faults = append(r.Faults, &Fault{
				Place: a.ValuePlace(), Kind: ini.Refused, Name: a.Name,
				Message: fmt.Sprintf("%s takes on or off, not %q", a.Node.Verb, written),
				Advice:  "write on or off, or use " + strings.Replace(a.Node.Verb, "flag", "value", 1),
			})
		}
	case byApache && isOneOf(written, "none"):
		a.Raw = ""
	}
	if a.Directive == nil || a.Array || a.Reason == NoValue || a.Node.Value.Placeholder {
		return
	}
	reading := a.Directive.Read(a.Raw, r.Target)
	switch {
	case a.Unknown && (a.Raw == "" || reading.Flaw != ""):
		return
	case slices.ContainsFunc(a.Unresolved, isFallback):
		reading.Flaw, reading.Intended, reading.Harmless = NoFallback, "", false
		reading.Why = "before PHP 8.3 ${NAME:-default} is always empty, even if NAME is set"
	case isFlag && byApache && a.Raw == "0" && !isOneOf(written, "0", "off", "no", "false"):
		reading.Flaw, reading.Harmless = NotASwitch, false
		reading.Why = fmt.Sprintf("%q is read as off, since %s knows only on and 1", written, a.Node.Verb)
		if isOneOf(written, "true", "yes") {
			reading.Intended = "on"
		}
	}
	a.Reading, a.hasReading = reading, true
}

func flagText(on bool) string {
	if on {
		return "1"
	}
	return "0"
}
