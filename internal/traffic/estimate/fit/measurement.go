package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"

	"github.com/apctune/apctune/internal/traffic/estimate/model"
)

// measurement is one application under one log. It holds sums only, and nothing of the application's code.
type measurement struct {
	App      string `json:"app"`
	Requests string `json:"requests"`
	Kinds    int    `json:"kinds_of_url"`

	// What OPcache held, scripts that the estimator does not find included.
	Scripts       int64 `json:"scripts"`
	CachedBytes   int64 `json:"cached_bytes"`
	LinkBytes     int64 `json:"link_bytes"`
	InternedBytes int64 `json:"interned_bytes"`

	Groups []group `json:"groups"`
}

// group is the scripts that have the same traits.
type group struct {
	traits      model.Traits
	all, loaded model.Counts
	cachedBytes int64 // of those that loaded
}

// columns are the numbers of a group's row, after the three of its traits.
func (g *group) columns() []*int64 {
	return append(append(fields(&g.all), fields(&g.loaded)...), &g.cachedBytes)
}

func fields(c *model.Counts) []*int64 {
	return []*int64{
		&c.Files, &c.SourceBytes, &c.Tokens, &c.Pairs, &c.Functions, &c.DocBytes, &c.StringBytes,
		&c.LinkedClasses, &c.LinkedMethods, &c.InheritedMethods,
	}
}

func add(sum *model.Counts, counts model.Counts) {
	sums := fields(sum)
	for i, value := range fields(&counts) {
		*sums[i] += *value
	}
}

func (g *group) MarshalJSON() ([]byte, error) {
	row := []int64{int64(g.traits.Chance), int64(g.traits.Neighbours), int64(g.traits.Role)}
	for _, value := range g.columns() {
		row = append(row, *value)
	}
	return json.Marshal(row)
}

func (g *group) UnmarshalJSON(text []byte) error {
	var row []int64
	if err := json.Unmarshal(text, &row); err != nil {
		return err
	}
	columns := g.columns()
	if len(row) != 3+len(columns) {
		return fmt.Errorf("a group has %d numbers, not %d", len(row), 3+len(columns))
	}
	g.traits = model.Traits{Chance: int(row[0]), Neighbours: int(row[1]), Role: model.Role(row[2])}
	for i, value := range columns {
		*value = row[3+i]
	}
	return nil
}

func (m *measurement) loaded() (sum model.Counts) {
	for _, g := range m.Groups {
		add(&sum, g.loaded)
	}
	return sum
}

// write puts each group on a line of its own.
func (m *measurement) write(name string) error {
	text, err := json.Marshal(m)
	if err != nil {
		return err
	}
	text = bytes.ReplaceAll(bytes.ReplaceAll(text, []byte("],["), []byte("],\n[")), []byte("[["), []byte("[\n["))
	return os.WriteFile(name, append(text, '\n'), 0o644)
}

func readMeasurements(folder string) ([]measurement, error) {
	names, err := filepath.Glob(filepath.Join(folder, "*.json"))
	if err != nil || len(names) == 0 {
		return nil, fmt.Errorf("%s holds no measurement; run this from the project's root", folder)
	}
	all := make([]measurement, len(names))
	for i, name := range names {
		if err := readJSON(name, &all[i]); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func readJSON[T any](name string, into *T) error {
	text, err := os.ReadFile(name)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(text, into); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}
