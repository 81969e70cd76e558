package workload

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Bounds that keep sums of a trace's figures far from overflow.
const (
	maxBytes     = 1 << 40
	maxExtraKeys = 1 << 20
)

func decode[Record any](text []byte) (*Record, error) {
	record := new(Record)
	err := json.Unmarshal(text, record)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return record, fmt.Errorf("%q cannot be the JSON %s that it is here", wrong.Field, wrong.Value)
	}
	if err != nil {
		return record, errNotObject
	}
	return record, nil
}

func inRange(limit int64, figures ...int64) bool {
	return slices.Min(figures) >= 0 && slices.Max(figures) <= limit
}

func (t *traceReader) addHeader(text []byte) error {
	h, err := decode[headerRecord](text)
	switch {
	case h.Version > traceVersion:
		return fmt.Errorf("the trace has version %d and this apctune reads version %d; use a newer apctune", h.Version, traceVersion)
	case err != nil:
		return err
	case t.work != nil:
		return errors.New("this is a second header; traces cannot be joined end to end")
	case h.Version < 1:
		return errors.New(`the header needs "version":1`)
	case h.Engine != APC && h.Engine != APCu && h.Engine != OPcache:
		return fmt.Errorf(`the header's "engine" is %.40q; use apc, apcu or opcache`, h.Engine)
	case !slices.Contains([]Sizes{"", Measured, Estimated, Assumed}, h.Sizes):
		return fmt.Errorf(`the header's "sizes" is %.40q; use measured, estimated or assumed`, h.Sizes)
	case !inRange(maxBytes, h.InternedBase, h.PreloadBytes) || !inRange(maxFiles, int64(h.PreloadKeys), h.KeyBytes, h.Exhausted.Keys),
		!inRange(maxBytes, h.Exhausted.MemoryBytes, h.Exhausted.InternedBytes, h.Exhausted.APCuBytes, h.Exhausted.UncachedBytes):
		return errors.New("a figure in the header is negative or far too large")
	}
	t.work = &Workload{Sizes: cmp.Or(h.Sizes, Measured), Header: Header{
		PHP: h.PHP, Engine: h.Engine, EngineVersion: h.EngineVersion,
		InternedBase: h.InternedBase, PreloadBytes: h.PreloadBytes, PreloadKeys: h.PreloadKeys,
		KeyBytes: h.KeyBytes, Exhausted: h.Exhausted,
	}}
	t.work.Notes, t.work.LowerBounds = h.Notes, h.LowerBounds
	for _, note := range h.Notes {
		if h.LowerBounds == nil && saysLowerBound(note) {
			t.work.LowerBounds = append(t.work.LowerBounds, note)
		}
	}
	for _, site := range h.Sites {
		t.work.Sites = append(t.work.Sites, Site{Name: site.Name, Docroot: site.Docroot})
	}
	return nil
}

// saysLowerBound recognises the notes by which a trace without "lower_bounds" tells of a full cache or missing scripts.
func saysLowerBound(note string) bool {
	return strings.Contains(note, "a lower bound") || strings.Contains(note, "scripts may be missing")
}

// hasSites reports whether the header declares a site at each of the positions.
func (t *traceReader) hasSites(positions []int) bool {
	return len(positions) == 0 || slices.Min(positions) >= 0 && slices.Max(positions) < len(t.work.Sites)
}

var errUnknownSite = errors.New(`"sites" names a site that the header does not have`)

func (t *traceReader) addFile(line *traceLine) error {
	f, err := line.fileRecord, line.err
	_, again := t.files[f.Path]
	switch {
	case err != nil:
		return err
	case f.Path == "":
		return errors.New(`"path" is missing`)
	case !bytes.Contains(line.text, []byte(`"cached_bytes"`)):
		return errors.New(`"cached_bytes" is missing`)
	case again:
		return fmt.Errorf("the file %.200q is declared twice; remove one line", f.Path)
	case len(t.files) == t.maxFiles:
		return fmt.Errorf("%w: it has more than %d files; record fewer releases", ErrTooLarge, t.maxFiles)
	case !inRange(maxBytes, f.SourceBytes, f.CachedBytes, f.InternedBytes, f.UninternedBytes, f.LinkBytes, f.JITBytes),
		!inRange(maxExtraKeys, int64(f.ExtraKeys)):
		return fmt.Errorf("a figure of the file %.200q is negative or far too large", f.Path)
	case !t.hasSites(f.Sites):
		return errUnknownSite
	}
	id := uint32(len(t.work.Files))
	t.files[f.Path] = id
	for _, position := range f.Sites {
		t.work.Sites[position].Files = append(t.work.Sites[position].Files, id)
	}
	if len(f.Parents) > 0 {
		t.parents[id] = f.Parents
	}
	t.work.Files = append(doubled(t.work.Files, 1), File{
		Path: f.Path, SourceBytes: f.SourceBytes, CachedBytes: f.CachedBytes, Device: f.Device, Inode: f.Inode,
		Content: f.Content, InternedBytes: f.InternedBytes, UninternedBytes: f.UninternedBytes, LinkBytes: f.LinkBytes,
		JITBytes: f.JITBytes, ExtraKeys: f.ExtraKeys, Relative: f.Relative,
	})
	return nil
}

// linkParents runs last, because PHP includes a class's file before that of its parent.
func (t *traceReader) linkParents() {
	for id, paths := range t.parents {
		file := &t.work.Files[id]
		for _, path := range paths {
			if parent, ok := t.files[path]; ok {
				file.Parents = append(file.Parents, parent)
			}
		}
	}
}

func (t *traceReader) addRoute(line *traceLine) error {
	r, err := line.routeRecord, line.err
	_, again := t.routes[r.Name]
	switch {
	case err != nil:
		return err
	case r.Name == "":
		return errors.New(`"name" is missing`)
	case again:
		return fmt.Errorf("the route %.200q is declared twice; give each route its own name", r.Name)
	case !t.hasSites(r.Sites):
		return errUnknownSite
	}
	route := Route{Name: r.Name, URL: r.URL, Host: r.Host, IncludedAs: r.IncludedAs, Files: make([]uint32, len(r.Files))}
	for i, path := range r.Files {
		route.Files[i], err = declared(t.files, "file", path)
		if err != nil {
			return err
		}
	}
	for position := range r.IncludedAs {
		if position < 0 || position >= len(r.Files) {
			return fmt.Errorf(`"included_as" names a position outside the route's %d files`, len(r.Files))
		}
	}
	id := uint32(len(t.work.Routes))
	t.routes[r.Name] = id
	for _, position := range r.Sites {
		t.work.Sites[position].Routes = append(t.work.Sites[position].Routes, id)
	}
	t.work.Routes = append(t.work.Routes, route)
	return nil
}
