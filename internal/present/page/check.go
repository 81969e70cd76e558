package page

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/advise/check"
	"github.com/apctune/apctune/internal/advise/usage"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
)

// What fits one screen for each server, and what a longer report shows.
const (
	checkFindingsOnScreen = 3
	checkProblemsOnScreen = 3
	checkSitesOnScreen    = 4
	checkSitesInReport    = 100
)

// CheckOptions say where the page of a check goes.
type CheckOptions struct {
	Roomy    bool // it need not fit a screen
	Applying bool // --apply follows, so the page does not suggest it
}

// CheckOverview gives each server's state in one line.
func CheckOverview(result *check.Result) render.Document {
	var lines []string
	for _, server := range result.Servers {
		lines = append(lines, fmt.Sprintf("%s: %s.", server.Name(), server.State))
	}
	return render.Document{Blocks: []render.Block{render.List(lines)}}
}

// Check shows each server, the answer first.
func Check(result *check.Result, options CheckOptions) render.Document {
	doc := render.Document{Title: "Check of PHP's caches"}
	for _, server := range result.Servers {
		doc.Add(render.Part(checkTitle(server)), checkVerdict(server, options))
		doc.Add(checkFindings(pointingToChanges(server.Findings, server.Result), options)...)
		doc.Add(checkChanges(server, options)...)
		doc.Add(checkMemory(server, options)...)
		doc.Add(checkProblems(server.Problems, options)...)
		doc.Add(checkDetails(server))
	}
	problems := slices.Clone(result.Problems)
	if len(result.OtherPHP) > 0 && len(result.Servers) > 0 {
		problems = append(problems, host.Problem{
			Message: "PHP also runs as " + strings.Join(result.OtherPHP, " and ") + ", with caches of its own",
			Remedy:  "read those with --url",
		})
	}
	if len(problems) > 0 {
		doc.Add(render.Part("This host"))
		doc.Add(checkProblems(problems, options)...)
	}
	return doc
}

func checkTitle(s *check.Server) string {
	if s.Config == "" {
		return s.Name()
	}
	return fmt.Sprintf("%s (%s)", s.Name(), s.Config)
}

// checkVerdict gives a screen only the first reason why the need may be larger.
func checkVerdict(s *check.Server, options CheckOptions) render.Verdict {
	result := s.Result
	if !options.Roomy {
		result.LowerBounds = result.LowerBounds[:min(len(result.LowerBounds), 1)]
	}
	return verdictBlock(result)
}

// checkFindings keeps the notes, and all but the worst of the rest, off a screen.
func checkFindings(findings []rules.Finding, options CheckOptions) []render.Block {
	shown := len(findings)
	if !options.Roomy {
		shown = slices.IndexFunc(append(slices.Clone(findings), rules.Finding{}), func(f rules.Finding) bool { return !f.Fails(rules.Warning) })
		shown = min(shown, checkFindingsOnScreen)
	}
	blocks := []render.Block{render.Findings(findings[:shown])}
	if rest := findings[shown:]; len(rest) > 0 {
		kind := "note"
		if rest[0].Fails(rules.Warning) {
			kind = "finding"
		}
		blocks = append(blocks, render.Paragraph(fmt.Sprintf("--verbose shows %s.", words.Counted(len(rest), "more "+kind))))
	}
	return blocks
}

func checkChanges(s *check.Server, options CheckOptions) []render.Block {
	if !s.HasChanges() {
		return nil
	}
	var blocks []render.Block
	var files []string
	lines, toCopy := map[string]render.List{}, map[string]render.Code{}
	for _, change := range s.Changes {
		file := cmp.Or(change.File, "php.ini or conf.d")
		if !slices.Contains(files, file) {
			files = append(files, file)
		}
		lines[file] = append(lines[file], fmt.Sprintf("%s from %s to %s: %s.", cmp.Or(change.PoolKey, change.Name), cmp.Or(change.From, "empty"), change.To, change.Reason))
		toCopy[file] = append(toCopy[file], changedLine(change))
	}
	for _, file := range files {
		blocks = append(blocks, render.Heading("Change in "+file))
		if options.Roomy {
			blocks = append(blocks, toCopy[file])
		}
		blocks = append(blocks, lines[file])
	}
	switch {
	case options.Applying:
	case s.CannotApply == "":
		blocks = append(blocks, render.Paragraph("To do this and reload PHP, run: apctune check --apply"))
	case s.PID == 0:
		blocks = append(blocks, render.Paragraph("Then reload PHP."))
	default:
		blocks = append(blocks, render.Paragraph("Then reload PHP. --apply cannot do this for you: "+s.CannotApply+"."))
	}
	return blocks
}

func checkMemory(s *check.Server, options CheckOptions) []render.Block {
	var sites []usage.Site
	for _, site := range s.Sites {
		sites = append(sites, site.Site)
	}
	most := checkSitesOnScreen
	if options.Roomy {
		most = checkSitesInReport
	}
	var blocks []render.Block
	if s.OPcache != nil && s.OPcache.Entries > 0 {
		blocks = append(blocks, memoryBySite(sites, most))
	}
	if s.Limit != nil {
		blocks = append(blocks, render.Paragraph(s.Limit.Text))
	}
	if s.Capped {
		return append(blocks, render.List(s.Remarks)) // they say what the limit has cost
	}
	return append(blocks, render.More{render.List(s.Remarks)})
}

func checkProblems(problems []host.Problem, options CheckOptions) []render.Block {
	var list render.List
	for _, problem := range problems {
		list = append(list, check.Sentence(problem))
	}
	if len(list) == 0 {
		return nil
	}
	if !options.Roomy && len(list) > checkProblemsOnScreen+1 {
		list = append(list[:checkProblemsOnScreen], fmt.Sprintf("--verbose shows %d more.", len(list)-checkProblemsOnScreen))
	}
	return []render.Block{render.Heading("Not checked"), list}
}

// checkDetails is the evidence, and what was found.
func checkDetails(s *check.Server) render.More {
	var more render.More
	if s.Memory.Current.ReservedBytes > 0 {
		more = append(more, render.Paragraph(footprintText(s.Memory)))
	}
	if s.Charts != nil {
		more = append(more, render.Paragraph("The charts are a forecast from the traffic. The verdict is what the server showed."))
		more = append(more, adviceCharts(*s.Charts)...)
	}
	figures := render.Figures{{Label: "Read from", Value: cmp.Or(s.Address, "nowhere")}}
	if len(s.IniFiles) > 0 {
		files := render.Figure{Label: "Ini files", Value: fmt.Sprintf("%s, the first %s", words.Count(len(s.IniFiles)), s.IniFiles[0])}
		if s.IniFilesGuessed {
			files.Meaning = "found in the usual places, since PHP did not name them"
		}
		figures = append(figures, files)
	}
	if s.Traffic != nil {
		figures = append(figures, render.Figure{Label: "Logs", Value: words.Counted(s.Traffic.LogEntries, "entry")})
	}
	pools := render.Table{Header: []string{"Pool", "Listens on", "Workers", "At most"}}
	for _, pool := range s.Pools {
		pools.Add(pool.Name, pool.Listen, words.Count(pool.Workers), words.Count(pool.MaxWorkers))
	}
	sites := render.Table{Header: []string{"Site", "Pool", "Document root", "PHP requests"}}
	for _, site := range s.Sites {
		requests := ""
		if site.Requests != nil {
			requests = words.Count(*site.Requests)
		}
		if site.Pool != "" {
			sites.Add(site.Name, site.Pool, site.Docroot, requests)
		}
	}
	return append(more, render.Heading("What was found"), figures, pools, sites)
}
