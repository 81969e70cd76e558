package process

import (
	"bytes"
	"errors"
	"io"
	"strings"
)

const (
	maxProgramBytes = 512 << 20
	chunkBytes      = 1 << 20
	maxTextBytes    = 8 << 10 // nginx's configure arguments are the longest text that is looked for
)

// Program gives the path of the executable, even if an upgrade has since replaced the file.
func (p *Process) Program() (string, error) {
	path, err := p.proc.Executable()
	return withoutDeleted(path), Cause(err)
}

func withoutDeleted(path string) string { return strings.TrimSuffix(path, " (deleted)") }

// ProgramTexts searches the running executable for each prefix, and gives the rest of the C string that it first
// starts. That tells a program's version and built-in paths without running it.
func (p *Process) ProgramTexts(prefixes ...string) (map[string]string, error) {
	file, err := OpenRegular(p.path("exe"))
	if err != nil {
		return nil, Cause(err)
	}
	defer func() { _ = file.Close() }()
	found := map[string]string{}
	window := make([]byte, chunkBytes+maxTextBytes)
	for offset := int64(0); offset < maxProgramBytes && len(found) < len(prefixes); offset += chunkBytes {
		n, err := file.ReadAt(window, offset)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, Cause(err)
		}
		for _, prefix := range prefixes {
			if _, known := found[prefix]; known {
				continue
			}
			// A text that starts in the overlap may be cut off, and the next window has it whole.
			if at := bytes.Index(window[:n], []byte(prefix)); at >= 0 && at < chunkBytes {
				text, _, _ := bytes.Cut(window[at+len(prefix):n], []byte{0})
				found[prefix] = string(text)
			}
		}
		if n <= chunkBytes {
			break
		}
	}
	return found, nil
}
