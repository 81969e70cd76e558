package page

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
)

// verdictBlock is the answer, with the cures, the cost and the lower bounds right under it.
func verdictBlock(r verdict.Result) render.Verdict {
	return render.Verdict{Tone: stateTone(r.State), Text: r.Text, Details: r.Details()}
}

func stateTone(state verdict.State) render.Tone {
	switch state {
	case verdict.Healthy:
		return render.Good
	case verdict.Unknown, verdict.StringsFull:
		return render.Unsure
	}
	return render.Bad
}

// pointingToChanges is for findings that stand above the list of changes. On its own, such a finding names all the sizes
// that must rise together. Here it names only its own.
func pointingToChanges(findings []rules.Finding, r verdict.Result) []rules.Finding {
	advised := r.Advised()
	findings = slices.Clone(findings)
	for i, f := range findings {
		setting := "set " + f.Directive + "=" + advised[f.Directive]
		if before, _, found := strings.Cut(f.Advice, setting+" and "); found {
			findings[i].Advice = before + setting + ", with the other changes below"
		}
	}
	return findings
}

// adviceBlocks gives the lines to copy, grouped by their file, then the reasons, the memory and the remarks.
func adviceBlocks(r verdict.Result) []render.Block {
	blocks := changeBlocks(r.Changes)
	if len(r.Changes) > 0 {
		var reasons render.List
		for _, change := range r.Changes {
			reasons = append(reasons, fmt.Sprintf("%s, now %s: %s.", change.Name, cmp.Or(change.From, "empty"), change.Reason))
		}
		blocks = append(blocks, render.Heading("Why"), reasons)
	}
	if r.Memory.Current.ReservedBytes+r.Memory.Recommended.ReservedBytes > 0 {
		blocks = append(blocks, render.Paragraph(footprintText(r.Memory)))
	}
	if len(r.Remarks) > 0 {
		blocks = append(blocks, render.Heading("Keep in mind"), render.List(r.Remarks))
	}
	return blocks
}

func changeBlocks(changes []verdict.Change) (blocks []render.Block) {
	var places []string
	lines := map[string]render.Code{}
	for _, change := range changes {
		place := change.File
		switch {
		case place == "" && change.PoolKey != "":
			place = "the pool's file"
		case place == "":
			place = "php.ini or conf.d"
		}
		if !slices.Contains(places, place) {
			places = append(places, place)
		}
		lines[place] = append(lines[place], changedLine(change))
	}
	for i, place := range places {
		heading := "And in " + place + ":"
		if i == 0 {
			heading = "Set this in " + place + ", then restart PHP:"
		}
		blocks = append(blocks, render.Heading(heading), lines[place])
	}
	return blocks
}

// changedLine spells a change for its file.
func changedLine(change verdict.Change) string {
	if change.PoolKey != "" {
		return change.PoolKey + " = " + ini.Quote(change.To)
	}
	return change.Name + "=" + ini.Quote(change.To)
}

func footprintText(m verdict.Memory) string {
	of := func(f verdict.Footprint) string {
		return fmt.Sprintf("%s reserved, %s of it resident in RAM", words.Bytes(f.ReservedBytes), words.Bytes(f.ResidentBytes))
	}
	switch {
	case m.Recommended == m.Current || m.Recommended.ReservedBytes == 0:
		return fmt.Sprintf("Memory: %s. %s", of(m.Current), m.Text)
	case m.Current.ReservedBytes == 0:
		return fmt.Sprintf("Memory with the advice: %s. %s", of(m.Recommended), m.Text)
	}
	return fmt.Sprintf("Memory now: %s. With the advice: %s. %s", of(m.Current), of(m.Recommended), m.Text)
}
