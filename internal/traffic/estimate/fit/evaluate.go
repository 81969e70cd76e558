package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/traffic/estimate/model"
	"github.com/apctune/apctune/internal/words"
)

// outcome is an estimate as a multiple of what was measured.
type outcome struct {
	*measurement
	code, interned float64
	sizesAlone     float64 // the code, had the list of scripts been known
}

// leaveOneOut estimates each measurement with constants that were fitted to the other applications.
func leaveOneOut(all []measurement) []outcome {
	outcomes := make([]outcome, len(all))
	fits := map[string]*model.Constants{}
	for i, m := range all {
		if fits[m.App] == nil {
			fits[m.App] = fit(slices.DeleteFunc(slices.Clone(all), func(other measurement) bool { return other.App == m.App }))
		}
		outcomes[i] = judge(fits[m.App], &all[i])
	}
	return outcomes
}

func judge(k *model.Constants, m *measurement) outcome {
	o := outcome{measurement: m, sizesAlone: k.Sizes(m.loaded()).Code() / m.codeBytes()}
	for _, g := range m.Groups {
		share, sizes := k.Share(g.traits, m.Kinds), k.Sizes(g.all)
		o.code += share * sizes.Code() / m.codeBytes()
		o.interned += share * sizes.Interned / float64(m.InternedBytes)
	}
	return o
}

func (o outcome) isClose() bool { return math.Abs(o.code-1) <= 0.2 }

// report is a Markdown table, with a sentence below it.
func report(outcomes []outcome) string {
	var text strings.Builder
	text.WriteString("| Application | Requests | Scripts | Compiled code | Its error | With the true scripts | Error of interned strings |\n")
	text.WriteString("|---|---|--:|--:|--:|--:|--:|\n")
	for _, o := range outcomes {
		fmt.Fprintf(&text, "| %s | %s | %s | %.1f MB | %s | %s | %s |\n", o.App, o.Requests, words.Count(int(o.Scripts)),
			o.codeBytes()/(1<<20), errorOf(o.code), errorOf(o.sizesAlone), errorOf(o.interned))
	}
	return text.String() + "\n" + summary(outcomes)
}

// summary is about the runs that were logged in.
func summary(outcomes []outcome) string {
	usual := slices.DeleteFunc(slices.Clone(outcomes), func(o outcome) bool { return o.Requests != usualRequests })
	slices.SortFunc(usual, func(a, b outcome) int { return cmp.Compare(a.code, b.code) })
	within := 0
	for _, o := range usual {
		if o.isClose() {
			within++
		}
	}
	lowest, highest := usual[0], usual[len(usual)-1]
	return fmt.Sprintf("Logged in, %d of the %d are within 20%%. The worst are %s (%s) and %s (%s).\n",
		within, len(usual), errorOf(highest.code), highest.App, errorOf(lowest.code), lowest.App)
}

func errorOf(ratio float64) string {
	text := fmt.Sprintf("%+.0f%%", 100*(ratio-1))
	if text == "+0%" || text == "-0%" {
		return "0%"
	}
	return strings.Replace(text, "-", "−", 1)
}
