package render

import (
	"cmp"
	_ "embed"
	"fmt"
	"html"
	"io"
	"regexp"
	"strings"
	"sync"

	"github.com/olekukonko/tablewriter/tw"

	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
)

//go:embed report.css
var styleSheet string

// The policy makes the browser refuse whatever the page might load or run.
const htmlHead = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>%[1]s</title>
<style>
%[2]s</style>
</head>
<body>
<main>
<h1>%[1]s</h1>
`

// A report is handed to other people, so it leaves out what may be a secret.
var (
	queryString = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(/[^\s?]*)\?[^\s"]*[^\s".,;)]`) })
	variable    = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\b([A-Z][A-Z0-9_]+=)("[^"]*"|'[^']*'|\S+)(\s|$)`) })
)

// htmlPage collects markup. All text from outside passes through escape.
type htmlPage struct {
	strings.Builder
	headingLevel int
}

func (p *htmlPage) line(format string, args ...any) { fmt.Fprintf(p, format+"\n", args...) }

func escape(text string) string { return html.EscapeString(words.Safe(text)) }

// sentence escapes running text, in which a URL loses its query string.
func sentence(text string) string { return escape(queryString().ReplaceAllString(text, "$1")) }

func writeHTML(w io.Writer, d Document, options Options) error {
	p := &htmlPage{headingLevel: 2}
	fmt.Fprintf(p, htmlHead, escape(cmp.Or(d.Title, "apctune report")), styleSheet)
	for _, block := range shown(d.Blocks, options) {
		p.block(block)
	}
	p.line("<footer>Made with apctune.</footer>\n</main>\n</body>\n</html>")
	_, err := io.WriteString(w, p.String())
	return err
}

func (p *htmlPage) block(block Block) {
	switch b := block.(type) {
	case Verdict:
		p.verdict(b)
	case Part:
		p.line(`<h2 class="part">%s</h2>`, escape(string(b)))
		p.headingLevel = 3
	case Heading:
		p.heading(strings.TrimSuffix(string(b), ":"))
	case Paragraph:
		p.line("<p>%s</p>", sentence(string(b)))
	case List:
		p.list(b)
	case Code:
		p.code(b)
	case Figures:
		p.figures(b)
	case Findings:
		for _, finding := range b {
			p.finding(finding)
		}
	case Notes:
		p.notes(b)
	case Table:
		p.table(b)
	case Timeline:
		p.timeline(b)
	case Curve:
		p.curve(b)
	case Breakdown:
		p.breakdown(b)
	}
}

func (p *htmlPage) heading(text string) { p.line("<h%d>%s</h%[1]d>", p.headingLevel, sentence(text)) }

func (p *htmlPage) verdict(v Verdict) {
	class := map[Tone]string{Good: " good", Unsure: " unsure", Bad: " bad"}[v.Tone]
	p.line(`<div class="verdict%s"><p class="answer">%s</p>`, class, sentence(v.Text))
	for _, detail := range v.Details {
		p.line("<p>%s</p>", sentence(detail))
	}
	p.line("</div>")
}

func (p *htmlPage) list(items []string) {
	p.line("<ul>")
	for _, item := range items {
		p.line("<li>%s</li>", sentence(item))
	}
	p.line("</ul>")
}

func (p *htmlPage) code(lines Code) {
	escaped := make([]string, len(lines))
	for i, line := range lines {
		escaped[i] = escape(line)
	}
	p.line(`<pre class="copy"><code>%s</code></pre>`, strings.Join(escaped, "\n"))
}

func (p *htmlPage) figures(figures Figures) {
	p.line(`<dl class="figures">`)
	for _, figure := range figures {
		p.line("<div><dt>%s</dt><dd><b>%s</b><small>%s</small></dd></div>", escape(figure.Label), sentence(figure.Value), sentence(figure.Meaning))
	}
	p.line("</dl>")
}

func (p *htmlPage) finding(f rules.Finding) {
	p.line(`<article class="finding %s"><p class="about"><b>%[1]s</b> <code>%s</code> <small>%s</small></p>`,
		f.Severity, escape(cmp.Or(Place(f), f.Directive)), escape(f.Rule))
	p.line("<p>%s</p>", sentence(f.Message))
	if f.Source != "" {
		before, fault, after := splitAtFault(f)
		hide := func(text string) string { return sentence(variable().ReplaceAllString(text, "$1...$3")) }
		p.line(`<pre><span class="number">%d</span><code>%s<mark>%s</mark>%s</code></pre>`, f.Line, hide(before), sentence(fault), hide(after))
	}
	if f.Advice != "" {
		p.line(`<p><b>What to do:</b> %s</p>`, sentence(f.Advice))
	}
	p.line("</article>")
}

func (p *htmlPage) notes(notes Notes) {
	var basis, others []string
	for _, note := range notes {
		if note.Kind == Basis {
			basis = append(basis, note.Text)
		} else {
			others = append(others, note.Text)
		}
	}
	if len(others) > 0 {
		p.heading("Notes")
		p.list(others)
	}
	if len(basis) > 0 {
		p.heading("How far to trust this")
		p.list(basis)
	}
}

// breakable lets a long name or path in a narrow column break between its words, and keeps a number with its unit.
func breakable(cell string) string {
	const short = 14
	if len(cell) <= short {
		return `<span class="whole">` + sentence(cell) + "</span>"
	}
	return strings.NewReplacer("_", "_<wbr>", "/", "/<wbr>").Replace(sentence(cell))
}

func (p *htmlPage) table(t Table) {
	alignment := t.alignment()
	row := func(element string, cells []string) {
		p.WriteString("<tr>")
		for i, cell := range cells {
			class := ""
			if i < len(alignment) && alignment[i] == tw.AlignRight {
				class = ` class="n"`
			}
			fmt.Fprintf(p, "<%s%s>%s</%[1]s>", element, class, breakable(cell))
		}
		p.line("</tr>")
	}
	p.line(`<div class="table"><table>`)
	if len(t.Header) > 0 {
		p.WriteString("<thead>")
		row("th", t.Header)
		p.WriteString("</thead>")
	}
	p.line("<tbody>")
	for _, cells := range t.Rows {
		row("td", cells)
	}
	p.line("</tbody></table></div>")
}
