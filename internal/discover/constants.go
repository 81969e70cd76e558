package discover

import (
	"bytes"
	"io"

	"github.com/apctune/apctune/ini/defines"
	"github.com/apctune/apctune/internal/textenc"
)

// ReadConstants lists the constants that a PHP file defines, without running it.
func ReadConstants(path string) ([]defines.Constant, error) {
	content, err := readFile(path)
	if err != nil {
		return nil, err
	}
	if content, err = io.ReadAll(textenc.NewReader(bytes.NewReader(content))); err != nil {
		return nil, cannotRead(path, err)
	}
	return defines.Parse(content), nil
}
