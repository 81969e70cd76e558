// Package live takes readings of the caches of a running PHP. Each way to reach one is a Source.
package live

import "context"

// Source is a way to a reading: Reader, Relay, Web or Pasted. Read may be called again and again.
type Source interface {
	Read(ctx context.Context) (*Status, error)
}

// WithoutLists gives a source that reads only the counters, which costs the server less.
func WithoutLists(source Source) Source {
	if lister, can := source.(interface{ withoutLists() Source }); can {
		return lister.withoutLists()
	}
	return source
}
