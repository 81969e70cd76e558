package page

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/advise/forecast"
	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/tune"
)

// Simulate says which candidates are healthy, and then compares them.
func Simulate(s forecast.Simulation) render.Document {
	doc := render.Document{Title: "Cache forecast", Data: outcomeData(s.Basis, s.Varying(), s.Candidates...)}
	doc.Add(simulationVerdict(s), candidateTable(s))
	o := s.Candidates[0]
	if len(s.Candidates) == 1 && o.ReservedBytes > 0 {
		doc.Add(render.Paragraph(footprintText(verdict.Memory{Current: o.Footprint, Text: "Reserved memory takes no RAM until it is used."})))
	} else {
		doc.Add(render.More{footprintTable(s), sizeCurve(s)})
	}

	const mostLines = 5 // more cannot be told apart in a chart
	var runs []replayRun
	var cautions []string
	for i, o := range s.Candidates {
		if i%((len(s.Candidates)-1)/mostLines+1) == 0 {
			runs = append(runs, replayRun{s.Label(o), o.Result})
		}
		if o.Refusal != "" {
			cautions = append(cautions, fmt.Sprintf("With %s: %s.", s.Label(o), o.Refusal))
		}
		cautions = append(cautions, o.Notes...)
	}
	doc.Add(timelines(runs)...)
	doc.Add(sitesBlock(s.Sites), basisFigures(s.Basis), basisNotes(s.Basis, cautions...))
	return doc
}

func simulationVerdict(s forecast.Simulation) render.Verdict {
	best := slices.MinFunc(s.Candidates, func(a, b forecast.Outcome) int {
		return cmp.Or(cmp.Compare(a.Verdict.Rank(), b.Verdict.Rank()), cmp.Compare(a.ReservedBytes, b.ReservedBytes))
	})
	answer := render.Verdict{Tone: stateTone(best.Verdict), Text: best.Text, Details: slices.Clone(s.Workload.LowerBounds)}
	healthy := 0
	for _, o := range s.Candidates {
		if o.Verdict == verdict.Healthy {
			healthy++
		}
	}
	switch {
	case len(s.Candidates) == 1:
	case healthy > 0:
		answer.Text = fmt.Sprintf("Healthy: %d of the %d candidates. The smallest of those is %s.", healthy, len(s.Candidates), s.Label(best))
	case best.Verdict == verdict.Unknown:
		answer.Text = fmt.Sprintf("No candidate is known to be healthy. With %s: %s", s.Label(best), best.Text)
	default:
		answer.Text = fmt.Sprintf("None of the %d candidates is healthy.", len(s.Candidates))
	}
	if healthy == 0 || len(s.Candidates) > 1 {
		answer.Details = append(answer.Details, "Run apctune tune with the same inputs for sizes that also leave room for deploys.")
	}
	return answer
}

func candidateTable(s forecast.Simulation) (table render.Table) {
	named := slices.ContainsFunc(s.Candidates, func(o forecast.Outcome) bool { return o.Name != "" })
	varying := s.Varying()
	for _, o := range s.Candidates {
		var figures render.Figures
		if named {
			figures = append(figures, render.Figure{Label: "file", Value: o.Name})
		}
		for _, name := range varying {
			figures = append(figures, render.Figure{Label: shortName(name, s.Basis), Value: o.Settings[name]})
		}
		var header, row []string
		for _, figure := range append(figures, OutcomeFigures(s.Basis, o)...) {
			header, row = append(header, figure.Label), append(row, figure.Value)
		}
		table.Header = header
		table.Add(row...)
	}
	return table
}

// shortName drops the prefix where there is just one cache, to keep the table narrow.
func shortName(name string, basis forecast.Basis) string {
	if _, short, has := strings.Cut(name, "."); has && len(basis.Engines) == 1 {
		return short
	}
	return name
}

func footprintTable(s forecast.Simulation) render.Table {
	table := render.Table{Header: []string{"Candidate", "Reserved", "Resident in RAM"}}
	for _, o := range s.Candidates {
		table.Add(s.Label(o), words.Bytes(o.ReservedBytes), words.Bytes(o.ResidentBytes))
	}
	return table
}

// sizeCurve is empty unless the candidates differ in their size alone.
func sizeCurve(s forecast.Simulation) render.Curve {
	size := tune.SizeSetting(s.Engines[0])
	curve := render.Curve{Title: "Misses by " + size + ":"}
	for _, o := range s.Candidates {
		if o.MemoryBytes > 0 {
			curve.Points = append(curve.Points, render.CurvePoint{Bytes: o.MemoryBytes, Misses: o.Misses, Healthy: o.Verdict == verdict.Healthy})
		}
	}
	if !slices.Equal(s.Varying(), []string{size}) || len(curve.Points) < 2 {
		return render.Curve{}
	}
	slices.SortFunc(curve.Points, func(a, b render.CurvePoint) int { return cmp.Compare(a.Bytes, b.Bytes) })
	return curve
}
