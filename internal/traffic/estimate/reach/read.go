package reach

import (
	"context"
	"errors"
	"hash/crc32"
	"io"
	"os"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/apctune/apctune/internal/traffic/estimate/php"
)

var castagnoli = sync.OnceValue(func() *crc32.Table { return crc32.MakeTable(crc32.Castagnoli) })

// Outlines remembers the outline of each content, so that further copies of an application are only read, not scanned.
// The zero value is ready, and it is safe for concurrent use.
type Outlines struct{ byDigest sync.Map }

func (o *Outlines) of(source []byte, scanner *php.Scanner) (digest uint64, outline *php.Outline) {
	// Processors compute both of these sums in hardware.
	digest = uint64(crc32.ChecksumIEEE(source))<<32 | uint64(crc32.Checksum(source, castagnoli()))
	known, _ := o.byDigest.Load(digest)
	outline, ok := known.(*php.Outline)
	if !ok {
		outline = scanner.Scan(source)
		o.byDigest.Store(digest, outline)
	}
	return digest, outline
}

// outline reads the files from an index on, on every core.
func (t *Tree) outline(ctx context.Context, from int, outlines *Outlines) {
	var next atomic.Int64
	var workers sync.WaitGroup
	files := t.Files[from:]
	errs := make([]error, len(files))
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			var scanner php.Scanner
			var source []byte
			for i := next.Add(1) - 1; i < int64(len(files)) && ctx.Err() == nil; i = next.Add(1) - 1 {
				file := &files[i]
				source, file.Bytes, errs[i] = readRegular(source, file.Path)
				file.Digest, file.Outline = outlines.of(source, &scanner)
			}
		})
	}
	workers.Wait()
	for i, err := range errs {
		if err != nil {
			t.Unreadable = append(t.Unreadable, files[i].Path)
		}
	}
}

// ReadText gives the content of a regular file, or nothing if it is missing, too long or of another kind.
func ReadText(name string) []byte {
	content, _, _ := readRegular(nil, name)
	return content
}

// readRegular cannot be made to wait by whoever owns the folder. It opens without blocking, in case the file has become
// a pipe, and reads no more than the file's length, which is 0 for the endless files under /proc.
func readRegular(buffer []byte, name string) (content []byte, length int64, err error) {
	content = buffer[:0]
	info, err := os.Stat(name)
	if err != nil {
		return content, 0, err
	}
	if !info.Mode().IsRegular() || info.Size() > maxFileBytes {
		return content, info.Size(), errors.New("not a regular file of a usual length")
	}
	file, err := os.OpenFile(name, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return content, info.Size(), err
	}
	defer file.Close() //nolint:errcheck // only read
	if opened, err := file.Stat(); err != nil || !opened.Mode().IsRegular() {
		return content, 0, errors.New("replaced while it was opened")
	}
	content = slices.Grow(content, int(info.Size()))[:info.Size()]
	n, err := io.ReadFull(file, content)
	return content[:n], info.Size(), err
}
