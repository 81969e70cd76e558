package mention

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/templates"
)

// Mention is a place that sets a cache directive, or a variable that is named after one.
type Mention struct {
	Name  source.Text
	Value source.Text // as written, without quotes
	// Verb is set for FPM's form, as in php_admin_value[NAME].
	Verb string
	// IsVariable is set if Name is not a directive's own name.
	IsVariable bool
	// IsOption is set if it is an option on a command line.
	IsOption bool
	// Doubt says why the value cannot be judged as it stands, or is "".
	Doubt string

	// standsFor is the directive that a key such as memory_consumption is short for.
	standsFor string
}

// The doubts.
const (
	computedValue = "its value is not plain text"
	inProgram     = "it is set in program code"
)

var (
	// namePattern matches a word that holds a cache's name, with the subscripts of a Ruby or Python map.
	namePattern = source.Pattern(`(?i)[\w.]*(?:opcache|apc|realpath_?cache|mysqlnd_qc)(?:[\w.]|::|['"]\]\[['"]|\]\[:)*`)
	// directivePattern matches a name of the form that directives have.
	directivePattern = source.Pattern(`(?i)^(?:(?:opcache|apcu?|mysqlnd_qc)\.[a-z][\w-]*(?:\.\w+)?|realpath_cache_\w+)$`)
	hyphenated       = source.Pattern(`^[\w.]+-[\w-]+`)
	// readingPattern matches what comes before a name that is only looked at.
	readingPattern = source.Pattern(`(?i)\b(?:e?grep|ini_get|get_cfg_var|assert\w*|expect|findstr|regexp)\b[^;&|]*$|(?:^|\s)(?:#|//|/\*|<!--|\{#)(?:\s|$)|[;^#][?*\s\\]*$`)
	// commentPattern matches the start of a line that is a comment in some language.
	commentPattern = source.Pattern(`(?i)^\s*(?:[#;]|\*(?:$|\s+[^\s*\d])|//|/\*|<!--|\{#|--\s|rem\s|::)`)
	// wordsBefore and wordsAfter match running text.
	wordsBefore = source.Pattern("(?:^|[\\s\"'>(])[A-Za-z]+,? [A-Za-z]+:? [`\"'(]?$")
	wordsAfter  = source.Pattern("^[`\"')]?[,.]? [a-z]+ [A-Za-z]+\\b")
	// adviceBefore matches a message that opens with a verb, as in "Set NAME=1".
	adviceBefore = source.Pattern("[\"'>](?i:set|add|use|try|enable|missing|requires?|recommended|hint):? [`\"']?$")
	// commandBefore matches what makes the next word an argument.
	commandBefore = source.Pattern(`(?:-d|--define|echo(?: -\w+)?|printf|php_ini|php_(?:admin_)?(?:value|flag)|ENV|ARG|export|local)[ =]?['"]?$`)
	optionBefore  = source.Pattern(`(?:-d|--define)[ =,'"]*$`)
	keyBefore     = source.Pattern(`\b(?:option|name|key|setting|directive|k)['"]?\s*(?:=>|[:=])\s*['"]?(?:\w+/)?$`)
	setterBefore  = source.Pattern(`(?i)(?:set|put|add|write|update|config|ini_alter)\w*\s*\(?[^()]*['"]$`)
	verbBefore    = source.Pattern(`(php_(?:admin_)?(?:value|flag))\[['"]?$`)
)

// maxLineLength leaves out the generated lines of programs, such as those of bundled scripts.
const maxLineLength = 4000

// Scan finds the mentions in a file of any format. It leaves out comments, prose and code that only reads a setting.
func Scan(file *source.File) []Mention {
	s := scanner{file: file, isProgram: isProgram(file)}
	at := 0
	for line := range strings.Lines(strings.ReplaceAll(file.Content, "\r", "\n")) {
		isGenerated := s.isProgram && len(line) > maxLineLength
		if !isGenerated && source.MentionsCache([]byte(line)) && !commentPattern().MatchString(line) {
			s.scanLine(at, at+len(strings.TrimRight(line, "\r\n")))
		}
		at += len(line)
	}
	return s.mentions
}

func isProgram(file *source.File) bool {
	name, _ := templates.RenderedName(file.Path)
	return strings.HasPrefix(file.Content, "<?php") ||
		slices.Contains(strings.Fields(".php .phtml .inc .module .install .js .mjs .cjs .jsx .ts .tsx .vue .go .c .h .cpp .rs .java .cs .html .twig"), filepath.Ext(name))
}

