package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/apctune/apctune/internal/textenc"
)

// maxFileSize is fifty times PHP's own php.ini-production.
const maxFileSize = 4 << 20

var errTooLarge = fmt.Errorf("it is larger than %d MB, which no configuration file is", maxFileSize>>20)

// ReadFile reads a configuration file. It refuses one that is too large to be one.
func ReadFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, cannotRead(path, err)
	}
	defer func() { _ = file.Close() }()
	size := 0
	if info, err := file.Stat(); err == nil {
		size = int(min(info.Size(), maxFileSize))
	}
	return ReadAll(path, file, size)
}

// ReadAll is ReadFile for a stream, which is expected to hold about size bytes.
func ReadAll(name string, r io.Reader, size int) ([]byte, error) {
	var content bytes.Buffer
	content.Grow(size + bytes.MinRead)
	if _, err := content.ReadFrom(io.LimitReader(r, maxFileSize+1)); err != nil {
		return nil, cannotRead(name, err)
	}
	if content.Len() > maxFileSize {
		return nil, cannotRead(name, errTooLarge)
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

// IsBinary looks at the start of a file. It allows for a stray zero byte, which PHP has its own way with.
func IsBinary[T string | []byte](content T) bool {
	head := content[:min(len(content), 1024)]
	controls := 0
	for i := range len(head) {
		if head[i] < '\t' || '\r' < head[i] && head[i] < ' ' && head[i] != '\x1b' {
			controls++
		}
	}
	return controls > max(len(head)/32, 4) && !textenc.IsUTF16([]byte(head))
}
