package workload

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
)

// WriteTrace writes a workload in the form that ReadTrace reads. Low, High and Log are not part of a trace.
func WriteTrace(w io.Writer, work *Workload) error {
	out := bufio.NewWriter(w)
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(work.headerRecord()); err != nil {
		return err
	}
	for _, file := range work.Files {
		if err := encoder.Encode(work.fileRecord(file)); err != nil {
			return err
		}
	}
	names := work.uniqueRouteNames()
	for i, route := range work.Routes {
		record := routeRecord{"route", names[i], route.URL, route.Host, work.paths(route.Files), route.IncludedAs}
		if err := encoder.Encode(record); err != nil {
			return err
		}
	}
	for _, event := range work.Events {
		if err := encoder.Encode(work.eventRecord(event, names)); err != nil {
			return err
		}
	}
	return out.Flush()
}

func (w *Workload) headerRecord() headerRecord {
	h := w.Header
	record := headerRecord{
		Type: "header", Version: traceVersion, PHP: h.PHP, Engine: h.Engine, EngineVersion: h.EngineVersion,
		InternedBase: h.InternedBase, PreloadBytes: h.PreloadBytes, PreloadKeys: h.PreloadKeys, Notes: w.Notes,
	}
	if w.Sizes != Measured {
		record.Sizes = w.Sizes
	}
	return record
}

func (w *Workload) fileRecord(f File) fileRecord {
	return fileRecord{
		Type: "file", Path: f.Path, SourceBytes: f.SourceBytes, CachedBytes: f.CachedBytes, Device: f.Device, Inode: f.Inode,
		Content: f.Content, InternedBytes: f.InternedBytes, UninternedBytes: f.UninternedBytes, LinkBytes: f.LinkBytes,
		ExtraKeys: f.ExtraKeys, Relative: f.Relative, Parents: w.paths(f.Parents),
	}
}

func (w *Workload) eventRecord(event Event, routeNames []string) eventRecord {
	record := eventRecord{Type: kindNames[event.Kind], Time: event.Time}
	switch event.Kind {
	case Request:
		record.Route = &routeNames[event.ID]
	case Change:
		record.Path = &w.Files[event.ID].Path
	case Get, Store:
		op := &w.Ops[event.ID]
		record.Key, record.Bytes, record.TTL = &w.Keys[op.Key], &op.Bytes, &op.TTL
	case Delete:
		record.Key = &w.Keys[w.Ops[event.ID].Key]
	}
	return record
}

func (w *Workload) paths(files []uint32) []string {
	paths := make([]string, len(files))
	for i, file := range files {
		paths[i] = w.Files[file].Path
	}
	return paths
}

// uniqueRouteNames numbers the routes whose name is missing or taken, since a trace refers to routes by name.
func (w *Workload) uniqueRouteNames() []string {
	names, taken := make([]string, len(w.Routes)), map[string]bool{"": true}
	for i, route := range w.Routes {
		for names[i] = route.Name; taken[names[i]]; {
			names[i] += fmt.Sprintf("#%d", i+1)
		}
		taken[names[i]] = true
	}
	return names
}
