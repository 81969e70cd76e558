package pasted

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

var (
	// infoRow matches a row that only phpinfo() has: a counter, or a cache directive with its two values.
	infoRow = pattern(`(?m)^\s*(?:Opcode Caching\s+(?:=> )?(?:Up and Running|Disabled)|Server API\s+(?:=> )?\S|` +
		`(?:opcache\.|apc\.|realpath_cache_)\w+(?: => .* => |\s*\t[^=\t\n]+\t))`)
	phpVersion    = pattern(`^(?:PHP Version\s+(?:=>\s+)?|with Zend OPcache v)(\d+\.\d+\.\d+)`)
	directiveName = pattern(`^[a-z_]+[.\w]*$`)
	machineName   = pattern(`\b(?:x86_64|amd64|AMD64|aarch64|arm64)\b`)
)

func isInfo(text string) bool { return infoRow().MatchString(text) }

// infoFigures gives each counter's row its name in opcache_get_status().
var infoFigures = [][2]string{
	{"Cache hits", "opcache_statistics.hits"},
	{"Cache misses", "opcache_statistics.misses"},
	{"Used memory", "memory_usage.used_memory"},
	{"Free memory", "memory_usage.free_memory"},
	{"Wasted memory", "memory_usage.wasted_memory"},
	{"Interned Strings Used memory", "interned_strings_usage.used_memory"},
	{"Interned Strings Free memory", "interned_strings_usage.free_memory"},
	{"Cached scripts", "opcache_statistics.num_cached_scripts"},
	{"Cached keys", "opcache_statistics.num_cached_keys"},
	{"Max keys", "opcache_statistics.max_cached_keys"},
	{"OOM restarts", "opcache_statistics.oom_restarts"},
	{"Hash keys restarts", "opcache_statistics.hash_restarts"},
	{"Manual restarts", "opcache_statistics.manual_restarts"},
}

// serverAPIs gives PHP's short name for the start of each "Server API" value.
var serverAPIs = [][2]string{
	{"FPM", "fpm-fcgi"}, {"CGI", "cgi-fcgi"}, {"Apache", "apache2handler"}, {"Command Line", "cli"},
	{"Built-in", "cli-server"}, {"FrankenPHP", "frankenphp"}, {"LiteSpeed", "litespeed"},
}

// infoReader goes through phpinfo() row by row.
type infoReader struct {
	Facts
	inAPCu     bool // the next Version row is APCu's
	inFileList bool // the list of scanned files goes on in the next line
}

func readInfo(text string) *Facts {
	r := infoReader{Facts: Facts{Figures: map[string]int64{}}}
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		// What follows these headings comes from the environment and the request, and is never looked at.
		if line == "Environment" || line == "PHP Variables" {
			break
		}
		r.read(line)
	}
	if free, shown := r.Figures["interned_strings_usage.free_memory"]; shown {
		r.Figures["interned_strings_usage.buffer_size"] = free + r.Figures["interned_strings_usage.used_memory"]
	}
	return &r.Facts
}

func (r *infoReader) read(line string) {
	if r.inFileList && line != "" {
		r.addScanned(line)
		return
	}
	if match := phpVersion().FindStringSubmatch(line); match != nil && r.PHP == "" {
		r.PHP = match[1]
	}
	r.readDirective(line)
	r.readCounter(line)
	r.readServer(line)
}

// after gives the value of the row with that label.
func after(line, label string) (string, bool) {
	rest, has := strings.CutPrefix(line, label)
	if !has || rest == "" || rest[0] != ' ' && rest[0] != '\t' {
		return "", false
	}
	return strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(rest), "=>")), true
}

func (r *infoReader) readServer(line string) {
	if value, is := after(line, "Server API"); is && r.SAPI == "" {
		for _, api := range serverAPIs {
			if strings.HasPrefix(value, api[0]) {
				r.SAPI = api[1]
			}
		}
	}
	if value, is := after(line, "System"); is && r.System == "" {
		r.System, _, _ = strings.Cut(value, " ")
		r.Machine = machineName().FindString(value)
	}
	if value, is := after(line, "Loaded Configuration File"); is && value != "(none)" {
		r.MainINI = value
	}
	if value, is := after(line, "Additional .ini files parsed"); is && value != "(none)" {
		r.addScanned(value)
	}
	if _, is := after(line, "APCu Support"); is {
		r.inAPCu = true
	}
	if value, is := after(line, "Version"); is && r.inAPCu {
		r.APCu, r.inAPCu = value, false
	}
}

func (r *infoReader) addScanned(list string) {
	for path := range strings.SplitSeq(list, ",") {
		if path = strings.TrimSpace(path); strings.HasSuffix(path, ".ini") {
			r.ScannedINI = append(r.ScannedINI, path)
		}
	}
	r.inFileList = strings.HasSuffix(list, ",")
}

func (r *infoReader) readCounter(line string) {
	if _, is := after(line, "Opcode Caching"); is {
		r.OPcacheLoaded = true
	}
	for _, figure := range infoFigures {
		value, _ := after(line, figure[0])
		// Other extensions print rows such as "Cache hits" too, but before OPcache's.
		if number, err := strconv.ParseInt(value, 10, 64); err == nil {
			r.Figures[figure[1]] = number
		}
	}
	for label, name := range map[string]string{"Start time": "start_time", "Last restart time": "last_restart_time"} {
		value, _ := after(line, label)
		if at, err := time.Parse("2006-01-02T15:04:05-0700", value); err == nil {
			r.Figures["opcache_statistics."+name] = at.Unix()
		}
	}
	if value, _ := after(line, "JIT"); value == "On" {
		r.Figures["jit.on"] = 1
	} else if value == "Off" || value == "Disabled" {
		r.Figures["jit.on"] = 0
	}
}

func (r *infoReader) readDirective(line string) {
	end := strings.IndexAny(line, " \t")
	if end < 0 {
		return
	}
	name := line[:end]
	known := slices.ContainsFunc(r.Settings, func(s Setting) bool { return s.Name == name })
	if known || !isCacheDirective(name) && name != "open_basedir" || !directiveName().MatchString(name) {
		return
	}
	rest, _ := after(line, name)
	local, master, isRow := twoValues(rest)
	if !isRow {
		return
	}
	setting := Setting{name, iniString(local), iniString(master)}
	if name == "open_basedir" {
		setting.Local, setting.Master = hidden(setting.Local), hidden(setting.Master)
	}
	r.Settings = append(r.Settings, setting)
	r.OPcacheLoaded = r.OPcacheLoaded || strings.HasPrefix(name, "opcache.")
}

// twoValues splits the local from the master value. Text that has passed through a forum has only spaces between them.
func twoValues(rest string) (local, master string, isRow bool) {
	for _, separator := range []string{" => ", "\t"} {
		if local, master, isRow = strings.Cut(rest, separator); isRow {
			return strings.TrimSpace(local), strings.TrimSpace(master), true
		}
	}
	fields := strings.Fields(strings.ReplaceAll(rest, "no value", `""`))
	half := len(fields) / 2
	if half == 0 || len(fields)%2 == 1 || fields[0] == "=" {
		return "", "", false
	}
	return strings.Join(fields[:half], " "), strings.Join(fields[half:], " "), true
}

func iniString(shown string) string {
	switch shown {
	case "no value", `""`:
		return ""
	case "On":
		return "1"
	case "Off":
		return "0"
	}
	return shown
}

// hidden keeps only that a value is set. Whether open_basedir is set matters to the realpath cache; its paths do not.
func hidden(value string) string {
	if value == "" {
		return ""
	}
	return "..."
}
