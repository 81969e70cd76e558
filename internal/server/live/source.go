// Package live takes readings of the caches of a running PHP. Each way to reach one is a Source.
package live

import "context"

// Source is a way to a reading: Reader, Relay, Web or Pasted. Read may be called again and again.
type Source interface {
	Read(ctx context.Context) (*Status, error)
}
