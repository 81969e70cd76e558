package render

import (
	"math"

	"github.com/apctune/apctune/internal/words"
)

// Unit is what a chart's values measure.
type Unit uint8

// The units.
const (
	UnitCount Unit = iota
	UnitBytes
	UnitRatio // from 0 to 1
)

// Timeline is values over time. Only HTML draws it.
type Timeline struct {
	Title       string // also names the vertical axis, such as "Memory used"
	Unit        Unit
	Start, Step int64 // Unix seconds of the first value, and seconds between values
	Series      []Series
	Marks       []Mark
}

// Series is one line of a Timeline.
type Series struct {
	Name   string
	Values []float64 // NaN is a gap, such as a step with no request
}

// Mark is a moment in a Timeline. Marks with one label share a symbol.
type Mark struct {
	Time  int64
	Label string // such as "restart" or "deploy"
}

// Curve is misses against the size of a cache.
type Curve struct {
	Title  string
	Points []CurvePoint // by rising size
}

// CurvePoint is one size that was tried.
type CurvePoint struct {
	Bytes, Misses int64
	Healthy       bool
	Label         string // "current", "recommended" or empty
}

// Breakdown shows where memory goes.
type Breakdown struct {
	Title  string
	Shares []Share // largest first; the caller folds the small ones into one
}

// Share is one site or folder of a Breakdown.
type Share struct {
	Name    string
	Bytes   int64
	Scripts int
	Remark  string  // such as "old release"
	Parts   []Share // text shows them only if verbose, or if there is just one share
}

func (Timeline) isBlock()  {}
func (Curve) isBlock()     {}
func (Breakdown) isBlock() {}

func (p CurvePoint) remark() string {
	switch {
	case p.Healthy && p.Label != "":
		return "healthy, " + p.Label
	case p.Healthy:
		return "healthy"
	}
	return p.Label
}

func (t Timeline) steps() int {
	steps := 0
	for _, series := range t.Series {
		steps = max(steps, len(series.Values))
	}
	return steps
}

func (t Timeline) most() float64 {
	most := 0.0
	for _, series := range t.Series {
		for _, value := range series.Values {
			if value > most && !math.IsInf(value, 0) {
				most = value
			}
		}
	}
	return most
}

// table leaves out the steps that are a gap in every series.
func (t Timeline) table() Table {
	table := Table{Header: []string{"From"}}
	for _, series := range t.Series {
		table.Header = append(table.Header, series.Name)
	}
	for step := range t.steps() {
		row, filled := []string{words.Time(t.Start + int64(step)*t.Step)}, false
		for _, series := range t.Series {
			cell := ""
			if step < len(series.Values) {
				cell = t.Unit.spell(series.Values[step])
			}
			row, filled = append(row, cell), filled || cell != ""
		}
		if filled {
			table.Add(row...)
		}
	}
	return table
}

func (t Timeline) marksTable() Table {
	const most = 200
	table := Table{Header: []string{"Time", "Event"}}
	for _, mark := range t.Marks[:min(len(t.Marks), most)] {
		table.Add(words.Time(mark.Time), mark.Label)
	}
	if len(t.Marks) > most {
		table.Add("later", words.Count(len(t.Marks)-most)+" more")
	}
	return table
}

func (c Curve) table() Table {
	table := Table{Header: []string{"Size", "Misses", "Remark"}}
	for _, point := range c.Points {
		table.Add(words.Bytes(point.Bytes), words.Count(point.Misses), point.remark())
	}
	return table
}

// table lists the shares, and under each its parts if asked.
func (b Breakdown) table(withParts bool) Table {
	table := Table{Header: []string{b.Title, "Size", "Scripts", ""}}
	for _, share := range b.Shares {
		table.Add(share.Name, words.Bytes(share.Bytes), words.Count(share.Scripts), share.Remark)
		if !withParts {
			continue
		}
		for _, part := range share.Parts {
			table.Add("- "+part.Name, words.Bytes(part.Bytes), words.Count(part.Scripts), part.Remark)
		}
	}
	return table
}
