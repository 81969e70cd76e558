//go:build !unix

package live

import "io/fs"

// isOurs has no owner to compare here, where each user has a temporary folder of their own.
func isOurs(fs.FileInfo) bool { return true }
