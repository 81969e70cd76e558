// Package yourls knows the settings of the YOURLS plugin that buffers clicks in the user cache: APC Cache 0.3.2, and
// its successor YAPCache 1.0. They are PHP constants, set in config.php.
package yourls

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/apctune/apctune/ini/defines"
)

// Setting is a constant's name in APC Cache.
type Setting string

// The settings that decide what reaches the database, and when.
const (
	WriteTimeout   Setting = "APC_CACHE_WRITE_TIMEOUT"
	HardTimeout    Setting = "APC_CACHE_WRITE_HARD_TIMEOUT"
	MaxUpdates     Setting = "APC_CACHE_MAX_UPDATES"
	MaxClicks      Setting = "APC_CACHE_MAX_CLICKS"
	MaxLoad        Setting = "APC_CACHE_MAX_LOAD"
	BackoffTime    Setting = "APC_CACHE_BACKOFF_TIME"
	ReadTimeout    Setting = "APC_CACHE_READ_TIMEOUT"
	LongTimeout    Setting = "APC_CACHE_LONG_TIMEOUT"
	APIUser        Setting = "APC_CACHE_API_USER"
	StatsShunt     Setting = "APC_CACHE_STATS_SHUNT"
	SkipClicktrack Setting = "APC_CACHE_SKIP_CLICKTRACK"
)

const (
	prefix    = "APC_CACHE_"
	newPrefix = "YAPC_"
)

type entry struct {
	setting Setting
	newName string // in YAPCache, where more than the prefix changed
	number  string // the default of a numeric setting
}

var catalogue = [...]entry{
	{WriteTimeout, "YAPC_WRITE_CACHE_TIMEOUT", "120"},
	{HardTimeout, "YAPC_WRITE_CACHE_HARD_TIMEOUT", "600"},
	{ReadTimeout, "YAPC_READ_CACHE_TIMEOUT", "3600"},
	{MaxUpdates, "", "200"},
	{MaxClicks, "", "30"},
	{MaxLoad, "", "0.7"},
	{BackoffTime, "", "30"},
	{LongTimeout, "", "86400"},
	{"APC_CACHE_LOCK_TIMEOUT", "", "30"},
	{setting: APIUser},
	{setting: StatsShunt},
	{setting: SkipClicktrack},
	{setting: "APC_CACHE_ID"},
	{setting: "APC_CACHE_DEBUG"},
	{setting: "APC_CACHE_REDIRECT_FIRST"},
	{setting: "APC_CACHE_REDIRECT_FIRST_CODE"},
}

func (e entry) yapcName() string {
	if e.newName != "" {
		return e.newName
	}
	return newPrefix + strings.TrimPrefix(string(e.setting), prefix)
}

func find(name string) (entry, bool) {
	for _, e := range catalogue {
		if name == string(e.setting) || name == e.yapcName() {
			return e, true
		}
	}
	return entry{}, false
}

// Config is the plugin's constants. It is immutable, and its zero value holds the defaults.
type Config struct {
	defined map[Setting]defines.Constant
	yapc    bool
}

// Read picks the plugin's constants out of those of a config.php.
func Read(constants []defines.Constant) Config {
	var c Config
	for _, constant := range constants {
		if e, ok := find(constant.Name); ok {
			c = c.with(e.setting, constant)
		}
	}
	return c
}

// With sets a constant to a value from the command line.
func (c Config) With(name, text string) (Config, error) {
	e, ok := find(name)
	if !ok {
		return c, fmt.Errorf("the plugin has no constant %q: use %s, %s, %s or another that docs/write-buffer.md lists", name, WriteTimeout, MaxUpdates, MaxClicks)
	}
	value := defines.Literal(text)
	n, ok := value.Float()
	if e.number != "" && (!ok || n < 0) {
		return c, fmt.Errorf("%s is a number that is not negative, such as %s, and %q is not", name, e.number, text)
	}
	return c.with(e.setting, defines.Constant{Name: name, Value: value}), nil
}

func (c Config) with(s Setting, constant defines.Constant) Config {
	defined := map[Setting]defines.Constant{}
	maps.Copy(defined, c.defined)
	defined[s] = constant
	return Config{defined, c.yapc || strings.HasPrefix(constant.Name, newPrefix)}
}

// Defined lists the settings that have been given a value, by name.
func (c Config) Defined() []Setting { return slices.Sorted(maps.Keys(c.defined)) }

// Constant gives the definition of a setting, if it has one.
func (c Config) Constant(s Setting) (defines.Constant, bool) {
	constant, ok := c.defined[s]
	return constant, ok
}

// Name spells a setting for the plugin that this configuration is written for.
func (c Config) Name(s Setting) string {
	if e, ok := find(string(s)); ok && c.yapc {
		return e.yapcName()
	}
	return string(s)
}

// Number gives a numeric setting. Where the value is not a known number, it gives the default and false.
func (c Config) Number(s Setting) (n float64, known bool) {
	constant, defined := c.defined[s]
	if n, ok := constant.Value.Float(); ok {
		return min(n, math.MaxUint32), true
	}
	e, _ := find(string(s))
	n, _ = defines.Literal(e.number).Float()
	return n, !defined
}

// Buffers reports whether clicks go through the user cache at all.
func (c Config) Buffers() bool {
	_, skipped := c.defined[SkipClicktrack] // whatever its value
	return !skipped && c.defined[StatsShunt].Value.Text != "none" && !c.Drops()
}

// Drops reports whether clicks are not recorded anywhere.
func (c Config) Drops() bool {
	_, skipped := c.defined[SkipClicktrack]
	return !skipped && c.defined[StatsShunt].Value.Text == "drop"
}

// APIDisabled reports whether nobody may call the flushcache action.
func (c Config) APIDisabled() bool {
	return c.defined[APIUser].Value == defines.Value{Kind: defines.Bool}
}
