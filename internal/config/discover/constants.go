package discover

import (
	"fmt"
	"strings"

	"github.com/apctune/apctune/ini/defines"
	"github.com/apctune/apctune/internal/textenc"
)

// ReadConstants lists the constants that a PHP file defines, without running it.
func ReadConstants(path string) ([]defines.Constant, error) {
	content, err := readFile(path)
	if err == nil {
		err = checkRunnable(File{path, string(content)})
	}
	if err != nil {
		return nil, err
	}
	return defines.Parse(content), nil
}

func mentionsWriteBuffer(content string) bool {
	return containsAny(strings.ReplaceAll(content, "\x00", ""), "APC_CACHE_", "YAPC_")
}

func checkRunnable(script File) error {
	if textenc.IsUTF16([]byte(script.Content)) {
		return fmt.Errorf("%s is saved as UTF-16, which PHP does not run: save it as UTF-8", script.Path)
	}
	return nil
}
