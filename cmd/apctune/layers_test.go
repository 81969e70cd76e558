package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// Data flows down this list, and a package may import only from its own folder and those above it.
var layers = []string{"ini", "directives", "rules", "simulate", "fixtures", "internal", "tui", "cmd", "integration"}

func TestImportsGoOneWay(t *testing.T) {
	const module = "github.com/apctune/apctune/"
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	layerOf := func(path string) string {
		top, _, _ := strings.Cut(strings.TrimPrefix(path, module), "/")
		return top
	}
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		from := layerOf(paths[0])
		if !slices.Contains(layers, from) {
			t.Errorf("%s is in no known layer", paths[0])
		}
		for _, imported := range paths[1:] {
			to := layerOf(imported)
			upward := slices.Index(layers, to) > slices.Index(layers, from)
			if strings.HasPrefix(imported, module) && (upward || from == "simulate" && to == "rules") {
				t.Errorf("%s must not import %s", paths[0], imported)
			}
		}
	}
}
