package estimate

import (
	"fmt"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/traffic/estimate/model"
	"github.com/apctune/apctune/simulate/workload"
)

const (
	// With no room for interned strings, a script holds its own new strings, and also those that it would have shared.
	uninternedGrowth = 1.2
	stringOverhead   = 29 // of each interned string
)

// Bytes in APC 3.1.13 for each file and for each byte of its source, from DokuWiki, CodeIgniter and Twig.
// PHP 5.4 made op arrays smaller.
const (
	apcFixed        = 4240
	apcPerByte      = 5.29
	apcPerBytePHP53 = 8.45
)

// sizedBySource estimates a file of which only the length is known.
func sizedBySource(path string, length int64, target directives.Target) workload.File {
	return sized(path, model.Counts{Files: 1, SourceBytes: length}, target)
}

func sized(path string, counts model.Counts, target directives.Target) workload.File {
	file := workload.File{Path: path, SourceBytes: counts.SourceBytes}
	switch {
	case target.APC.IsZero():
		sizes := model.Fitted.Sizes(counts)
		file.CachedBytes, file.InternedBytes, file.LinkBytes = aligned(sizes.Cached), aligned(sizes.Interned), aligned(sizes.Link)
		file.UninternedBytes = aligned(uninternedGrowth*sizes.Cached + sizes.Interned)
	case target.PHP.IsZero() || target.PHP.AtLeast("5.4"):
		file.CachedBytes = aligned(apcFixed + apcPerByte*float64(counts.SourceBytes))
	default:
		file.CachedBytes = aligned(apcFixed + apcPerBytePHP53*float64(counts.SourceBytes))
	}
	return file
}

// sizedFiles estimates every script of the application.
func (s *source) sizedFiles(scripts []Script) []workload.File {
	files := make([]workload.File, len(scripts))
	seen := map[string]bool{}
	for id, script := range scripts {
		file := sized(script.Path, script.Counts, s.target)
		if id < len(s.tree.Files) {
			file.Content = fmt.Sprintf("%016x-%x", s.tree.Files[id].Digest, file.SourceBytes)
			if s.target.APC.IsZero() {
				file.Parents = script.parents
			}
			if s.known.SecondKey[id] {
				file.ExtraKeys = 1
			}
			if seen[file.Content] { // a copy brings no new string but its path
				file.InternedBytes = min(file.InternedBytes, aligned(float64(len(file.Path)+stringOverhead)))
			}
			seen[file.Content] = true
		}
		files[id] = file
	}
	return files
}
