package load

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/traffic/estimate"
	"github.com/apctune/apctune/simulate/accesslog"
	"github.com/apctune/apctune/simulate/workload"
)

// site is one application. Its routes and sizes come from a trace, or else from an estimate.
type site struct {
	name    string
	source  string // the trace or the document root, as it was named
	docroot string
	hosts   []string

	trace *workload.Workload
	index *routeIndex // of the trace
	app   *estimate.App

	logs      []siteLog
	sharesLog bool // some of its requests were matched to it by guess
	traffic   traffic
	work      *workload.Workload
}

// reduce appends a URL that stands for the entry's own, with all left out that cannot change which scripts load.
// It appends nothing if the entry ran no script. Memory then follows the application's size, not the log's.
func (s *site) reduce(dst []byte, entry *accesslog.Entry) []byte {
	if s.index != nil {
		return s.index.reduce(dst, entry)
	}
	return s.app.Reduce(dst, entry)
}

// servesURLs is false for a trace of the user cache alone.
func (s *site) servesURLs() bool { return s.trace == nil || len(s.trace.Routes) > 0 }

// openSites reads the traces and the document roots, and tells each log which sites it may belong to.
func (l *loader) openSites(ctx context.Context) error {
	if len(l.Sites) > 0 {
		return l.openGivenSites(ctx)
	}
	if err := l.openTraces(ctx); err != nil {
		return err
	}
	order := slices.Clone(l.sites) // with a document root that is named twice
	docroots := l.untracedDocroots()
	if len(l.sites)+len(docroots) == 0 {
		docroots = []string{""}
	}
	for _, docroot := range docroots {
		if l.siteAt(docroot) != nil {
			l.note("The document root %s is named more than once. Its scripts are cached once, so they are counted once.", docroot)
		}
		s, err := l.openDocroot(ctx, docroot)
		if err != nil {
			return err
		}
		order = append(order, s)
	}
	nameSites(l.sites)
	return l.pair(order)
}

func (l *loader) openTraces(ctx context.Context) error {
	paths := l.Traces
	if len(paths) == 0 && l.Demo != nil {
		paths = []string{""}
	}
	for _, path := range paths {
		trace, err := l.readTrace(ctx, path)
		if err != nil {
			return err
		}
		s := &site{source: path, trace: trace}
		if len(l.logs) > 0 {
			s.index = newRouteIndex(trace)
		}
		l.sites = append(l.sites, s)
	}
	return nil
}

// untracedDocroots leaves out the document roots of sites that a trace has measured.
func (l *loader) untracedDocroots() (docroots []string) {
	if len(l.sites) == 1 && len(l.Docroots) == 1 && l.sites[0].servesURLs() {
		l.note("The routes and sizes come from the trace, not from --docroot.")
		return nil
	}
	for _, docroot := range l.Docroots {
		root := realPath(docroot) + string(filepath.Separator)
		traced := slices.IndexFunc(l.sites, func(s *site) bool {
			return slices.ContainsFunc(s.trace.Files, func(f workload.File) bool { return strings.HasPrefix(f.Path, root) })
		})
		if traced < 0 {
			docroots = append(docroots, docroot)
			continue
		}
		l.sites[traced].docroot = docroot
		l.note("The routes and sizes of %s come from the trace %s, not from --docroot.", docroot, l.sites[traced].source)
	}
	if len(l.sites) > 0 && len(docroots) > 0 && slices.ContainsFunc(l.sites, (*site).servesURLs) {
		l.note("No trace has scripts under %s, so each is counted as one more site.", displayNames(docroots))
	}
	return docroots
}

func (l *loader) openGivenSites(ctx context.Context) error {
	for _, given := range l.Sites {
		s, err := l.openDocroot(ctx, given.Docroot)
		if err != nil {
			if err := l.tolerate(ctx, err); err != nil {
				return err
			}
			continue
		}
		s.name, s.hosts = cmp.Or(s.name, given.Name), append(s.hosts, given.Hosts...)
		for _, log := range l.logs {
			if slices.Contains(given.Logs, log.path) {
				log.addSite(s)
				log.fallbackFormat = cmp.Or(log.fallbackFormat, given.LogFormat)
			}
		}
	}
	l.logs = slices.DeleteFunc(l.logs, func(log *logFile) bool { return len(log.sites) == 0 })
	nameSites(l.sites)
	return nil
}

// openDocroot gives the site of a document root, which is added if it is new.
func (l *loader) openDocroot(ctx context.Context, docroot string) (*site, error) {
	if s := l.siteAt(docroot); s != nil {
		return s, nil
	}
	app, err := l.opener.Open(ctx, docroot, l.Target)
	if err != nil {
		return nil, err
	}
	s := &site{source: docroot, docroot: docroot, app: app}
	l.sites = append(l.sites, s)
	return s, nil
}

func (l *loader) siteAt(docroot string) *site {
	if docroot == "" {
		return nil
	}
	wanted := realPath(docroot)
	for _, s := range l.sites {
		if s.app != nil && s.docroot != "" && realPath(s.docroot) == wanted {
			return s
		}
	}
	return nil
}

// realPath makes a path absolute and resolves its links, as far as it can.
func realPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}
