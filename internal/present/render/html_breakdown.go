package render

import (
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/words"
)

// breakdown draws a bar for each share. With one share, its parts get the bars.
func (p *htmlPage) breakdown(b Breakdown) {
	shares, caption := b.Shares, b.Title
	if len(shares) == 1 && len(shares[0].Parts) > 0 {
		only := shares[0]
		shares, caption = only.Parts, b.Title+": "+only.Name+", "+words.Bytes(only.Bytes)
	}
	var most int64
	for _, share := range shares {
		most = max(most, share.Bytes)
	}
	axis := AxisFor(UnitBytes, float64(most), 4)
	p.line(`<figure class="bars"><figcaption>%s</figcaption>`, escape(caption))
	for _, share := range shares {
		if len(share.Parts) == 0 {
			p.bar("div", share, axis)
			continue
		}
		p.line("<details>")
		p.bar("summary", share, axis)
		for _, part := range share.Parts {
			p.bar("div", part, axis)
		}
		p.line("</details>")
	}
	p.barAxis(axis)
	if remarks := remarksIn(shares); len(remarks) > 0 {
		p.line(`<p class="legend">`)
		p.key("remarked", strings.Join(remarks, " or "))
		p.line("</p>")
	}
	p.closeFigure(b.table(true))
}

// remarksIn lists what the parts that stand out in the bars are.
func remarksIn(shares []Share) (remarks []string) {
	for _, share := range shares {
		for _, part := range share.Parts {
			if part.Remark != "" && !slices.Contains(remarks, part.Remark) {
				remarks = append(remarks, part.Remark)
			}
		}
	}
	return remarks
}

func (p *htmlPage) bar(element string, share Share, axis Axis) {
	remark := ""
	if share.Remark != "" {
		remark = " <em>" + escape(share.Remark) + "</em>"
	}
	p.line(`<%s class="bar"><span>%s%s</span><b>%s</b><svg aria-hidden="true" width="100%%" height="12">`, element, escape(share.Name), remark, words.Bytes(share.Bytes))
	pieces := share.Parts
	if len(pieces) == 0 {
		pieces = []Share{share}
	}
	x := 0.0
	for _, piece := range pieces {
		class, width := "", 100*float64(max(piece.Bytes, 0))/axis.Top
		if piece.Remark != "" {
			class = ` class="remarked"`
		}
		p.line(`<rect%s x="%.2f%%" width="%.2f%%" height="12"/>`, class, x, width)
		x += width
	}
	p.line("</svg></%s>", element)
}

func (p *htmlPage) barAxis(axis Axis) {
	p.line(`<div class="bar"><span></span><b></b><svg role="img" aria-label="Memory, from 0 to %s" width="100%%" height="42">`, axis.Label(axis.Top))
	p.line(`<line class="grid" x1="0" x2="100%%" y1="1" y2="1"/>`)
	for _, tick := range axis.Ticks() {
		anchor := "middle"
		if tick == 0 {
			anchor = "start"
		} else if tick > axis.Top-axis.Step/2 {
			anchor = "end"
		}
		p.line(`<line class="grid" x1="%.2f%%" x2="%.2[1]f%%" y1="0" y2="6"/><text x="%.2[1]f%%" y="19" text-anchor="%s">%s</text>`, 100*tick/axis.Top, anchor, axis.Label(tick))
	}
	p.line(`<text class="name" x="50%%" y="38" text-anchor="middle">Memory of cached scripts</text></svg></div>`)
}
