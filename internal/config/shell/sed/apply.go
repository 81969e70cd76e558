package sed

import (
	"errors"
	"strings"

	"github.com/apctune/apctune/internal/config/source"
)

// Effect is what one command that writes text did.
type Effect struct {
	// Command is the command as written, and Text the text that it writes, without back-references.
	Command, Text source.Text
	// Lines are the lines that it changed or added, as it left them.
	Lines []source.Text
}

// Limits on one run.
const (
	maxOutput  = 4 << 20
	maxMatches = 2_000_000 // lines times commands
)

var errTooLarge = errors.New("its input or output is too large")

type runner struct {
	*Script
	quiet   bool
	out     source.Builder
	inRange map[*command]bool
	changed map[*command][]source.Text
	written int
}

// Len gives the number of commands.
func (s *Script) Len() int { return len(s.commands) }

// Apply runs the script. quiet is sed's -n.
func (s *Script) Apply(input source.Text, quiet bool) (source.Text, []Effect, error) {
	if strings.Count(input.String(), "\n")*len(s.commands) > maxMatches {
		return input, nil, errTooLarge
	}
	r := runner{Script: s, quiet: quiet, inRange: map[*command]bool{}, changed: map[*command][]source.Text{}}
	number, read := 0, 0
	for line := range input.Lines() {
		number++
		read += line.Len()
		r.line(line, number, read == input.Len())
		if r.out.Len()+r.written > maxOutput {
			return input, nil, errTooLarge
		}
	}
	var effects []Effect
	for _, c := range s.commands {
		text := c.text
		if c.verb == 's' {
			text = c.replacement(source.Text{}, nil)
		}
		if strings.IndexByte("saic", c.verb) >= 0 {
			effects = append(effects, Effect{Command: c.spelling, Text: text, Lines: r.changed[c]})
		}
	}
	return r.out.Text(), effects, nil
}

func (r *runner) line(whole source.Text, number int, isLast bool) {
	line := whole.TrimRight("\n")
	end, deleted := whole.From(line.Len()), false
	var appended []source.Text
	for i := 0; i < len(r.commands) && !deleted && r.out.Len()+r.written <= maxOutput; i++ {
		c := r.commands[i]
		if r.selects(c, line.String(), number, isLast) == c.negated {
			i = max(i, c.blockEnd-1)
			continue
		}
		switch c.verb {
		case 'd':
			deleted = true
		case 'p':
			r.print(line)
		case 's':
			line = r.substitute(c, line)
		case 'a':
			appended = append(appended, r.record(c, c.text))
		case 'i', 'c':
			deleted = c.verb == 'c'
			if !deleted || !r.inRange[c] {
				r.print(r.record(c, c.text))
			}
		}
	}
	if !deleted && !r.quiet {
		r.out.Add(line)
		r.out.Add(end)
		if end.Len() == 0 && len(appended) > 0 {
			r.out.AddLiteral("\n")
		}
	}
	for _, text := range appended {
		r.print(text)
	}
}

func (r *runner) print(line source.Text) {
	r.out.Add(line)
	r.out.AddLiteral("\n")
}

func (r *runner) record(c *command, line source.Text) source.Text {
	r.changed[c] = append(r.changed[c], line)
	r.written += line.Len()
	return line
}

func (r *runner) selects(c *command, line string, number int, isLast bool) bool {
	matches := func(a *address) bool {
		return a.isLast && isLast || a.line == number || a.pattern != nil && a.pattern.MatchString(line)
	}
	switch {
	case c.first == nil:
		return true
	case c.last == nil:
		return matches(c.first)
	case r.inRange[c], number == 1 && *c.first == address{}: // GNU's 0,/x/ is open before the first line
		r.inRange[c] = !matches(c.last)
		return true
	case matches(c.first):
		r.inRange[c] = c.last.line == 0 || c.last.line > number
		return true
	}
	return false
}

func (r *runner) substitute(c *command, line source.Text) source.Text {
	matches := c.pattern.FindAllStringSubmatchIndex(line.String(), -1)
	matches = matches[min(max(c.nth-1, 0), len(matches)):]
	if len(matches) == 0 {
		return line
	}
	if !c.global {
		matches = matches[:1]
	}
	var out source.Builder
	done := 0
	for _, match := range matches {
		if out.Len() > maxOutput {
			break
		}
		out.Add(line.Slice(done, match[0]))
		out.Add(c.replacement(line, match))
		done = match[1]
	}
	out.Add(line.From(done))
	changed := out.Text()
	if changed.String() != line.String() {
		changed = changed.Adopted(c.spelling.Place())
	}
	if line.InDoubt() {
		changed = changed.Conditional()
	}
	if c.prints {
		r.print(changed)
	}
	return r.record(c, changed)
}

// replacement fills in & and \1 to \9 from a match in a line.
func (c *command) replacement(line source.Text, match []int) source.Text {
	var out source.Builder
	text, done := c.text.String(), 0
	for at := 0; at < len(text) && out.Len() <= maxOutput; at++ {
		group, start := 0, at
		if text[at] == '\\' && at+1 < len(text) {
			at++
			group = int(text[at]) - '0'
		} else if text[at] != '&' {
			continue
		}
		if group < 0 || group > 9 {
			continue
		}
		out.Add(c.text.Slice(done, start).Unescaped(unescape))
		if 2*group < len(match) {
			out.Add(line.Slice(match[2*group], match[2*group+1]))
		}
		done = at + 1
	}
	out.Add(c.text.From(done).Unescaped(unescape))
	return out.Text()
}
