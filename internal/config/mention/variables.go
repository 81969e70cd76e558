package mention

import (
	"strings"
	"sync"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/source"
)

// binding is a line that gives a directive the value of one variable, as in "apc.shm_size=${SIZE}M".
type binding struct {
	directive Mention
	suffix    string
}

var (
	usePattern = source.Pattern(`^(?:\$\{(\w+)(?::?[-=][^}]*)?\}|\$(\w+)|@(\w+)@?|%%?(\w+)%%?|__(\w+)__|` +
		`\{\{-?\s*(?:getenv\s+"|\.Env\.)?(\w+)"?(?:\s+"[^"]*"|\s*\|\s*d(?:efault)?\b[^|}]*)?\s*-?\}\})([KMGkmg]?)$`)
	// shortPattern matches the usual short names of the sizes.
	shortPattern = source.Pattern(`(?:opcache(?:mem|memory|memorysize|memsize|memorylimit|size|maxfiles)|apcu?(?:mem|memory|size))(?:mb)?$`)
	notAlphanum  = source.Pattern(`[^a-z0-9]+`)
)

// variableOf gives the one variable that a value consists of, and the unit after it.
func variableOf(value string) (name, suffix string, ok bool) {
	match := usePattern().FindStringSubmatch(value)
	if match == nil {
		return "", "", false
	}
	return strings.Join(match[1:len(match)-1], ""), match[len(match)-1], true
}

// flatNames maps each directive's name, without dots and underscores, to the name itself.
var flatNames = sync.OnceValue(func() map[string]string {
	names := map[string]string{}
	for _, d := range directives.All() {
		flat := flatten(d.Name)
		names[flat] = d.Name
		if rest, isAPC := strings.CutPrefix(flat, "apc"); isAPC {
			names["apcu"+rest] = d.Name
		}
	}
	return names
})

func flatten(name string) string { return notAlphanum().ReplaceAllString(strings.ToLower(name), "") }

// namedAfter gives the directive whose name a variable's name ends in, as with PHP_OPCACHE_JIT, or "".
func namedAfter(variable string) string {
	flat := flatten(variable)
	for start := range len(flat) {
		if name := flatNames()[flat[start:]]; name != "" {
			return name
		}
	}
	return ""
}

func isUsualVariable(name string) bool {
	return namedAfter(name) != "" || shortPattern().MatchString(flatten(name))
}

var nestedKey = source.Pattern(`^[\s{:'"-]*([a-z]+(?:_[a-z]+|[A-Z][a-z]+)+|enabled?|jit|preload|ttl)`)

// nested finds keys such as memory_consumption in a map that is named after a cache. Each is given as a variable.
func nested(file *source.File) (mentions []Mention) {
	if isProgram(file) {
		return nil
	}
	prefix, indent, at := "", 0, 0
	for line := range strings.Lines(file.Content) {
		start := at
		at += len(line)
		text := strings.TrimRight(line, " \t\r\n")
		depth := len(text) - len(strings.TrimLeft(text, " \t"))
		if text == "" || len(text) > maxLineLength || commentPattern().MatchString(text) {
			continue
		}
		if depth <= indent {
			prefix = ""
		}
		if opened := cacheOpenedBy(text); opened != "" {
			prefix, indent = opened, depth
			continue
		}
		if prefix == "" {
			continue
		}
		key := nestedKey().FindStringSubmatchIndex(text)
		if key == nil {
			continue
		}
		name := flatNames()[prefix+flatten(text[key[2]:key[3]])]
		v, ok := readValue(file, text[:key[2]], start+key[3], start+len(text))
		// "enabled" more often installs the extension than sets the directive.
		if ok && name != "" && v.text.String() != "nil" && v.text.String() != "undef" && !strings.HasSuffix(strings.TrimSuffix(name, "d"), ".enable") {
			m := Mention{Name: file.Slice(start+key[2], start+key[3]), Value: v.text, IsVariable: true, standsFor: name}
			if !v.plain {
				m.Doubt = computedValue
			}
			mentions = append(mentions, m)
		}
	}
	return mentions
}

var openerPattern = source.Pattern(`(?i)(opcache|apc)u?(?:[\W_]*(?:settings|options|config))?['"\]]*\s*(?::|(?:=>?|:)\s*[{\[])$`)

func cacheOpenedBy(line string) string {
	if !strings.ContainsAny(line[len(line)-1:], ":{[") {
		return ""
	}
	if match := openerPattern().FindStringSubmatch(line); match != nil {
		return strings.ToLower(match[1])
	}
	return ""
}
