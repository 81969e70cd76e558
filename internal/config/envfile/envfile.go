// Package envfile reads files of NAME=VALUE lines, such as .env.
package envfile

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/joho/godotenv"

	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/textenc"
)

// maxExpanded bounds the bytes that $NAME adds to one file, as each line can double the one before.
const maxExpanded = 16 << 20

var (
	// bareName is a line with which Docker passes a variable on from its own environment.
	bareName = source.Pattern(`^\s*(export\s+)?[A-Za-z_][\w.]*\s*$`)
	// reference is a variable in a value.
	reference = source.Pattern(`\$\{?([A-Za-z_]\w*)`)
	// operation is a variable with a default, an alternative or a demand, which the library does not know.
	operation = source.Pattern(`\$\{([A-Za-z_]\w*)(:?)([-+?])((?:[^{}]|\{\w+\})*)\}`)
)

// Read adds a file's variables to vars. A value may refer to earlier ones, also those of an earlier file.
func Read(path string, vars map[string]string) error {
	content, err := source.ReadFile(path)
	if err != nil {
		return err
	}
	content, err = io.ReadAll(textenc.NewReader(bytes.NewReader(content)))
	if err != nil {
		return fmt.Errorf("cannot read %s: %w", path, err)
	}
	lines := strings.SplitAfter(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(content)), "\n")
	expanded := 0
	for first := 0; first < len(lines); {
		statement, count := nextStatement(lines[first:])
		statement = withDefaults(statement, vars)
		for _, match := range reference().FindAllStringSubmatch(statement, -1) {
			expanded += len(vars[match[1]])
		}
		if expanded > maxExpanded {
			return fmt.Errorf("%s:%d: the variables expand to more than %d MB", path, first+1, maxExpanded>>20)
		}
		if !bareName().MatchString(statement) && !addStatement(statement, vars) {
			return fmt.Errorf("%s:%d: write the line as NAME=VALUE, or start it with #", path, first+1)
		}
		first += count
	}
	return nil
}

// nextStatement gives the first line, with those that a quoted value continues on.
func nextStatement(lines []string) (statement string, count int) {
	_, value, _ := strings.Cut(lines[0], "=")
	value = strings.TrimLeft(value, " \t")
	if value == "" || value[0] != '"' && value[0] != '\'' || strings.HasPrefix(strings.TrimSpace(lines[0]), "#") {
		return lines[0], 1
	}
	quote, rest := value[:1], value[1:]
	for count = 1; !strings.Contains(strings.ReplaceAll(rest, `\`+quote, ""), quote) && count < len(lines); count++ {
		rest = lines[count]
	}
	return strings.Join(lines[:count], ""), count
}

// withDefaults turns each ${NAME:-default} into ${NAME} or its default, as Compose does. Single quotes protect it.
func withDefaults(statement string, vars map[string]string) string {
	if _, value, _ := strings.Cut(statement, "="); strings.HasPrefix(strings.TrimSpace(value), "'") {
		return statement
	}
	return operation().ReplaceAllStringFunc(statement, func(text string) string {
		match := operation().FindStringSubmatch(text)
		name, emptyIsUnset, operator, word := match[1], match[2] != "", match[3], match[4]
		value, isSet := vars[name]
		isSet = isSet && (value != "" || !emptyIsUnset)
		if operator == "-" && !isSet || operator == "+" && isSet {
			return word
		}
		return "${" + name + "}"
	})
}

// addStatement hands the library one statement at a time, because its errors name no line and may quote a secret. The
// variables that it refers to go first, so that the library does not look in the process's own environment.
func addStatement(statement string, vars map[string]string) bool {
	var earlier strings.Builder
	var restore []string
	for _, match := range reference().FindAllStringSubmatch(statement, -1) {
		// A marker stands in for the value, which could not be quoted without loss.
		marker := "\x00" + match[1] + "\x00"
		fmt.Fprintf(&earlier, "%s='%s'\n", match[1], marker)
		restore = append(restore, marker, vars[match[1]])
	}
	read, err := godotenv.Unmarshal(earlier.String() + statement + "\n")
	_, nameless := read[""]
	if err != nil || nameless {
		return false
	}
	name, _, _ := strings.Cut(strings.TrimPrefix(strings.TrimSpace(statement), "export "), "=")
	name = strings.TrimSpace(name)
	if value, isSet := read[name]; isSet {
		vars[name] = strings.NewReplacer(restore...).Replace(value)
	}
	return true
}
