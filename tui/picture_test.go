package tui

import (
	"flag"
	"fmt"
	"html"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/muesli/termenv"
)

var update = flag.Bool("update", false, "draw docs/dashboard.svg anew")

func TestPicture(t *testing.T) {
	const path, width, height = "../docs/dashboard.svg", 120, 42
	useColours(t, termenv.ANSI256)
	picture := svgOf(drive(t, demo).resize(width, height).settle().model.View(), width, height)
	if *update {
		writeFile(t, path, picture)
	}
	if stored, err := os.ReadFile(path); err != nil || string(stored) != picture {
		t.Errorf("%s is out of date (%v): run go test ./tui -run TestPicture -update", path, err)
	}
}

const cellWidth, cellHeight, margin = 9, 18, 12

// svgOf draws a frame as a terminal would. Blocks and rules become shapes, as fonts leave gaps between them.
func svgOf(frame string, width, height int) string {
	var out strings.Builder
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="%d %[1]d %d %d" font-family="Menlo,Consolas,DejaVu Sans Mono,monospace" font-size="15">`+"\n",
		-margin, width*cellWidth+2*margin, height*cellHeight+2*margin)
	fmt.Fprintf(&out, `<rect x="%d" y="%[1]d" width="100%%" height="100%%" rx="6" fill="#0d1117"/>`+"\n", -margin)
	pieces := regexp.MustCompile("\x1b\\[[0-9;]*m|█+|─+|▆+|[▁-▇│├└┬⠀-⣿]| +|[^\x1b ▁-█─│├└┬⠀-⣿]+")
	for y, row := range strings.Split(frame, "\n") {
		x, style := 0, styleOf("")
		for _, piece := range pieces.FindAllString(row, -1) {
			if piece[0] == '\x1b' {
				style = styleOf(piece)
				continue
			}
			runes := []rune(piece)
			out.WriteString(shapeOf(runes, x*cellWidth, y*cellHeight, style))
			x += len(runes)
		}
		out.WriteByte('\n')
	}
	return out.String() + "</svg>\n"
}

func styleOf(sequence string) string {
	colour, weight := "#e6edf3", ""
	if _, number, found := strings.Cut(sequence, "38;5;"); found {
		index, _ := strconv.Atoi(strings.TrimSuffix(number, "m"))
		colour = termenv.ANSI256Color(index).String()
	}
	if strings.HasPrefix(sequence, "\x1b[1") {
		weight = ` font-weight="bold"`
	}
	return fmt.Sprintf(`fill="%s"%s`, colour, weight)
}

func shapeOf(runes []rune, x, y int, style string) string {
	width := len(runes) * cellWidth
	box := func(x, y, width, height int) string {
		return fmt.Sprintf(`<rect x="%d" y="%d" width="%d" height="%d" shape-rendering="crispEdges" %s/>`, x, y, width, height, style)
	}
	switch first := runes[0]; {
	case first == ' ':
		return ""
	case first == '─':
		return box(x, y+cellHeight/2, width, 1)
	case first == '│' || first == '├':
		return box(x+cellWidth/2, y, 1, cellHeight)
	case first == '└':
		return box(x+cellWidth/2, y, 1, cellHeight/2) + box(x+cellWidth/2, y+cellHeight/2, cellWidth/2+1, 1)
	case first == '┬':
		return box(x, y+cellHeight/2, cellWidth, 1) + box(x+cellWidth/2, y+cellHeight/2, 1, cellHeight/3)
	case first >= '⠀' && first <= '⣿':
		var dots strings.Builder
		for bit, place := range [8][2]int{{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}, {0, 3}, {1, 3}} {
			if first>>bit&1 == 1 {
				fmt.Fprintf(&dots, "M%d %dh3v3h-3z", x+1+4*place[0], y+1+4*place[1])
			}
		}
		return fmt.Sprintf(`<path d="%s" %s/>`, dots.String(), style)
	case first >= '▁' && first <= '█':
		height := int(first-'▁'+1) * cellHeight / 8
		return box(x, y+cellHeight-height, width, height)
	}
	return fmt.Sprintf(`<text x="%d" y="%d" textLength="%d" %s>%s</text>`, x, y+cellHeight-4, width, style, html.EscapeString(string(runes)))
}
