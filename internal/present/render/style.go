package render

import "github.com/apctune/apctune/rules"

// A style is the parameter of a terminal's "select graphic rendition" sequence.
type style string

const (
	bold  style = "1"
	faint style = "2"
)

func severityStyle(s rules.Severity) style {
	switch s {
	case rules.Error:
		return "1;31"
	case rules.Warning:
		return "1;33"
	}
	return "1;36"
}

func (t Tone) style() style {
	switch t {
	case Good:
		return "1;32"
	case Unsure:
		return "1;33"
	case Bad:
		return "1;31"
	}
	return bold
}

func (s style) paint(text string, color bool) string {
	if !color {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}
