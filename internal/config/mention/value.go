package mention

import (
	"strings"

	"github.com/apctune/apctune/internal/config/source"
)

// value is what follows a name.
type value struct {
	separator string // "=", ":", "=>", ",", " " or "value"
	text      source.Text
	// plain is set if the text is the value itself, and not a name or an expression of the file's language.
	plain bool
	end   int
}

var (
	separatorPattern = source.Pattern(`^(\]?\\?['"]?\]?)[ \t]*(=>|[:?]?=|:|,|[ \t])[ \t]*`)
	// pairPattern matches what stands between the name and the value in {name: NAME, value: VALUE}.
	pairPattern = source.Pattern(`^['"]?,?\s*['"]?(?:value|val|v|default)['"]?[ \t]*(?:=>|[:=])[ \t]*`)
	// priorityPattern matches the functions with which Nix ranks a value and leaves it as it is.
	priorityPattern = source.Pattern(`^(?:lib\.)?mk(?:Force|Default|Override \d+) +`)
	// wordPattern matches a value without quotes. It takes in tags and variables whole.
	wordPattern = source.Pattern(`^(?:\$?\{\{.*?\}\}|<%.*?%>|\$\{[^}]*\}|\$\([^)]*\)|[^\s,;)}\]|>&"'` + "`" + `\\<])*`)
	// settingPattern matches the values that directives usually have.
	settingPattern = source.Pattern(`(?i)^(?:-?\d[\w.]*|on|off|true|false|yes|no|tracing|function|disable)$`)
	textPattern    = source.Pattern(`^[\w./:+ -]*$`)
	// markerPattern matches a word that an installer is meant to replace.
	markerPattern = source.Pattern(`^[A-Z]+(?:_[A-Z]+)+$|__\w+__`)
	sedPattern    = source.Pattern(`\bs([/|#@~!:])`)
)

func isSettingValue(text string) bool { return settingPattern().MatchString(text) }

// readValue reads from the end of a name. before is the line up to that name.
func readValue(file *source.File, before string, at, lineEnd int) (v value, ok bool) {
	content := file.Content
	nameIsQuoted := false
	if pair := pairPattern().FindString(content[at:min(at+100, len(content))]); pair != "" {
		v.separator, at = "value", at+len(pair)
		lineEnd = at + strings.IndexAny(content[at:min(at+maxLineLength, len(content))]+"\n", "\r\n")
	} else if match := separatorPattern().FindStringSubmatch(content[at:lineEnd]); match != nil {
		v.separator, nameIsQuoted, at = match[2], match[1] != "", at+len(match[0])
	} else {
		return v, false
	}
	at += len(priorityPattern().FindString(content[at:lineEnd]))
	rest := content[at:lineEnd]
	if strings.HasPrefix(rest, "=") || strings.HasPrefix(rest, ":") || strings.HasPrefix(rest, "~") {
		return v, false // a comparison or a namespace
	}
	inString := !nameIsQuoted && v.separator != "value" && (strings.Count(before, `"`)%2 == 1 || strings.Count(before, "'")%2 == 1)
	quoted := v.readText(file, at, lineEnd, inString)
	v.cutAtDelimiter(before)
	text := v.text.String()
	switch {
	case strings.Contains(text, ".*"), strings.HasPrefix(text, "["):
		return v, false // a pattern or a list
	case strings.TrimSpace(v.separator) == "":
		v.separator, v.plain = " ", isSettingValue(text)
		isArgument := (v.plain || strings.HasPrefix(text, "$") || strings.HasPrefix(text, "{{")) && strings.TrimSpace(before) != ""
		return v, isArgument || text != "" && commandBefore().MatchString(before)
	case v.separator == ":" && !quoted && (text == "" || text == "{" || content[at-1] == ':' && !nameIsQuoted):
		return v, false // a map, or a tag or path after a colon
	}
	next := strings.TrimSpace(content[v.end:lineEnd])
	isINILine := v.separator == "=" && !nameIsQuoted && (text != "" || next == "" || next[0] == ';' && !inString)
	continues := strings.HasPrefix(next, "*") || strings.HasPrefix(next, "+") || strings.HasPrefix(next, "?")
	if !quoted && (v.separator != "=" || nameIsQuoted) {
		v.text = v.text.AsNumber()
	}
	v.plain = !continues && (isSettingValue(text) || (quoted || isINILine || strings.HasPrefix(text, "/")) && textPattern().MatchString(text) && !markerPattern().MatchString(text))
	return v, true
}

// readText reads a word or a quoted string. Within a string of the outer language, a quote that nothing follows
// closes that string.
func (v *value) readText(file *source.File, at, lineEnd int, inString bool) (quoted bool) {
	rest := file.Content[at:lineEnd]
	for _, quote := range []string{`"`, `'`, `\"`} {
		inner, opened := strings.CutPrefix(rest, quote)
		length := closingQuote(inner, quote)
		if opened && length >= 0 && (!inString || length > 0 && textPattern().MatchString(inner[:length]) && inner[0] != ' ') {
			v.text, v.end = file.Slice(at+len(quote), at+len(quote)+length), at+length+2*len(quote)
			return true
		}
	}
	v.end = at + len(wordPattern().FindString(rest))
	v.text = file.Slice(at, v.end)
	return false
}

// closingQuote steps over a template's tag, which may hold quotes of its own.
func closingQuote(text, quote string) int {
	from := 0
	if strings.HasPrefix(text, "{{") {
		from = max(strings.Index(text, "}}"), 0)
	}
	if at := strings.Index(text[from:], quote); at >= 0 {
		return from + at
	}
	return -1
}

// cutAtDelimiter ends a value where a sed command around it goes on.
func (v *value) cutAtDelimiter(before string) {
	matches := sedPattern().FindAllStringSubmatch(before, -1)
	if len(matches) == 0 {
		return
	}
	if text, rest, found := v.text.Cut(matches[len(matches)-1][1]); found {
		v.text, v.end = text, v.end-rest.Len()-1
	}
}
