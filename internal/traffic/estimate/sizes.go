package estimate

import (
	"fmt"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/traffic/estimate/php"
	"github.com/apctune/apctune/internal/traffic/estimate/reach"
	"github.com/apctune/apctune/simulate/workload"
)

// Bytes in the cache for each byte of source, from nine applications on PHP 8.2.
const (
	opcacheFixed      = 1290
	opcachePerByte    = 2.15
	internedPerByte   = 0.25
	uninternedPerByte = 0.75 // on top, with no strings buffer
	stringOverhead    = 29   // of each interned string
)

// The same for APC 3.1.13, from DokuWiki, CodeIgniter and Twig. PHP 5.4 made op arrays smaller.
const (
	apcFixed        = 4240
	apcPerByte      = 5.29
	apcPerBytePHP53 = 8.45
)

// sizedBySource estimates a file of which only the length is known.
func sizedBySource(path string, length int64, target directives.Target) workload.File {
	file, source := workload.File{Path: path, SourceBytes: length}, float64(length)
	switch {
	case target.APC.IsZero():
		file.CachedBytes, file.InternedBytes = aligned(opcacheFixed+opcachePerByte*source), aligned(internedPerByte*source)
		file.UninternedBytes = file.CachedBytes + aligned(uninternedPerByte*source)
	case target.PHP.IsZero() || target.PHP.AtLeast("5.4"):
		file.CachedBytes = aligned(apcFixed + apcPerByte*source)
	default:
		file.CachedBytes = aligned(apcFixed + apcPerBytePHP53*source)
	}
	return file
}

// sizedFiles estimates every file of the application.
func (s *source) sizedFiles() []workload.File {
	files, respelled := make([]workload.File, len(s.tree.Files)), s.tree.Respelled()
	seen := map[string]bool{}
	for id, code := range s.tree.Files {
		file := sizedBySource(code.Path, code.Bytes, s.target)
		if s.target.APC.IsZero() && code.Counts != (php.Counts{}) {
			sizeByOutline(&file, code, s.tree.Inheritance(id))
		}
		file.Content = fmt.Sprintf("%08x-%x", code.Digest, code.Bytes)
		if seen[file.Content] && file.InternedBytes > 0 { // a copy brings no new string but its path
			file.InternedBytes = aligned(float64(len(file.Path) + stringOverhead))
		}
		if seen[file.Content] = true; respelled[id] {
			file.ExtraKeys = 1
		}
		files[id] = file
	}
	return files
}

// sizeByOutline is about three times as close as sizedBySource. Its factors are least-squares fits to the scripts that
// nine applications left in OPcache on PHP 8.2.
func sizeByOutline(file *workload.File, code reach.File, linked reach.Inheritance) {
	tokens, functions := float64(code.Counts.Tokens), float64(len(code.Units)-1)
	cached := 1140 + 15.6*tokens + 370*functions + 0.91*float64(code.Counts.DocBytes)
	interned := 920 + 0.4*tokens + 96*functions + 0.77*float64(code.Counts.TextBytes)
	file.CachedBytes, file.InternedBytes = aligned(cached), aligned(interned)
	file.UninternedBytes = aligned(1.2*cached + interned)
	file.LinkBytes, file.Parents = aligned(310*float64(linked.Classes)+530*float64(linked.Methods)), linked.Parents
}
