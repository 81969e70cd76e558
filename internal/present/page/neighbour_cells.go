package page

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/apctune/apctune/internal/words"
)

// cell is one figure of a candidate, for people and for spreadsheets.
type cell struct {
	heading, text string
	name, figure  string
}

// addRow appends a candidate to both forms of the main table.
func (r *Neighbour) addRow(cells ...cell) {
	var headings, texts, names, figures []string
	for _, c := range cells {
		headings, texts = append(headings, c.heading), append(texts, c.text)
		names, figures = append(names, c.name), append(figures, c.figure)
	}
	r.Table.Header, r.figures.Header = headings, names
	r.Table.Add(texts...)
	r.figures.Add(figures...)
}

func wordCell(heading, name, text string) cell { return cell{heading, text, name, text} }

func countCell(heading, name string, n int64) cell {
	return cell{heading, words.Count(n), name, strconv.FormatInt(n, 10)}
}

func sizeCell(heading, name string, bytes int64) cell {
	return cell{heading, words.Bytes(bytes), name, strconv.FormatInt(bytes, 10)}
}

func shareCell(heading, name string, ratio float64) cell {
	return cell{heading, words.Percent(ratio), name, strconv.FormatFloat(ratio, 'f', 4, 64)}
}

// spanCell takes a number of units, such as time.Second.
func spanCell(heading, name string, n float64, unit time.Duration) cell {
	return cell{heading, words.Duration(time.Duration(n * float64(unit))), name, strconv.FormatFloat(math.Round(n*1000)/1000, 'f', -1, 64)}
}

// varyingSettings names the settings in which candidates differ.
func varyingSettings(candidates []map[string]string) []string {
	differs := map[string]bool{}
	for _, settings := range candidates {
		for name := range settings {
			if slices.ContainsFunc(candidates, func(other map[string]string) bool { return other[name] != settings[name] }) {
				differs[name] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(differs))
}
