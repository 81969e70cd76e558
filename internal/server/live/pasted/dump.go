package pasted

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"
)

// maxDumpKeys is enough for the status of a million scripts.
const maxDumpKeys = 8 << 20

var (
	// dumpKey matches a key as JSON, print_r, var_dump and var_export write it. Reading keys in order, not as a tree,
	// also takes a dump that was cut short or has lost its line ends.
	dumpKey   = pattern(`\["?([\w.]+)"?\]\s*=>|["']([\w.]+)["']\s*(?:=>|:)`)
	dumpValue = pattern(`^\s*(?:(?:int|float|bool|boolean)[( ]|string(?:\(\d+\))? )?("(?:[^"\\\n]|\\.)*"|'[^'\n]*'|[^\n,)}]*)`)
	// counterName leaves out the ratios, which PHP itself may give as NAN.
	counterName = pattern(`^(?:\w+_memory|buffer_size|\w+_cached_\w+|\w+_restarts|hits|misses)$`)
	dumpGroup   = pattern(`(?:\["?(?:memory_usage|opcache_enabled|directives)"?\]\s*=>|["'](?:memory_usage|opcache_enabled|directives)["']\s*(?:=>|:))`)
)

var dumpGroups = []string{"memory_usage", "interned_strings_usage", "opcache_statistics", "preload_statistics", "scripts", "jit", "directives", "version"}

func isDump(text string) bool {
	return dumpGroup().MatchString(text) && (strings.Contains(text, "num_cached_scripts") || strings.Contains(text, "opcache_enabled") ||
		strings.Contains(text, "opcache_product_name"))
}

func readDump(text string) *Facts {
	facts := &Facts{OPcacheLoaded: true, Figures: map[string]int64{}}
	keys := dumpKey().FindAllStringSubmatchIndex(text, maxDumpKeys)
	group := ""
	for i, at := range keys {
		name := text[max(at[2], at[4]):max(at[3], at[5])]
		end := len(text)
		if i+1 < len(keys) {
			end = keys[i+1][0]
		}
		value := valueOf(text[at[1]:end])
		switch {
		case name == "version" && group == "version":
			facts.PHP = value
		case slices.Contains(dumpGroups, name):
			group = name
		case name == "opcache.jit_prof_threshold": // PHP 8.2 and 8.3 report this fraction as 0
		case strings.HasPrefix(name, "opcache."):
			value = configured(name, value)
			facts.Settings = append(facts.Settings, Setting{name, value, value})
		case name == "cache_full" || name == "restart_pending" || name == "opcache_enabled" || name == "file_cache_only":
			facts.Figures[name] = number(value)
		case group == "scripts":
			facts.addToScript(name, value)
		case group != "":
			isCutShort := value == "" && end == len(text)
			if _, isNumber := parseNumber(value); !isNumber && !isCutShort && counterName().MatchString(name) {
				facts.Garbled = group + "." + name
			}
			facts.Figures[group+"."+name] = number(value)
		}
	}
	return facts
}

func valueOf(text string) string {
	value := strings.TrimSpace(dumpValue().FindStringSubmatch(strings.TrimLeft(text, " "))[1])
	var unquoted string
	if json.Unmarshal([]byte(value), &unquoted) == nil {
		return unquoted
	}
	return strings.Trim(value, `"'`)
}

// number takes true as 1, and as 0 both false and the nothing that print_r writes for it.
func number(value string) int64 {
	if value == "true" {
		return 1
	}
	parsed, _ := parseNumber(value)
	return parsed
}

func parseNumber(value string) (int64, bool) {
	first, _, _ := strings.Cut(value, " ")
	parsed, err := strconv.ParseFloat(first, 64)
	if err != nil || math.IsNaN(parsed) || math.Abs(parsed) > 1<<53 {
		return 0, false
	}
	return int64(parsed), true
}

func (f *Facts) addToScript(name, value string) {
	if name == "full_path" {
		f.Scripts = append(f.Scripts, Script{Path: value})
	}
	if len(f.Scripts) == 0 {
		return
	}
	script := &f.Scripts[len(f.Scripts)-1]
	switch name {
	case "hits":
		script.Hits = number(value)
	case "memory_consumption":
		script.Bytes = number(value)
	case "last_used_timestamp":
		script.LastUsed = number(value)
	}
}

// configured turns a value of opcache_get_configuration() back into its ini string.
func configured(name, value string) string {
	switch {
	case value == "true":
		return "1"
	case value == "false":
		return "0"
	case name == "opcache.memory_consumption":
		return strconv.FormatInt(number(value)>>20, 10)
	case name == "opcache.max_wasted_percentage":
		share, _ := strconv.ParseFloat(value, 64)
		return strconv.FormatFloat(math.Round(100*share), 'f', 0, 64)
	}
	return value
}
