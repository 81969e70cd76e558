package render

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"

	"github.com/apctune/apctune/internal/words"
)

// Table holds cells as they came. Write escapes them for the format.
type Table struct {
	Header []string
	Rows   [][]string
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// Write prints the table as text, Markdown or CSV. Columns of figures are aligned to the right.
func (t Table) Write(w io.Writer, format Format) error {
	if format == FormatCSV {
		t = t.escaped(spreadsheetCell)
		return csv.NewWriter(w).WriteAll(append([][]string{t.Header}, t.Rows...))
	}
	style, escape := plainStyle(), words.Safe
	if format == FormatMarkdown {
		style, escape = renderer.NewMarkdown(), Markdown
	}
	t = t.escaped(escape)
	align := tw.CellAlignment{PerColumn: t.alignment()}
	var out strings.Builder
	table := tablewriter.NewTable(&out, tablewriter.WithRenderer(style),
		tablewriter.WithHeaderAutoFormat(tw.Off), tablewriter.WithHeaderAutoWrap(tw.WrapNone), tablewriter.WithRowAutoWrap(tw.WrapNone),
		tablewriter.WithHeaderAlignmentConfig(align), tablewriter.WithRowAlignmentConfig(align))
	if len(t.Header) > 0 {
		table.Header(t.Header)
	}
	if err := table.Bulk(t.Rows); err != nil {
		return err
	}
	if err := table.Render(); err != nil {
		return err
	}
	for line := range strings.Lines(out.String()) {
		if _, err := io.WriteString(w, strings.TrimRight(line, " \n")+"\n"); err != nil {
			return err
		}
	}
	return nil
}

func plainStyle() tw.Renderer {
	return renderer.NewBlueprint(tw.Rendition{
		Borders: tw.BorderNone,
		Symbols: tw.NewSymbols(tw.StyleASCII),
		Settings: tw.Settings{
			Separators: tw.Separators{BetweenColumns: tw.Off, BetweenRows: tw.Off},
			Lines:      tw.Lines{ShowHeaderLine: tw.On},
		},
	})
}

func (t Table) escaped(escape func(string) string) Table {
	escapeRow := func(row []string) []string {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = escape(cell)
		}
		return cells
	}
	out := Table{Header: escapeRow(t.Header)}
	for _, row := range t.Rows {
		out.Add(escapeRow(row)...)
	}
	return out
}

func (t Table) alignment() []tw.Align {
	var align []tw.Align
	for _, row := range t.Rows {
		for i, cell := range row {
			if i == len(align) {
				align = append(align, tw.AlignRight)
			}
			if figure := strings.TrimLeft(cell, `\<>~+-`); figure != "" && (figure[0] < '0' || figure[0] > '9') {
				align[i] = tw.AlignLeft
			}
		}
	}
	return align
}

// spreadsheetCell keeps a spreadsheet from running text as a formula.
func spreadsheetCell(cell string) string {
	cell = words.Safe(cell)
	trimmed := strings.TrimSpace(cell)
	if _, err := strconv.ParseFloat(cell, 64); err != nil && trimmed != "" && strings.ContainsAny(trimmed[:1], "=+-@") {
		return "'" + cell
	}
	return cell
}
