package workbench

import (
	"errors"
	"fmt"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/forecast"
	"github.com/apctune/apctune/internal/advise/lint"
	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/config/edit"
	"github.com/apctune/apctune/rules"
)

// Step is one change as the user made it, and as Undo takes it back.
type Step struct {
	Label   string
	Reasons []string

	plan    func(*Draft) (*edit.Plan, error)
	resizes string // the directive, for a step of Resize
}

func setting(label string, settings ...edit.Setting) Step {
	return Step{Label: label, plan: func(d *Draft) (*edit.Plan, error) { return edit.Stage(d.Installation.Config, settings) }}
}

func assigning(name, value string) Step {
	return setting(fmt.Sprintf("Set %s=%s", name, value), edit.Setting{Name: name, Value: value})
}

// Set stages a value where it takes effect.
func (d *Draft) Set(name, value string) (*Draft, error) { return d.with(assigning(name, value)) }

// Toggle stages the opposite of a switch.
func (d *Draft) Toggle(name string) (*Draft, error) {
	if d.Values.Bool(name) {
		return d.Set(name, "0")
	}
	return d.Set(name, "1")
}

// Fix stages a finding's fix. The finding may be an earlier draft's.
func (d *Draft) Fix(f rules.Finding) (*Draft, error) {
	label := fmt.Sprintf("Fix %s:%d: %s=%s", f.File, f.Line, f.Directive, f.Fix.Value)
	if f.Fix.Delete {
		label = fmt.Sprintf("Delete %s:%d, which sets %s", f.File, f.Line, f.Directive)
	}
	next, err := d.with(Step{
		Label: label,
		plan: func(d *Draft) (*edit.Plan, error) {
			return lint.Fixes(slices.DeleteFunc(slices.Clone(d.Findings), func(other rules.Finding) bool {
				return other.Rule != f.Rule || other.File != f.File || other.Source != f.Source
			}))
		},
	})
	if err == nil && next == d {
		err = fmt.Errorf("%s:%d cannot be changed safely: edit it by hand", f.File, f.Line)
	}
	return next, err
}

// Resize stages the next larger size of a cache or, for a negative direction, the next smaller. A run of such steps
// is undone as one.
func (d *Draft) Resize(name string, direction int) (*Draft, error) {
	value, ok := nextSize(d.Values, name, direction)
	if !ok {
		return nil, fmt.Errorf("%s goes no further that way: type a value in Settings", name)
	}
	if d.step.resizes == name {
		d = d.previous
		if d.Values.Reading(name).Raw == value {
			return d, nil
		}
	}
	step := assigning(name, value)
	step.resizes = name
	return d.with(step)
}

// nextSize walks along 8, 12, 16, 24, 32, 48 and so on, in megabytes.
func nextSize(values directives.Values, name string, direction int) (value string, ok bool) {
	const largest = 16 << 10
	directive, _ := directives.Lookup(name, values.Target())
	unit := int64(1)
	if directive.Unit == directives.Bytes {
		unit = 1 << 20
	}
	var sizes []int64
	for size := int64(2); size <= largest; size *= 2 {
		sizes = append(sizes, size*unit, size*unit*3/2)
	}
	if direction < 0 {
		slices.Reverse(sizes)
	}
	for _, size := range sizes {
		beyond := (size-values.Int(name))*int64(direction) > 0
		if beyond && directive.Read(directive.Spell(size), values.Target()).Flaw == "" {
			return directive.Spell(size), true
		}
	}
	return "", false
}

// Take stages what a tuning recommends. Advice on a running server does not undo a larger size that is staged.
func (d *Draft) Take(t forecast.Tuning) (*Draft, error) {
	if t.Recommended.Refusal != "" {
		return nil, errors.New(t.Recommended.Refusal)
	}
	if d.origin.Writable() && t.LacksFolder() {
		return nil, errors.New("the advice needs a folder: make one, set opcache.file_cache to it in Settings, and tune again")
	}
	var settings []edit.Setting
	var reasons []string
	for _, change := range t.Changes {
		if d.exceeds(change) {
			continue
		}
		settings = append(settings, edit.Setting{Name: change.Name, Value: change.To})
		reasons = append(reasons, fmt.Sprintf("%s=%s: %s.", change.Name, change.To, change.Reason))
	}
	if len(settings) == 0 {
		return d, nil
	}
	step := setting("Take the advice of tune", settings...)
	step.Reasons = slices.Concat(t.Cures, reasons, t.Remarks)
	return d.with(step)
}

// exceeds reports whether the draft already goes further than a change that raises a number.
func (d *Draft) exceeds(change verdict.Change) bool {
	directive, known := directives.Lookup(change.Name, d.Values.Target())
	if !known {
		return false
	}
	number := func(text string) int64 { return directive.Read(text, d.Values.Target()).Int }
	return number(change.From) < number(change.To) && number(change.To) < d.Values.Int(change.Name)
}
