// Package migrate turns the settings of APC, eAccelerator, XCache and WinCache into those of OPcache and APCu.
package migrate

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/internal/words"
)

// Old is a setting in force under the older accelerator.
type Old struct {
	Name  string `json:"name"`
	Value string `json:"value"` // the string that PHP stores
	File  string `json:"file"`
	Line  int    `json:"line"`

	obstacle string // why it cannot be converted, if it cannot
}

// Setting is a line of the new configuration.
type Setting struct {
	Name    string `json:"name"`
	Value   string `json:"value"`
	From    Old    `json:"from"`
	Comment string `json:"comment"` // how the meaning or the value changes, if it does
}

// Dropped is an old setting that no new one carries on.
type Dropped struct {
	Old
	Reason string `json:"reason"`
}

// Result accounts for every old setting.
type Result struct {
	Accelerators []string          `json:"accelerators"`
	Target       directives.Target `json:"target"`
	Settings     []Setting         `json:"settings"` // OPcache's, then APCu's
	Dropped      []Dropped         `json:"dropped"`
	Blacklist    []string          `json:"blacklist"` // lines for the file that opcache.blacklist_filename names
}

// accelerator is an old product, with what becomes of each of its settings.
type accelerator struct {
	name, prefix string
	conversions  map[string]conversion // by name, without the prefix
}

// conversion ends in set or drop.
type conversion func(*migration, Old)

type migration struct {
	Result
	apc directives.Target // says how apc.* values were read
}

// Convert takes a configuration that was read for an OldTarget, and the target to move to. It ignores the settings of
// other extensions.
func Convert(config *directives.Config, target directives.Target) (Result, error) {
	settings := oldSettings(config)
	m := migration{
		Result: Result{Target: target.Completed(), Settings: []Setting{}, Dropped: []Dropped{}, Blacklist: []string{}},
		apc:    config.Target,
	}
	if !m.Target.PHP.AtLeast("5.5") {
		return Result{}, fmt.Errorf("PHP %s has no OPcache: give --php the version that you are moving to", m.Target.PHP)
	}
	for _, a := range []accelerator{apc(settings), eAccelerator(), xCache(), winCache()} {
		m.convertAll(a, settings)
	}
	if len(m.Accelerators) == 0 {
		return Result{}, errors.New("there are no settings of APC, eAccelerator, XCache or WinCache to migrate")
	}
	m.makeRoom()
	slices.SortStableFunc(m.Settings, func(a, b Setting) int { return cmp.Compare(familyOf(b.Name), familyOf(a.Name)) })
	m.vet(target)
	return m.Result, nil
}

func familyOf(name string) string {
	family, _, _ := strings.Cut(name, ".")
	return family
}

func (m *migration) convertAll(a accelerator, settings []Old) {
	for _, old := range settings {
		name, ok := strings.CutPrefix(old.Name, a.prefix)
		if !ok {
			continue
		}
		if !slices.Contains(m.Accelerators, a.name) {
			m.Accelerators = append(m.Accelerators, a.name)
		}
		switch convert, known := a.conversions[name]; {
		case !known && strings.HasSuffix(name, ".pass"):
			old.Value = "(not shown)"
			m.drop(old, "OPcache has no admin page, so it needs no password.")
		case !known:
			m.drop(old, "OPcache and APCu have no such setting.")
		case old.obstacle != "":
			m.drop(old, old.obstacle)
		default:
			convert(m, old)
		}
	}
}

func (m *migration) drop(old Old, reason string) { m.Dropped = append(m.Dropped, Dropped{old, reason}) }

// set adds a new setting, unless the target would not take it as written or another old setting has decided it.
func (m *migration) set(old Old, name, value, comment string) {
	directive, exists := directives.Lookup(name, m.Target)
	if !exists {
		m.drop(old, fmt.Sprintf("Its counterpart, %s, is not in PHP %s with APCu %s.", name, m.Target.PHP, m.Target.APCu))
		return
	}
	if words.Safe(value) != value {
		m.drop(old, fmt.Sprintf("It holds a line break or an invisible character: set %s by hand.", name))
		return
	}
	if reading := directive.Read(value, m.Target); reading.Flaw != "" {
		m.drop(old, fmt.Sprintf("It does not suit %s: %s.", name, reading.Why))
		return
	}
	if earlier := m.find(name); earlier != nil {
		m.drop(old, fmt.Sprintf("%s already follows %s.", name, earlier.From.Name))
		return
	}
	m.Settings = append(m.Settings, Setting{name, value, old, comment})
}

func (m *migration) find(name string) *Setting {
	if i := slices.IndexFunc(m.Settings, func(s Setting) bool { return s.Name == name }); i >= 0 {
		return &m.Settings[i]
	}
	return nil
}

// makeRoom raises OPcache's memory where the parts that it holds besides scripts would take too much of it.
func (m *migration) makeRoom() {
	const name = "opcache.memory_consumption"
	values := directives.Defaults(m.Target)
	var cause Old
	for _, s := range m.Settings {
		values, _ = values.With(s.Name, s.Value) // set has checked the name
		if s.Name == "opcache.interned_strings_buffer" || s.Name == "opcache.max_accelerated_files" {
			cause = s.From
		}
	}
	table := layout.For(m.Target.PHP).TableBytes(values.Int("opcache.max_accelerated_files"))
	// Lint warns if the strings take half of the memory, or the key table a quarter.
	least := max(smallestCacheMB, 2*values.Int("opcache.interned_strings_buffer")+4*wholeMB(table))
	if values.Int(name) >= least {
		return
	}
	const why = "Raised to leave room for scripts: the interned strings and the key table come out of this memory."
	if memory := m.find(name); memory != nil {
		memory.Value, memory.Comment = strconv.FormatInt(least, 10), memory.Comment+" "+why
	} else {
		m.set(cause, name, strconv.FormatInt(least, 10), why)
	}
}
