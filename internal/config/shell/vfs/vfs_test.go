package vfs

import (
	"slices"
	"testing"

	"github.com/apctune/apctune/internal/config/source"
)

func TestForkLeavesItsParentAlone(t *testing.T) {
	parent := &FS{}
	parent.Put("/etc/php/a.ini", File(source.Literal("a")))
	fork := parent.Fork()
	fork.Remove("/etc/php")
	fork.Put("/etc/php/b.ini", File(source.Literal("b")))
	if got := parent.Below("/etc"); !slices.Equal(got, []string{"php", "php/a.ini"}) {
		t.Errorf("the parent has %v", got)
	}
	if got := fork.Glob("/etc/*/*.ini"); !slices.Equal(got, []string{"/etc/php/b.ini"}) || fork.Stat("/etc/php/a.ini").Kind != Removed {
		t.Errorf("the fork has %v", got)
	}
}

func TestLinks(t *testing.T) {
	fs := &FS{}
	fs.Put("/a/real/x", File(source.Literal("x")))
	fs.Put("/a/b/link", Entry{Kind: Link, Target: "../real"})
	fs.Put("/loop", Entry{Kind: Link, Target: "/loop"})
	if got := fs.Stat("/a/b/link/x").Content().String(); got != "x" {
		t.Errorf("through the link: %q", got)
	}
	if fs.Stat("/loop/x").Exists() {
		t.Error("a loop leads to a file")
	}
}

func TestMergeMarksWhatOnlyOneForkDid(t *testing.T) {
	fs := &FS{}
	fs.Put("/removed", File(source.Literal("a\n")))
	one, other := fs.Fork(), fs.Fork()
	one.Remove("/removed")
	one.Put("/both", File(source.Literal("a\n")))
	other.Put("/both", File(source.Literal("a\n")))
	fs.Merge(one, other)
	if !fs.Stat("/removed").Content().InDoubt() || !fs.Stat("/both").Content().Certain() {
		t.Errorf("got %+v and %+v", fs.Stat("/removed"), fs.Stat("/both"))
	}
}