type scanner struct {
	file      *source.File
	isProgram bool
	mentions  []Mention
}

func (s *scanner) scanLine(start, end int) {
	content, first := s.file.Content, len(s.mentions)
	done := start
	for _, match := range namePattern().FindAllStringIndex(content[start:end], -1) {
		from, to := start+match[0], start+match[1]
		// The letter of -d or \n is not part of the name.
		if from > start && (content[from-1:from+1] == "-d" || content[from-1:from+1] == `\n`) {
			from++
		}
		// In config['opcache']['opcache.jit'] the last key is the name.
		if key := strings.LastIndexAny(content[from:to], `'"`) + 1; directivePattern().MatchString(content[from+key : to]) {
			from += key
		}
		// A hyphen in place of an underscore is a slip, and does not end the name.
		if whole := hyphenated().FindString(content[from:end]); len(directives.History(strings.ReplaceAll(whole, "-", "_"))) > 0 {
			to = from + len(whole)
		}
		before := content[max(start, from-200):from]
		if from < done || readingPattern().MatchString(before) && !strings.HasSuffix(before, `\n`) {
			continue
		}
		m, valueEnd, ok := s.mention(before, from, to, end)
		if !ok {
			continue
		}
		// In s/NAME=old/NAME=new/ only the second sets anything.
		if last := len(s.mentions) - 1; last >= first && s.mentions[last].Name.String() == m.Name.String() {
			s.mentions = s.mentions[:last]
		}
		s.mentions, done = append(s.mentions, m), valueEnd
	}
}

func (s *scanner) mention(before string, from, to, lineEnd int) (m Mention, valueEnd int, ok bool) {
	m.Name = s.file.Slice(from, to)
	m.IsVariable = !directivePattern().MatchString(m.Name.String()) || strings.HasSuffix(before, "$")
	value, ok := readValue(s.file, before, to, lineEnd)
	if !ok {
		// In a record such as {option: NAME, section: PHP, value: 1} the value stands somewhere nearby.
		m.Doubt = "its value is not beside its name"
		return m, to, !s.isProgram && keyBefore().MatchString(before) && len(directives.History(m.Name.String())) > 0
	}
	if m.IsVariable && (s.isProgram || value.separator == " " && !commandBefore().MatchString(before)) {
		return m, 0, false
	}
	m.Value = value.text
	if match := verbBefore().FindStringSubmatch(before); match != nil {
		m.Verb = match[1]
	}
	isArgument := commandBefore().MatchString(before)
	m.IsOption = optionBefore().MatchString(before)
	after := s.file.Content[min(value.end, lineEnd):lineEnd]
	if !isArgument && (wordsBefore().MatchString(before) || adviceBefore().MatchString(before) || wordsAfter().MatchString(after)) {
		return m, 0, false
	}
	if !m.IsVariable && !isDirective(m.Name.String(), value) {
		return m, 0, false
	}
	switch isSetter := value.separator == "," && setterBefore().MatchString(before); {
	case s.isProgram && value.separator != "=" && !isSetter && !isSettingValue(m.Value.String()):
		return m, 0, false // a label, or a key of a report
	case value.separator == "," && (!isSetter || directivePattern().MatchString(m.Value.String())):
		return m, 0, false
	case s.isProgram && value.separator != "=":
		m.Doubt = inProgram
	case !value.plain:
		m.Doubt = computedValue
	}
	return m, value.end, true
}

// isDirective tells a directive, also a misspelt one, from a file name, a key of a translation or a service.
func isDirective(name string, v value) bool {
	text := v.text.String()
	if len(directives.History(name)) > 0 {
		return !v.plain || !strings.Contains(text, " ")
	}
	if slices.Contains(strings.Fields(".so .ini .dll .php .conf .sh .yml .yaml .json .txt .log .md .j2 .js .tpl .tmpl .erb .rb .pp .nix"), filepath.Ext(name)) {
		return false
	}
	isINILine := v.separator == "=" && strings.HasPrefix(name, "opcache.")
	isMisspelt := func() bool { return directives.Suggest(name, directives.Target{}.Completed()) != "" }
	if !v.plain && !isSettingValue(text) {
		return v.separator == "=" && isMisspelt()
	}
	return isSettingValue(text) && (isINILine || isMisspelt())
}
