package estimate

import (
	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/simulate/workload"
)

// Bytes in the cache for each byte of source, from WordPress and MediaWiki on PHP 8.2.
const (
	opcacheFixed      = 1000
	opcachePerByte    = 2.3
	internedPerByte   = 0.25
	uninternedPerByte = 0.75 // on top, with no strings buffer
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
