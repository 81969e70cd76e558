package source

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/apctune/apctune/internal/textenc"
)

// cacheWords are the words, in lower case, of which every line that sets a cache directive has one. All hold a "c",
// and at is where: the search looks for that letter first.
var cacheWords = []struct {
	word string
	at   int
}{
	{"opcache", 2}, {"apc.", 2}, {"apc_", 2}, {"apc-", 2}, {"apcu", 2}, {"realpath_cache", 9}, {"realpathcache", 8}, {"realpath-cache", 9},
	{"mysqlnd_qc", 9}, {"xcache.", 1}, {"eaccelerator.", 2}, {"wincache.", 3},
}

// beforeC tells which letters stand before that "c".
var beforeC = func() (table [256]bool) {
	for _, w := range cacheWords {
		table[w.word[w.at-1]] = true
		table[bytes.ToUpper([]byte(w.word))[w.at-1]] = true
	}
	return table
}()

// MentionsCache reports whether text holds the name of a cache, in any case.
func MentionsCache(text []byte) bool {
	for _, c := range []byte("cC") {
		for at := 1; at < len(text); at++ {
			next := bytes.IndexByte(text[at:], c)
			if next < 0 {
				break
			}
			at += next
			if beforeC[text[at-1]] && hasCacheWordAt(text, at) {
				return true
			}
		}
	}
	return false
}

func hasCacheWordAt(text []byte, at int) bool {
	for _, w := range cacheWords {
		start := at - w.at
		if start >= 0 && start+len(w.word) <= len(text) && text[start]|0x20 == w.word[0] && bytes.EqualFold(text[start:start+len(w.word)], []byte(w.word)) {
			return true
		}
	}
	return false
}

// findMentions reads every file of Paths once, on all processors, and keeps none of them.
func (t *Tree) findMentions() {
	mentions, errs := make([]bool, len(t.Paths)), make([]error, len(t.Paths))
	var next atomic.Int64
	work := func() {
		var buffer []byte
		for i := int(next.Add(1)) - 1; i < len(t.Paths); i = int(next.Add(1)) - 1 {
			if content, ok := t.inMemory(t.Paths[i]); ok {
				mentions[i] = textMentionsCache([]byte(content))
				continue
			}
			if buffer == nil {
				buffer = make([]byte, 128<<10)
			}
			mentions[i], errs[i] = fileMentionsCache(t.Paths[i], buffer)
		}
	}
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(t.Paths)/100) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
	for i, path := range t.Paths {
		if mentions[i] {
			t.Mentioning = append(t.Mentioning, path)
		}
		if errs[i] != nil && !errors.Is(errs[i], fs.ErrNotExist) {
			t.Skipped = append(t.Skipped, cannotRead(path, errs[i]))
			t.files[path] = nil
		}
	}
}

func (t *Tree) inMemory(path string) (string, bool) {
	if file := t.files[path]; file != nil {
		return file.Content, true
	}
	content, ok := t.overlay[filepath.ToSlash(path)]
	return content, ok
}

func textMentionsCache(text []byte) bool {
	if textenc.IsUTF16(text[:min(len(text), 64)]) {
		text = bytes.ReplaceAll(text, []byte{0}, nil)
	}
	return MentionsCache(text)
}

// fileMentionsCache stops at the start of a binary file, and at the size above which no file is configuration.
func fileMentionsCache(path string, buffer []byte) (bool, error) {
	file, err := os.Open(path)
	if err != nil {
		return false, err
	}
	defer func() { _ = file.Close() }()
	const overlap = 32 // longer than any of cacheWords, also in UTF-16
	for kept, total := 0, 0; total <= maxFileSize; kept = overlap {
		n, err := file.Read(buffer[kept:])
		switch text := buffer[:kept+n]; {
		case err != nil && !errors.Is(err, io.EOF):
			return false, err
		case total == 0 && IsBinary(text):
			return false, nil
		case textMentionsCache(text):
			return true, nil
		case len(text) < len(buffer):
			return false, nil
		}
		total += n
		copy(buffer, buffer[len(buffer)-overlap:])
	}
	return false, nil
}
