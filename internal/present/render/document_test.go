package render

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/apctune/apctune/rules"
)

// everyBlock puts one text into each place of each kind of block.
func everyBlock(text string) Document {
	finding := rules.Finding{Severity: rules.Warning, File: text, Line: 1, Column: 1, EndColumn: 3, Message: text, Advice: text, Source: text, Directive: text}
	share := Share{Name: text, Bytes: 5, Remark: text, Parts: []Share{{Name: text, Bytes: 5, Remark: text}}}
	return Document{Title: text, Blocks: []Block{
		Part(text), Verdict{Bad, text, []string{text}}, Heading(text), Paragraph(text), List{text}, Figures{{text, text, text}},
		Findings{finding}, NotesOf(Caution, text), Table{[]string{text}, [][]string{{text}}},
		Timeline{Title: text, Step: 1, Series: []Series{{text, []float64{1}}}, Marks: []Mark{{0, text}}},
		Curve{text, []CurvePoint{{1, 1, true, text}}}, Breakdown{text, []Share{share, share}}, Breakdown{text, []Share{share}},
	}}
}

func written(t *testing.T, d Document, options Options) string {
	t.Helper()
	var out strings.Builder
	if err := d.Write(&out, options); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestForeignTextStaysText(t *testing.T) {
	d := everyBlock("\"><x-tag>\x1b[2J\n# [a](b)")
	for format, forbidden := range map[Format][]string{
		FormatText:     {"\x1b", "\n# "},
		FormatMarkdown: {"\x1b", "\n# ", "<x-tag>", "[a](b)"},
		FormatHTML:     {"\x1b", "<x-tag", `">&lt;x-tag`, "%!"},
	} {
		out := written(t, d, Options{Format: format})
		for _, text := range forbidden {
			if strings.Contains(out, text) {
				t.Errorf("%s holds %q:\n%s", format, text, out)
			}
		}
	}
}

func TestCodeCannotLeaveItsBlock(t *testing.T) {
	d := Document{Blocks: []Block{Code{"```", "</code><b>"}}}
	if got := written(t, d, Options{Format: FormatMarkdown}); got != "````\n```\n</code><b>\n````\n" {
		t.Errorf("got %q", got)
	}
	if got := written(t, d, Options{Format: FormatHTML}); !strings.Contains(got, "<code>```\n&lt;/code&gt;&lt;b&gt;</code>") {
		t.Errorf("got %s", got)
	}
}

func TestEachFormatShowsItsOwnNotes(t *testing.T) {
	d := Document{Blocks: []Block{List{}, Notes{{Caution, "CAUTION"}, {Caution, "CAUTION"}, {Basis, "BASIS"}, {Detail, "DETAIL"}}, More{Paragraph("MORE")}}}
	for options, want := range map[Options]string{
		{Format: FormatText}:                "1 0 0 0",
		{Format: FormatText, Verbose: true}: "1 1 1 1",
		{Format: FormatMarkdown}:            "1 1 0 0",
		{Format: FormatHTML}:                "1 1 0 1",
	} {
		out := written(t, d, options)
		if got := fmt.Sprint(strings.Count(out, "CAUTION"), strings.Count(out, "BASIS"), strings.Count(out, "DETAIL"), strings.Count(out, "MORE")); got != want {
			t.Errorf("%+v: got %s, want %s", options, got, want)
		}
	}
}

func TestAReportHoldsNoQueryOrVariable(t *testing.T) {
	source := `ENV DB_PASSWORD="a secret" PHP_OPCACHE_MB=1G TOKEN=secret`
	out := written(t, Document{Blocks: []Block{
		NotesOf(Caution, "No route for /reset.php?key=secret&a=1, for example."),
		Findings{{Source: source, Line: 1, Column: 43, EndColumn: 45}},
	}}, Options{Format: FormatHTML})
	if strings.Contains(out, "secret") || !strings.Contains(out, "/reset.php, for") || !strings.Contains(out, "PHP_OPCACHE_MB=<mark>1G</mark>") {
		t.Errorf("got %s", out[strings.Index(out, "<main>"):])
	}
}

func TestAStepWithoutRequestsIsAGap(t *testing.T) {
	chart := Timeline{Unit: UnitRatio, Step: 60, Series: []Series{{"current", []float64{1, 0.5, math.NaN(), 0}}}}
	out := written(t, Document{Blocks: []Block{chart}}, Options{Format: FormatHTML})
	if !strings.Contains(out, `d="M125.0 0.0h0.1L375.0 500.0M875.0 1000.0h0.1"`) || len(chart.table().Rows) != 3 {
		t.Errorf("got %s", out[strings.Index(out, "<main>"):])
	}
}

func TestAxesStartAtZeroAndHaveRoundSteps(t *testing.T) {
	for want, axis := range map[string]Axis{
		"0|50 MB|100 MB|150 MB|200 MB": AxisFor(UnitBytes, 153<<20, 4),
		"0|512 MB|1 GB|1.5 GB":         AxisFor(UnitBytes, 1100<<20, 4),
		"0|1M|2M|3M":                   AxisFor(UnitCount, 2_100_000, 4),
		"0|1":                          AxisFor(UnitCount, 0, 4),
		"0|25%|50%|75%|100%":           AxisFor(UnitRatio, 0.3, 4),
	} {
		var labels []string
		for _, tick := range axis.Ticks() {
			labels = append(labels, axis.Label(tick))
		}
		if got := strings.Join(labels, "|"); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if got := fmt.Sprint(TimeTicks(3000, 3000+86400, 5)); got != "[{21600 06:00} {43200 12:00} {64800 18:00} {86400 00:00}]" {
		t.Errorf("got %s", got)
	}
}
