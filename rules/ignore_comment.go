package rules

import (
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
)

func init() {
	register(Rule{
		Name:     "ignore-comment",
		Title:    "An ignore comment lacks a rule or a reason",
		Severity: Warning,
		Explanation: "The comment \"apctune:ignore RULE REASON\" hides that rule's findings on the same line. On a line of its own, it " +
			"hides them on the next line. Separate several rules with commas. Without a reason it hides nothing.",
		Bad: Example{Text: `
; apctune:ignore file-update-protection
opcache.file_update_protection=0`},
		Good: Example{Text: `
; apctune:ignore opcache-use-cwd every include has an absolute path
opcache.use_cwd=0`},
		basis: oneLine,
		check: checkIgnoreComment,
	})
}

const ignoreMarker = "apctune:ignore"

type fileLine struct {
	path string
	line int
}

type ignoreComment struct {
	at     directives.Place
	rules  []string
	reason string
}

func checkIgnoreComment(p *pass) {
	const advice = "write " + ignoreMarker + " RULE REASON"
	for _, comments := range p.comments {
		for _, c := range comments {
			for _, name := range c.rules {
				if _, err := Named(name); err != nil {
					p.report(c.at, "", err.Error(), advice)
				}
			}
			if c.reason == "" {
				p.report(c.at, "", "this comment gives no reason, so it hides nothing", advice)
			}
		}
	}
}

func (p *pass) isIgnored(f *Finding) bool {
	return slices.ContainsFunc(p.comments[fileLine{f.File, f.Line}], func(c ignoreComment) bool {
		return c.reason != "" && slices.Contains(c.rules, f.Rule)
	})
}

// ignoreComments gives the comments by the line that they cover.
func ignoreComments(in Input) map[fileLine][]ignoreComment {
	sources := in.Config.Files()
	for _, file := range slices.Concat(in.PHPConfigs, in.Blacklists) {
		sources = append(sources, textSource(file))
	}
	comments, seen := map[fileLine][]ignoreComment{}, map[string]bool{}
	for _, source := range sources {
		if !seen[source.Path] { // a Dockerfile is the source of each file that it writes
			seen[source.Path] = true
			readIgnoreComments(source, comments)
		}
	}
	return comments
}

func readIgnoreComments(source *directives.Source, into map[fileLine][]ignoreComment) {
	var above []ignoreComment
	for at, text := 0, source.File.Source; strings.Contains(text[at:], ignoreMarker); {
		at += strings.Index(text[at:], ignoreMarker) + len(ignoreMarker)
		c := ignoreComment{at: placeIn(source, at-len(ignoreMarker), at)}
		number := c.at.Line()
		before, after, _ := strings.Cut(source.File.Line(number), ignoreMarker)
		at += len(after)
		if words := strings.Fields(strings.ReplaceAll(after, ", ", ",")); len(words) > 0 {
			c.rules, c.reason = strings.Split(strings.TrimSuffix(words[0], ":"), ","), strings.Trim(strings.Join(words[1:], " "), "-:*/ ")
		}
		above = append(above, c)
		if standsAlone(before) {
			number++
			if next, _, isComment := strings.Cut(source.File.Line(number), ignoreMarker); isComment && standsAlone(next) {
				continue
			}
		}
		covered := fileLine{source.Path, number}
		into[covered], above = append(into[covered], above...), nil
	}
}

func standsAlone(beforeMarker string) bool { return strings.Trim(beforeMarker, " \t;#/*") == "" }
