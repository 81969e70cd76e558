package rules_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/rules"
)

func BenchmarkManyUnknownNames(b *testing.B) {
	var text strings.Builder
	for i := range 130_000 {
		fmt.Fprintf(&text, "opcache.memory_consumpt%d=1\n", i)
	}
	file := &directives.Source{Path: "php.ini", Layer: directives.LayerMainFile, File: ini.Parse(text.String(), ini.PHP, ini.Options{})}
	for b.Loop() {
		rules.Check(rules.Input{Config: directives.Resolve(directives.Input{Sources: []*directives.Source{file}})})
	}
}
