//go:build !unix

package source

import "os"

func openForSearch(path string) (*os.File, error) { return os.Open(path) }
