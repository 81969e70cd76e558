package vfs

import "github.com/apctune/apctune/internal/config/source"

// Adopt takes on the changes of one of its forks.
func (f *FS) Adopt(fork *FS) {
	for dir, entries := range fork.folders {
		for name, e := range entries {
			f.set(dir+name, e)
		}
	}
}

// Merge takes on the changes of two of its forks, of which one happened and it is not known which. It gives the
// number of bytes that it compared.
func (f *FS) Merge(a, b *FS) (compared int) {
	merged := &FS{}
	for _, fork := range []*FS{a, b} {
		for dir, entries := range fork.folders {
			for name := range entries {
				e, size := either(a.Lstat(dir+name), b.Lstat(dir+name))
				merged.set(dir+name, e)
				compared += size
			}
		}
	}
	f.Adopt(merged)
	return compared
}

func either(a, b Entry) (e Entry, compared int) {
	switch {
	case a.Kind == Regular && b.Kind == Regular:
		content := source.Either(b.Load(), a.Load())
		e = File(content)
		e.Maybe, e.Partial, e.By = a.Maybe || b.Maybe, a.Partial || b.Partial, a.By
		return e, content.Len()
	case !a.Exists() && !b.Exists() && a.Kind != b.Kind:
		return Entry{}, 0
	case !a.Exists():
		a, b = b, a
	}
	a.Maybe = a.Maybe || b.Maybe || a.Kind != b.Kind || a.Target != b.Target
	return a, 0
}
