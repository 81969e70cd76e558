package page

import (
	"slices"

	"github.com/apctune/apctune/internal/advise/forecast"
	"github.com/apctune/apctune/internal/advise/neighbours"
	"github.com/apctune/apctune/internal/present/render"
)

// Neighbour is the forecast of a cache beside OPcache and APCu, in the one shape that all of them share. The dashboard
// draws it in its own way.
type Neighbour struct {
	Title          string
	Summary        string
	Table          render.Table // a row for each candidate
	Details        []NeighbourDetail
	Recommendation neighbours.Recommendation
	Notes          []string // what the model assumes, and what it was checked against

	figures render.Table // Table with JSON names and plain numbers, for CSV
}

// NeighbourDetail is a further table.
type NeighbourDetail struct {
	Caption string
	Table   render.Table
}

// Document puts the recommendation first.
func (n Neighbour) Document() render.Document {
	doc := render.Document{Title: n.Title, Data: n.figures}
	doc.Add(render.Verdict{Text: "Recommendation: " + n.Recommendation.Reason}, render.Code(n.Recommendation.Lines), render.Paragraph(n.Summary), n.Table)
	for _, detail := range n.Details {
		doc.Add(render.Paragraph(detail.Caption), detail.Table)
	}
	doc.Add(render.NotesOf(render.Caution, n.Notes...))
	return doc
}

// Realpath is the page of simulate realpath.
func Realpath(f neighbours.RealpathForecast) render.Document { return RealpathReport(f).Document() }

// Stampede is the page of simulate stampede.
func Stampede(f neighbours.StampedeForecast) render.Document { return StampedeReport(f).Document() }

// WriteBuffer is the page of simulate write-buffer.
func WriteBuffer(f neighbours.WriteBufferForecast) render.Document {
	return WriteBufferReport(f).Document()
}

// CGI is the page of simulate under plain CGI.
func CGI(c forecast.CGIComparison) render.Document {
	report := CGIReport(c.Forecast)
	report.Notes = nil
	doc := report.Document()
	doc.Add(basisFigures(c.Basis), render.NotesOf(render.Caution, slices.Concat(c.Notes, c.Workload.Notes)...))
	return doc
}
