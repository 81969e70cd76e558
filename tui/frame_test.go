package tui

import (
	"regexp"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"
)

func useColours(t testing.TB, profile termenv.Profile) {
	before := lipgloss.ColorProfile()
	lipgloss.SetColorProfile(profile)
	t.Cleanup(func() { lipgloss.SetColorProfile(before) })
}

// tour visits every screen, view and dialog.
func tour(d *driver, visit func()) {
	for _, keys := range [][]string{
		{"1"}, {"2"}, {"end"}, {"/", "zzz"}, {"esc", "3"}, {"enter"}, {"esc", "end"}, {"4"}, {"right"}, {"end"}, {"v"}, {"v"}, {"v"}, {"v"},
		{"v", "5"}, {"7"}, {"enter"}, {"/", "a"}, {"esc", "6"}, {"?"}, {"esc", "q"}, {"n", "w"},
	} {
		d.press(keys...)
		visit()
	}
}

func everySize(d *driver) {
	for _, size := range [][2]int{{1, 1}, {39, 11}, {40, 12}, {41, 70}, {57, 13}, {119, 30}, {120, 12}, {160, 50}, {400, 120}, {80, 24}} {
		width, height := size[0], size[1]
		rows := strings.Split(d.resize(width, height).screen(), "\n")
		if len(rows) > height || width >= leastWidth && len(rows) != height {
			d.Fatalf("%d rows at %dx%d:\n%s", len(rows), width, height, d.screen())
		}
		for _, row := range rows {
			if ansi.StringWidth(row) > width {
				d.Fatalf("a row is too wide for %dx%d: %q", width, height, row)
			}
		}
	}
}

func TestEveryScreenFitsEverySize(t *testing.T) {
	d := drive(t, demo)
	everySize(d)
	tour(d, func() { everySize(d) })
}

func TestColourCarriesNoMeaningAlone(t *testing.T) {
	d := drive(t, demo)
	tour(d, func() {
		useColours(t, termenv.Ascii)
		bare := d.model.View()
		useColours(t, termenv.ANSI256)
		coloured := d.model.View()
		if strings.Contains(bare, "\x1b") || coloured == bare || ansi.Strip(coloured) != bare {
			t.Fatalf("without colour:\n%s\nwith:\n%s", bare, coloured)
		}
	})
}

func TestControlCharactersStayText(t *testing.T) {
	const hostile = "\x1b]0;x\a\x1b[2J\u009b\u202e\xff"
	in := project(t, "", "")
	in.Ini, in.Inputs.Logs = []string{"a\x1b[2J.ini"}, []string{"access.log"}
	writeFile(t, in.Ini[0], strings.Repeat("; enough text not to pass for a binary file\n", 10)+"opcache.memory_consumption=\"9"+hostile+"\"\nopcache.x\x1b=1\nopcache.error_log=\""+hostile+"\"\n")
	writeFile(t, "access.log", strings.Repeat(`192.0.2.1 - - [10/Oct/2023:13:55:36 +0000] "GET /a.php?\x1b[2J HTTP/1.1" 302 1`+"\n", 20)+hostile+"\n")
	useColours(t, termenv.ANSI256)
	ownStyles := regexp.MustCompile("\x1b\\[[0-9;]*m|\n")
	d := drive(t, in).resize(200, 60).settle().sees(`a\\x1b\[2J.ini`, `\\x07\\x1b\[2J\\u009b\\u202e\\xff`)
	tour(d, func() {
		text := ownStyles.ReplaceAllString(d.model.View(), "")
		if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Cf) }) {
			t.Fatalf("%q", text)
		}
	})
}
