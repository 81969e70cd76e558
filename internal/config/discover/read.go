package discover

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/apctune/apctune/internal/textenc"
)

// maxFileSize is fifty times PHP's own php.ini-production.
const maxFileSize = 4 << 20

var errTooLarge = fmt.Errorf("it is larger than %d MB, which no configuration file is", maxFileSize>>20)

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, cannotRead(path, err)
	}
	defer func() { _ = file.Close() }()
	var content bytes.Buffer
	if info, err := file.Stat(); err == nil {
		content.Grow(int(min(info.Size(), maxFileSize)) + bytes.MinRead)
	}
	if _, err = content.ReadFrom(io.LimitReader(file, maxFileSize+1)); err == nil && content.Len() > maxFileSize {
		err = errTooLarge
	}
	if err != nil {
		return nil, cannotRead(path, err)
	}
	return content.Bytes(), nil
}

func cannotRead(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	advice := "check the path"
	if errors.Is(err, fs.ErrPermission) {
		advice = "run as a user who may read it"
	}
	return fmt.Errorf("cannot read %s: %w: %s", path, err, advice)
}

// ReadVariables adds the NAME=VALUE lines of a file such as .env to vars.
func ReadVariables(path string, vars map[string]string) error {
	content, err := readFile(path)
	if err != nil {
		return err
	}
	if content, err = io.ReadAll(textenc.NewReader(bytes.NewReader(content))); err != nil {
		return cannotRead(path, err)
	}
	lines := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(content))
	for i, line := range strings.Split(lines, "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		name, value, ok := strings.Cut(strings.TrimPrefix(line, "export "), "=")
		if name = strings.TrimSpace(name); !ok || name == "" {
			return fmt.Errorf("%s:%d: write the line as NAME=VALUE, or start it with #", path, i+1)
		}
		vars[name] = variableValue(value)
	}
	return nil
}

// variableValue takes off quotes or a trailing comment.
func variableValue(text string) string {
	if value := strings.TrimSpace(text); value != "" && (value[0] == '"' || value[0] == '\'') {
		if inner, _, closed := strings.Cut(value[1:], value[:1]); closed {
			return inner
		}
	}
	text, _, _ = strings.Cut(text, " #")
	return strings.TrimSpace(text)
}
