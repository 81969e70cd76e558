package main

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"os"
	"slices"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/directives/layout"
	"github.com/apctune/apctune/internal/traffic/estimate"
	"github.com/apctune/apctune/internal/traffic/estimate/model"
	"github.com/apctune/apctune/simulate/accesslog"
)

// recording names the files of one run of an application.
type recording struct {
	app, requests, php   string
	docroot, log, status string
}

// status is the part of opcache_get_status() that a measurement needs.
type status struct {
	Memory struct {
		Used int64 `json:"used_memory"`
	} `json:"memory_usage"`
	Interned struct {
		Buffer int64 `json:"buffer_size"`
		Used   int64 `json:"used_memory"`
	} `json:"interned_strings_usage"`
	Statistics struct {
		MaxKeys int64 `json:"max_cached_keys"`
	} `json:"opcache_statistics"`
	Scripts map[string]struct {
		Bytes int64 `json:"memory_consumption"`
	} `json:"scripts"`
}

func (r recording) measure(ctx context.Context) (*measurement, error) {
	php, err := directives.ParseVersion(r.php)
	if err != nil {
		return nil, err
	}
	var cache status
	if err := readJSON(r.status, &cache); err != nil {
		return nil, err
	}
	if r.app == "" || len(cache.Scripts) == 0 {
		return nil, errors.New("a measurement needs -app, and a -status that lists scripts")
	}
	scripts, kinds, err := r.survey(ctx)
	if err != nil {
		return nil, err
	}
	m := &measurement{App: r.app, Requests: r.requests, Kinds: kinds, Groups: groupsOf(scripts, &cache)}
	for _, script := range cache.Scripts {
		m.Scripts++
		m.CachedBytes += script.Bytes
	}
	engine := layout.For(php)
	m.InternedBytes = cache.Interned.Used - layout.InternedIndex(cache.Interned.Buffer) - engine.OwnStrings
	m.LinkBytes = cache.Memory.Used - cache.Interned.Buffer - engine.LeastKeyBytes*cache.Statistics.MaxKeys -
		m.CachedBytes - layout.ScriptPadding*m.Scripts
	return m, nil
}

func (r recording) survey(ctx context.Context) ([]estimate.Script, int, error) {
	app, err := estimate.Open(ctx, r.docroot, directives.Target{})
	if err != nil {
		return nil, 0, err
	}
	file, err := os.Open(r.log)
	if err != nil {
		return nil, 0, err
	}
	defer file.Close() //nolint:errcheck // only read
	log, err := accesslog.Read(ctx, file, accesslog.Options{Key: app.Reduce})
	if err != nil {
		return nil, 0, err
	}
	kinds := make([]estimate.Kind, len(log.Keys))
	for i, url := range log.Keys {
		kinds[i] = estimate.Kind{URL: url, Requests: log.Counts[i]}
	}
	return app.Survey(ctx, kinds)
}

func groupsOf(scripts []estimate.Script, cache *status) []group {
	byTraits := map[model.Traits]group{}
	for _, script := range scripts {
		if script.Barred || script.Counts.Tokens == 0 && script.Traits.Role != model.Expected {
			continue
		}
		g := byTraits[script.Traits]
		g.traits = script.Traits
		add(&g.all, script.Counts)
		if cached, ok := cache.Scripts[script.Path]; ok && script.Counts.Tokens > 0 {
			add(&g.loaded, script.Counts)
			g.cachedBytes += cached.Bytes
		}
		byTraits[script.Traits] = g
	}
	return slices.SortedFunc(maps.Values(byTraits), func(a, b group) int {
		return cmp.Or(cmp.Compare(a.traits.Role, b.traits.Role), cmp.Compare(a.traits.Chance, b.traits.Chance),
			cmp.Compare(a.traits.Neighbours, b.traits.Neighbours))
	})
}

func (r recording) save(ctx context.Context, name string) error {
	m, err := r.measure(ctx)
	if err != nil {
		return err
	}
	return m.write(name)
}
