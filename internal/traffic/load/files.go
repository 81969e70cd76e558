package load

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/apctune/apctune/internal/traffic/input"
	"github.com/apctune/apctune/simulate/workload"
)

const stdinPath = "-"

func displayName(path string) string {
	if path == stdinPath {
		return "standard input"
	}
	return path
}

func displayNames(paths []string) (names []string) {
	for _, path := range paths {
		names = append(names, displayName(path))
	}
	return names
}

// expand resolves glob patterns, and drops a file that is named twice.
func expand(patterns []string) (paths []string, _ error) {
	seen := map[string]bool{}
	for _, pattern := range patterns {
		matches := []string{pattern}
		if _, err := os.Lstat(pattern); err != nil && strings.ContainsAny(pattern, "*?[") {
			if matches, _ = filepath.Glob(pattern); len(matches) == 0 {
				return nil, fmt.Errorf("%s: no file matches; check the pattern given to --log", pattern)
			}
		}
		for _, path := range matches {
			if clean := filepath.Clean(path); !seen[clean] {
				seen[clean], paths = true, append(paths, path)
			}
		}
	}
	return paths, nil
}

// readFile hands the text of a file to read, and puts the file's name before any error.
func readFile[T any](in Inputs, flag, path string, meter *meter, read func(io.Reader) (T, error)) (result T, err error) {
	source := in.Stdin
	if path != stdinPath {
		file, err := os.Open(path)
		if err != nil {
			return result, fileError(flag, path, err)
		}
		defer file.Close() //nolint:errcheck // only read
		if info, err := file.Stat(); err == nil && info.IsDir() {
			return result, fmt.Errorf("%s: this is a folder; give %s a file", path, flag)
		}
		source = file
	}
	if source == nil {
		return result, fmt.Errorf("%s -: standard input is not available here; give a file", flag)
	}
	if result, err = read(input.Text(metered{source, meter})); err != nil {
		return result, fileError(flag, path, err)
	}
	return result, nil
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

func readTrace(ctx context.Context, in Inputs, meter *meter) (*workload.Workload, error) {
	read := func(r io.Reader) (*workload.Workload, error) { return workload.ReadTrace(ctx, r) }
	if in.trace() == "" {
		return read(input.Text(bytes.NewReader(in.Demo)))
	}
	return readFile(in, "--trace", in.trace(), meter, read)
}

// meter adds up the bytes read from all inputs.
type meter struct {
	mutex       sync.Mutex
	report      func(done, total int64) // nil once finished
	done, total int64
}

func newMeter(in Inputs) *meter {
	m := &meter{report: in.Progress}
	for _, path := range append([]string{in.trace()}, in.Logs...) {
		if path == "" {
			continue
		}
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
