package discover

import (
	"fmt"
	"strings"

	"github.com/apctune/apctune/ini/defines"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/textenc"
)

// ReadConstants lists the constants that a PHP file defines, without running it.
func ReadConstants(path string) ([]defines.Constant, error) {
	content, err := source.ReadFile(path)
	if err == nil {
		err = checkRunnable(File{path, string(content)})
	}
	if err != nil {
		return nil, err
	}
	return defines.Parse(content), nil
}

// CountConstants counts the write buffer's constants in a config.php.
func CountConstants(script File) (count int) {
	for _, constant := range defines.Parse([]byte(script.Content)) {
		if strings.HasPrefix(constant.Name, "APC_CACHE_") || strings.HasPrefix(constant.Name, "YAPC_") {
			count++
		}
	}
	return count
}

// findDefines collects each config.php, or named PHP file, that mentions the write buffer. It fails on a named one
// that PHP cannot run.
func (s *search) findDefines() error {
	isConfig := func(path, name string) bool {
		return name == "config.php" || strings.HasSuffix(name, ".php") && s.tree.Named(path)
	}
	for _, file := range s.tree.Matching(isConfig) {
		text := strings.ReplaceAll(file.Content, "\x00", "")
		if !strings.Contains(text, "APC_CACHE_") && !strings.Contains(text, "YAPC_") {
			continue
		}
		script := File{file.Path, file.Content}
		switch err := checkRunnable(script); {
		case err == nil:
			s.result.Defines = append(s.result.Defines, script)
		case s.tree.Named(file.Path):
			return err
		default:
			s.tree.Skipped = append(s.tree.Skipped, err)
		}
	}
	return nil
}

func checkRunnable(script File) error {
	if textenc.IsUTF16([]byte(script.Content)) {
		return fmt.Errorf("%s is saved as UTF-16, which PHP does not run: save it as UTF-8", script.Path)
	}
	return nil
}
