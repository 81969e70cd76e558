package show_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/present/show"
)

func TestEveryLineIsAccountedFor(t *testing.T) {
	source := func(path string, layer directives.Layer, dialect ini.Dialect, text string) *directives.Source {
		return &directives.Source{Path: path, Layer: layer, File: ini.Parse(text, dialect, ini.Options{})}
	}
	loose := source("vars.txt", directives.LayerScanDir, ini.PHP, "apc.shm_size=64M\n")
	loose.NoContext = true
	config := directives.Resolve(directives.Input{Sources: []*directives.Source{
		source("php.ini", directives.LayerMainFile, ini.PHP, "opcache.memory_consumption=1G\napc.ttl=${TTL}\n"),
		source("www.conf", directives.LayerPool, ini.Pool, "[www]\nphp_value[opcache.revalidate_freq]=0\nphp_value[apc.gc_ttl]=1\n"),
		loose,
	}})
	report := show.New([]*discover.Installation{{Name: "site", Config: config}}, false)

	var got []string
	for _, s := range slices.Concat(report.Settings, report.Overrides, report.Unplaced) {
		got = append(got, fmt.Sprintf("%s %s %s:%d", s.Name, s.Meaning, s.File, s.Line))
	}
	for _, l := range report.NoEffect {
		got = append(got, fmt.Sprintf("no effect %s:%d", l.File, l.Line))
	}
	want := []string{
		"apc.ttl unknown php.ini:2", "opcache.memory_consumption 128 MB php.ini:1", "opcache.revalidate_freq 0 seconds www.conf:2",
		"apc.shm_size 64 MB vars.txt:1", "no effect php.ini:1", "no effect www.conf:3",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestDirectiveNamesItsRules(t *testing.T) {
	found := show.DirectiveNamed("opcache.jit").Rules
	// jit-buffer-small speaks only of opcache.jit_buffer_size.
	if !slices.Contains(found, "jit-off") || slices.Contains(found, "jit-buffer-small") {
		t.Errorf("got %q", found)
	}
	if show.DirectiveNamed("opcache.nope") != nil {
		t.Error("an unknown name is described")
	}
}
