package main

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/apctune/apctune/"

// stages lists the folders in the order that data flows. A package may import from its own folder and from earlier
// stages. Folders of one stage do not know each other.
var stages = [][]string{
	{"ini"},
	{"directives"},
	{"rules", "simulate"},
	{"fixtures", "internal/words", "internal/textenc"},
	{"internal/config", "internal/traffic", "internal/server"}, // gather
	{"internal/advise"}, // judge
	{"internal/present"},
	{"internal/workbench"},
	{"tui"},
	{"cmd"},
	{"internal/testkit"},
	{"integration"},
}

func folderOf(path string) string {
	parts := strings.Split(strings.TrimPrefix(path, module), "/")
	if parts[0] == "internal" {
		return "internal/" + parts[1]
	}
	return parts[0]
}

func stageOf(folder string) int {
	return slices.IndexFunc(stages, func(stage []string) bool { return slices.Contains(stage, folder) })
}

func TestImportsGoOneWay(t *testing.T) {
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		from := folderOf(paths[0])
		if stageOf(from) < 0 {
			t.Errorf("%s is in no known folder", paths[0])
		}
		for _, imported := range paths[1:] {
			if !strings.HasPrefix(imported, module) {
				continue
			}
			to := folderOf(imported)
			if to != from && stageOf(to) >= stageOf(from) {
				t.Errorf("%s must not import %s", paths[0], imported)
			}
		}
	}
}

func TestInternalStaysSmall(t *testing.T) {
	folders, err := os.ReadDir("../../internal")
	if err != nil || len(folders) > 9 {
		t.Errorf("internal has %d folders: %v", len(folders), err)
	}
}
