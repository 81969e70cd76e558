package record

import (
	"fmt"
	"slices"

	"github.com/apctune/apctune/simulate/workload"
)

// builder collects files in the order of their first use.
type builder struct {
	*workload.Workload
	ids     map[string]uint32
	members []int64 // by file: the size of its linked classes, in methods and properties
}

func newBuilder() *builder {
	return &builder{Workload: &workload.Workload{Sizes: workload.Measured}, ids: map[string]uint32{}}
}

func (b *builder) file(path string) uint32 {
	id, known := b.ids[path]
	if !known {
		id = uint32(len(b.Files))
		b.ids[path], b.Files, b.members = id, append(b.Files, workload.File{Path: path}), append(b.members, 0)
	}
	return id
}

// learn takes in what the recorder knows of a route's files, and gives their ids.
func (b *builder) learn(files []recordedFile) []uint32 {
	ids := make([]uint32, len(files))
	for i, file := range files {
		ids[i] = b.file(file.Path)
	}
	for i, recorded := range files {
		id := ids[i]
		file := &b.Files[id]
		file.SourceBytes = max(file.SourceBytes, recorded.SourceBytes)
		file.CachedBytes = max(file.CachedBytes, recorded.CachedBytes)
		b.members[id] = max(b.members[id], recorded.Members)
		for _, path := range recorded.Parents {
			if parent, known := b.ids[path]; known && parent != id && !slices.Contains(file.Parents, parent) {
				file.Parents = append(file.Parents, parent)
			}
		}
	}
	return ids
}

// chargeLinks shares memory that linked classes took among some files. PHP tells only the total, and a linked class
// grows with its members. It reports false if none of the files has such a class.
func (b *builder) chargeLinks(bytes int64, files []uint32) bool {
	var members int64
	for _, id := range files {
		members += b.members[id]
	}
	if members == 0 {
		return false
	}
	for _, id := range files {
		if b.members[id] > 0 {
			part := bytes * b.members[id] / members
			b.Files[id].LinkBytes += part
			bytes, members = bytes-part, members-b.members[id]
		}
	}
	return true
}

func (b *builder) lowerBound(format string, args ...any) {
	b.LowerBounds = append(b.LowerBounds, fmt.Sprintf(format, args...))
}

func (b *builder) note(format string, args ...any) {
	b.Notes = append(b.Notes, fmt.Sprintf(format, args...))
}
