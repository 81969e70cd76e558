package php

import (
	"hash/crc32"
	"slices"
)

// Word is a name or a short literal, which OPcache interns once for all scripts. It holds a hash above a length.
type Word uint32

const (
	longestWord = 255
	// stringOverhead is what an interned string takes beyond its text: a header, a terminator and padding.
	stringOverhead = 29
)

// WordHashes is the number of values that Hash takes.
const WordHashes = 1 << 24

// Hash is equal for equal words.
func (w Word) Hash() uint32 { return uint32(w) >> 8 }

// Bytes is what the word takes in the interned strings buffer.
func (w Word) Bytes() int { return int(w&longestWord) + stringOverhead }

// wordList collects the words of a file. It drops most repeats, which saves memory; callers must expect the rest.
type wordList struct {
	words  []Word
	recent [1 << 10]Word
}

func (l *wordList) add(text []byte) {
	word := Word(crc32.ChecksumIEEE(text)<<8) | Word(len(text))
	if slot := &l.recent[word.Hash()%uint32(len(l.recent))]; *slot != word {
		*slot = word
		l.words = append(l.words, word)
	}
}

// take gives the words, and makes the list ready for the next file.
func (l *wordList) take() []Word {
	words := slices.Clone(l.words)
	*l = wordList{words: l.words[:0]}
	return words
}
