package load

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"sync"

	"github.com/apctune/apctune/internal/traffic/input"
	"github.com/apctune/apctune/simulate/workload"
)

const stdinPath = "-"

// readFile hands the text of a file to read, and puts the file's name before any error.
func (l *loader) readFile(flag, path string, read func(io.Reader) error) error {
	source := l.Stdin
	if path != stdinPath {
		file, err := os.Open(path)
		if err != nil {
			return fileError(flag, path, err)
		}
		defer file.Close() //nolint:errcheck // only read
		if info, err := file.Stat(); err == nil && info.IsDir() {
			return fmt.Errorf("%s: this is a folder; give %s a file", path, flag)
		}
		skipSparseStart(file)
		source = file
	}
	if source == nil {
		return fmt.Errorf("%s -: standard input is not available here; give a file", flag)
	}
	if err := read(input.Text(metered{source, l.meter})); err != nil {
		return fileError(flag, path, err)
	}
	return nil
}

// skipSparseStart moves past the hole that logrotate's copytruncate leaves, which can be many gigabytes long.
func skipSparseStart(file *os.File) {
	const seekData = 3 // Linux's SEEK_DATA
	info, err := file.Stat()
	if runtime.GOOS == "linux" && err == nil && info.Mode().IsRegular() {
		_, _ = file.Seek(0, seekData) // if this fails, the zeros are read
	}
}

func fileError(flag, path string, err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s: there is no such file; check the path given to %s", path, flag)
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("%s: permission denied; run as a user who may read it, or give %s a copy", path, flag)
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fmt.Errorf("%s: %w", displayName(path), err)
}

// readTrace reads the demo if path is empty.
func (l *loader) readTrace(ctx context.Context, path string) (trace *workload.Workload, _ error) {
	if path == "" {
		return workload.ReadTrace(ctx, input.Text(bytes.NewReader(l.Demo)))
	}
	err := l.readFile("--trace", path, func(r io.Reader) (err error) {
		trace, err = readWithin(ctx, r, usualBounds)
		return err
	})
	return trace, err
}

// meter adds up the bytes read from all inputs.
type meter struct {
	mutex       sync.Mutex
	report      func(done, total int64) // nil once finished
	done, total int64
}

func newMeter(in Inputs, logs []*logFile) *meter {
	m := &meter{report: in.Progress}
	paths := slices.Clone(in.Traces)
	for _, log := range logs {
		paths = append(paths, log.path)
	}
	for _, path := range paths {
		info, err := os.Stat(path)
		if path == stdinPath || err != nil || !info.Mode().IsRegular() {
			m.total = 0
			break
		}
		m.total += info.Size()
	}
	return m
}

func (m *meter) add(n int) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.done += int64(n)
	if m.report != nil && m.done != m.total {
		m.report(m.done, m.total)
	}
}

func (m *meter) finish() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.report != nil {
		m.report(m.done, m.done)
	}
	m.report = nil
}

type metered struct {
	io.Reader
	meter *meter
}

func (m metered) Read(p []byte) (int, error) {
	n, err := m.Reader.Read(p)
	m.meter.add(n)
	return n, err
}
