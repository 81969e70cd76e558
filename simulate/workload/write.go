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
	sitesOfFile, sitesOfRoute := work.siteMembers()
	for i, file := range work.Files {
		if err := encoder.Encode(work.fileRecord(file, sitesOfFile[uint32(i)])); err != nil {
			return err
		}
	}
	names := work.uniqueRouteNames()
	for i, route := range work.Routes {
		record := routeRecord{
			Type: "route", Name: names[i], URL: route.URL, Host: route.Host,
			Files: work.paths(route.Files), IncludedAs: route.IncludedAs, Sites: sitesOfRoute[uint32(i)],
		}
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
		InternedBase: h.InternedBase, PreloadBytes: h.PreloadBytes, PreloadKeys: h.PreloadKeys,
		KeyBytes: h.KeyBytes, Exhausted: h.Exhausted, Notes: w.Notes, LowerBounds: w.LowerBounds,
	}
	for _, site := range w.Sites {
		record.Sites = append(record.Sites, siteRecord{Name: site.Name, Docroot: site.Docroot})
	}
	if w.Sizes != Measured {
		record.Sizes = w.Sizes
	}
	return record
}

// siteMembers gives the positions in Sites of the sites that each file and each route belongs to.
func (w *Workload) siteMembers() (ofFile, ofRoute map[uint32][]int) {
	ofFile, ofRoute = map[uint32][]int{}, map[uint32][]int{}
	for position, site := range w.Sites {
		for _, id := range site.Files {
			ofFile[id] = append(ofFile[id], position)
		}
		for _, id := range site.Routes {
			ofRoute[id] = append(ofRoute[id], position)
		}
	}
	return ofFile, ofRoute
}

func (w *Workload) fileRecord(f File, sites []int) fileRecord {
	return fileRecord{
		Type: "file", Path: f.Path, SourceBytes: f.SourceBytes, CachedBytes: f.CachedBytes, Device: f.Device, Inode: f.Inode,
		Content: f.Content, InternedBytes: f.InternedBytes, UninternedBytes: f.UninternedBytes, LinkBytes: f.LinkBytes,
		JITBytes: f.JITBytes, ExtraKeys: f.ExtraKeys, Relative: f.Relative, Parents: w.paths(f.Parents), Sites: sites,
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
		names[i] = route.Name
		for taken[names[i]] {
			names[i] += fmt.Sprintf("#%d", i+1)
		}
		taken[names[i]] = true
	}
	return names
}
