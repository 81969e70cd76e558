package source

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/apctune/apctune/internal/textenc"
)

// cacheWords are the words, in lower case, of which every line that sets a cache directive has one. Each holds one of
// the rare pairs of letters pc, qc, xc and lp, and pairAt is where.
var cacheWords = []struct {
	word   string
	pairAt int
}{
	{"opcache", 1}, {"apc.", 1}, {"apc_", 1}, {"apc-", 1}, {"apcu", 1}, {"mysqlnd_qc", 8}, {"xcache.", 0},
	{"realpath_cache", 3}, {"realpathcache", 3}, {"realpath-cache", 3},
}

// MentionsCache reports whether text holds the name of a cache, in any case. Every byte of a tree passes through it,
// so it looks for the rare pairs eight bytes at a time.
func MentionsCache(text []byte) bool {
	const (
		each  = 0x0101010101010101
		lower = 0x20 * each
		// pqx clears the bits in which p, q and x differ.
		pqx = 0xf6 * each
	)
	at := 0
	for ; at+9 <= len(text); at += 8 {
		first := binary.LittleEndian.Uint64(text[at:]) | lower
		second := binary.LittleEndian.Uint64(text[at+1:]) | lower
		// A byte of these is zero where a pair starts.
		pc, lp := (first&pqx^'p'*each)|(second^'c'*each), (first^'l'*each)|(second^'p'*each)
		hasZeroByte := ((pc-each)&^pc|(lp-each)&^lp)&(0x80*each) != 0
		if hasZeroByte && hasCacheWordIn(text, at, at+8) {
			return true
		}
	}
	return hasCacheWordIn(text, at, len(text))
}

// hasCacheWordIn looks for a word whose pair starts between two offsets.
func hasCacheWordIn(text []byte, from, to int) bool {
	for at := from; at < to; at++ {
		for _, w := range cacheWords {
			start := at - w.pairAt
			fits := start >= 0 && start+len(w.word) <= len(text)
			if fits && text[start]|0x20 == w.word[0] && bytes.EqualFold(text[start:start+len(w.word)], []byte(w.word)) {
				return true
			}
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
	file, err := openForSearch(path)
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
