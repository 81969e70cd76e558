package directives

import (
	"maps"
	"slices"
)

// Values is the value in force of every directive of a target. It is immutable and safe to share.
type Values struct {
	target Target
	set    map[string]Reading
}

// Defaults gives the values of a target with no configuration. Missing versions are filled in by Target.Completed.
func Defaults(target Target) Values { return Values{target: target.Completed()} }

// Target is the target that the values are for, with its versions filled in.
func (v Values) Target() Target { return v.target }

// Has reports whether the target has that directive.
func (v Values) Has(name string) bool {
	_, ok := Lookup(name, v.target)
	return ok
}

// With gives the values after name is set to raw, the string that PHP stores, in php.ini. A rejected string leaves
// the default; Reading tells when that happened. The error is for a name that the target lacks.
func (v Values) With(name, raw string) (Values, error) {
	d, ok := Lookup(name, v.target)
	if !ok {
		return v, missingError(name, v.target)
	}
	v = v.clone()
	v.set[name] = d.Read(raw, v.target)
	return v, nil
}

func (v Values) clone() Values {
	set := make(map[string]Reading, len(v.set)+1)
	maps.Copy(set, v.set)
	return Values{v.target, set}
}

// Changed lists, in order, the directives that have been set, even if to their default.
func (v Values) Changed() []string { return slices.Sorted(maps.Keys(v.set)) }

// Reading tells how the directive's string was taken. It is zero for a name that the target lacks.
func (v Values) Reading(name string) Reading {
	if reading, ok := v.set[name]; ok {
		return reading
	}
	if d, ok := Lookup(name, v.target); ok {
		return d.Read(d.Default, v.target)
	}
	return Reading{}
}

// Int is the number in force, in the directive's unit. For apc.shm_size it is always bytes. For opcache.jit it is the
// four digits, or 0 for off.
func (v Values) Int(name string) int64 { return v.Reading(name).Int }

// Bool reports whether a switch is on, or a number is other than 0.
func (v Values) Bool(name string) bool { return v.Int(name) != 0 }

// Text is the ini string in force.
func (v Values) Text(name string) string { return v.Reading(name).Text }
