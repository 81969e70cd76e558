package rules

import (
	"slices"
	"strings"
	"unicode"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
)

// spelling is a way in which text that looks like decoration gets into a value.
type spelling int

const (
	spelledWell spelling = iota
	hiddenCharacter
	trailingHash
	accidentalOperator
)

// misspelling tells which of the rules about stray characters owns a line's value.
func misspelling(a *line) spelling {
	if a.Directive == nil || a.Unknown || a.Node.Kind != ini.Entry {
		return spelledWell
	}
	written := a.ValuePlace().Text()
	quoted, flawed := strings.ContainsAny(written, `"'`), a.Reading.Flaw != ""
	isText := a.Directive.Parser == directives.ParseString || a.Directive.Parser == directives.ParseNonEmpty
	switch {
	case (flawed || isText) && strings.ContainsFunc(bareEnds(a.Raw, isText), isDeceptive):
		return hiddenCharacter
	case flawed && strings.Contains(a.Raw, "#"), isText && !quoted && strings.Contains(strings.ReplaceAll(a.Raw, "\t", " "), " #"):
		return trailingHash
	case !quoted && !a.Node.Value.IsLiteral() && strings.ContainsAny(written, "|&^~!") && !strings.Contains(written, "$") &&
		(isText || strings.Contains(strings.ToLower(written), "0x")):
		return accidentalOperator
	}
	return spelledWell
}

// bareEnds gives the part of a value in which an odd character cannot be meant. Inside a path it can.
func bareEnds(raw string, isText bool) string {
	raw, _, _ = strings.Cut(raw, "#")
	runes := []rune(raw)
	if isText && len(runes) > 1 {
		return string(runes[0]) + string(runes[len(runes)-1])
	}
	return raw
}

// isDeceptive matches what word processors and web pages put in place of a space or a quote, or add unseen.
func isDeceptive(r rune) bool {
	return r > unicode.MaxASCII && (unicode.IsSpace(r) || unicode.In(r, unicode.Cf, unicode.Pi, unicode.Pf) || r == '„')
}

// flawed lists the lines that PHP reads and whose value has one of these flaws, unless a stray character is the cause.
func (p *pass) flawed(flaws ...directives.Flaw) []*line {
	return slices.DeleteFunc(p.read(), func(a *line) bool {
		return !slices.Contains(flaws, a.Reading.Flaw) || misspelling(a) != spelledWell
	})
}

// read lists the lines whose value reaches a directive's parser.
func (p *pass) read() []*line {
	return slices.DeleteFunc(slices.Clone(p.settings), func(a *line) bool {
		return a.Directive == nil || a.Fate != directives.Won && a.Reason != directives.ValueRejected
	})
}

// reportFlaw says what PHP makes of a value, and offers the value that was meant.
func (p *pass) reportFlaw(a *line, hint string) *Finding {
	r, message, advice := a.Reading, a.Reading.Why, hint
	switch {
	case a == p.atStartup(opcacheInterned) && p.internedCrashes():
		message += ", and PHP crashes"
	case p.stopsPHP(a):
		message += ", and PHP will not start"
	case a.Name == apcSize && r.Int >= unlikelySegment:
		message += ", more than most machines have"
	case r.Harmless && p.complainsAtStartup(a):
		message += ", with a warning at every start"
	case r.Harmless:
		message += ", which happens to be what was meant"
	}
	if r.Intended != "" {
		advice = "write " + r.Intended + ": " + hint
	}
	f := p.onValue(a, message, advice).warningIf(r.Harmless).noteIf(r.Harmless && !p.complainsAtStartup(a) || p.soundInAnotherRelease(a))
	if strings.Contains(a.Raw, "#") || strings.Contains(a.Raw, "//") || !r.Harmless && p.soundInAnotherRelease(a) {
		return f // a fix would delete a comment, or rest on a guess
	}
	return f.fixWith(a, r.Intended)
}

func (p *pass) complainsAtStartup(a *line) bool {
	parser := a.Directive.Parser
	return parser == directives.ParseSegment && a.Directive.Unit == directives.Bytes ||
		parser == directives.ParseQuantity && p.Target.PHP.AtLeast("8.2") && !p.guessed("php")
}

// soundInAnotherRelease reports whether a flaw hangs on a guess about the version.
func (p *pass) soundInAnotherRelease(a *line) bool {
	if a.Reading.Flaw == directives.NoFallback {
		return p.guessed("php")
	}
	if !p.versionGuessed(a.Directive.Family) || a.Directive.Read(a.Raw, p.Target).Flaw == "" {
		return false
	}
	return slices.ContainsFunc(directives.History(a.Name), func(d directives.Directive) bool {
		if d.Family != a.Directive.Family {
			return false
		}
		reading := d.Read(a.Raw, p.Target)
		if d.Family == directives.OPcache && d.Since.Compare(a.Directive.Since) < 0 {
			// Old releases checked less, which does not make a value sound. But a rejected value can leave a
			// default that is what was meant.
			return reading.Rejected && reading.Harmless && !a.Reading.Harmless && d.ChangedIn.AtLeast("8.3")
		}
		return reading.Flaw == ""
	})
}

// stopsPHP reports whether a misread size keeps PHP from starting.
func (p *pass) stopsPHP(a *line) bool {
	switch a.Name {
	case opcacheMemory, opcacheInterned, opcacheKeys:
		layout, known := p.opcacheLayout()
		return known && p.atStartup(a.Name) == a && !a.Reading.Rejected && !a.Reading.Harmless && layout.neverFits()
	case apcSize:
		return a.Reading.Int >= hopelessSegment
	}
	return false
}

// unitHint says how a directive's value is written.
func unitHint(d *directives.Directive) string {
	switch {
	case d.Parser == directives.ParseBool:
		return "this setting takes 1 or 0"
	case d.Parser == directives.ParseJIT:
		return "the modes are tracing, function, off, disable, or four digits such as 1255"
	case d.Unit == directives.Megabytes:
		return "this setting is a plain number of megabytes"
	case d.Unit == directives.Seconds:
		return "this setting is a plain number of seconds"
	case d.Unit == directives.Bytes:
		return "a size is a whole number followed by K, M or G"
	case d.Unit == "":
		return "give a value, or remove the line"
	}
	return "this setting is a plain whole number"
}
