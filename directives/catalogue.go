package directives

import (
	"embed"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	goini "gopkg.in/ini.v1"
)

// The catalogue has a file for each family. A section "[NAME VERSION]" describes a directive from that version on,
// with the keys that applyKey knows. A further section for the same name gives only what changes, and "until" marks
// the last version before a removal.
//
//go:embed catalogue/*.ini
var catalogueFiles embed.FS

// familyCatalogue is read on first use, so that a run pays only for the families it meets.
type familyCatalogue struct {
	once   sync.Once
	ranges []Directive            // by name, then by version
	byName map[string][]Directive // slices of ranges
}

var catalogues [5]familyCatalogue

func catalogueOf(family Family) *familyCatalogue {
	c := &catalogues[slices.Index(Families(), family)]
	c.once.Do(func() {
		if err := c.load(family); err != nil {
			panic(fmt.Sprintf("catalogue/%s.ini: %v", family, err))
		}
	})
	return c
}

func (c *familyCatalogue) load(family Family) error {
	data, err := catalogueFiles.ReadFile("catalogue/" + string(family) + ".ini")
	if err != nil {
		return err
	}
	file, err := goini.LoadSources(goini.LoadOptions{IgnoreInlineComment: true, KeyValueDelimiters: "="}, data)
	if err != nil {
		return err
	}
	sections := file.Sections()[1:] // the first is ini.v1's unnamed section
	c.ranges, c.byName = make([]Directive, len(sections)), make(map[string][]Directive, len(sections))
	for i, section := range sections {
		name, since, _ := strings.Cut(section.Name(), " ")
		d := Directive{Name: name, Family: family, Scope: ScopeSystem, Min: math.MinInt64, Max: math.MaxInt64}
		earlier := c.byName[name]
		if len(earlier) > 0 {
			previous := &earlier[len(earlier)-1]
			d = *previous
			if previous.Until.IsZero() {
				previous.ChangedIn = MustParseVersion(since)
			}
		}
		d.Since, d.Until = MustParseVersion(since), Version{}
		for _, key := range section.Keys() {
			if err := d.applyKey(key); err != nil {
				return fmt.Errorf("[%s] %s: %w", section.Name(), key.Name(), err)
			}
		}
		c.ranges[i] = d
		c.byName[name] = c.ranges[i-len(earlier) : i+1]
	}
	return nil
}

func (d *Directive) applyKey(key *goini.Key) (err error) {
	value := key.Value()
	switch key.Name() {
	case "meaning":
		d.Meaning = value
	case "default":
		d.Default = value
	case "parser":
		d.Parser = Parser(value)
	case "unit":
		d.Unit = Unit(value)
	case "scope":
		d.Scope = Scope(value)
	case "min":
		d.Min, err = limitOr(key, math.MinInt64)
	case "max":
		d.Max, err = limitOr(key, math.MaxInt64)
	case "clamps":
		d.Clamps, err = key.Bool()
	case "startup":
		d.StartupOnly, err = key.Bool()
	case "build":
		d.Build = value
	case "php":
		d.NeedsPHP, err = ParseVersion(value)
	case "until":
		d.Until, err = ParseVersion(value)
	default:
		err = errors.New("unknown key")
	}
	return err
}

func limitOr(key *goini.Key, none int64) (int64, error) {
	if key.Value() == "none" {
		return none, nil
	}
	return key.Int64()
}

// familiesOf tells from a name's prefix which catalogues can hold it.
func familiesOf(name string) []Family {
	switch {
	case strings.HasPrefix(name, "opcache."):
		return []Family{OPcache}
	case strings.HasPrefix(name, "apc."):
		return []Family{APCu, APC}
	case strings.HasPrefix(name, "realpath_cache_"):
		return []Family{Realpath}
	case strings.HasPrefix(name, "mysqlnd_qc."):
		return []Family{QueryCache}
	}
	return nil
}

// IsCacheName reports whether a name, known or not, has the prefix of one of the families.
func IsCacheName(name string) bool { return familiesOf(name) != nil }

// Lookup finds a directive as it is on the target.
func Lookup(name string, target Target) (Directive, bool) {
	target = target.Completed()
	for _, family := range familiesOf(name) {
		if family.Version(target).IsZero() {
			continue
		}
		for _, d := range catalogueOf(family).byName[name] {
			if d.covers(target) {
				return d, true
			}
		}
	}
	return Directive{}, false
}

// History lists every range of a name, by family and then oldest first. It is empty for a name that never existed.
func History(name string) []Directive {
	var ranges []Directive
	for _, family := range familiesOf(name) {
		ranges = append(ranges, catalogueOf(family).byName[name]...)
	}
	return ranges
}

// All lists every range of every directive, by family, name and version.
func All() []Directive {
	var ranges []Directive
	for _, family := range Families() {
		ranges = append(ranges, catalogueOf(family).ranges...)
	}
	return ranges
}

// For lists the directives that the target has, by family and name.
func For(target Target) []Directive {
	target = target.Completed()
	return slices.DeleteFunc(All(), func(d Directive) bool { return !d.covers(target) })
}
