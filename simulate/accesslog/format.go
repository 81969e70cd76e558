package accesslog

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"
)

// Format is a compiled Apache LogFormat or nginx log_format.
type Format struct {
	prefix string
	parts  []part
}

// part is a value and the literal text after it.
type part struct {
	meaning field
	spaces  int    // how many the value holds, where that is fixed
	layout  string // for a time in a form of the user's own
	then    string
}

// ParseFormat compiles a format string as it stands in the server's configuration.
func ParseFormat(text string) (*Format, error) {
	text = unquoteFormat(text)
	placeholder, describe := regexp.MustCompile(`%%|%[<>!,0-9]*(?:\{([^}]*)\})?[<>]?(\^..|[a-zA-Z])`), apachePart
	if nginx := regexp.MustCompile(`\$(?:\{(\w+)\}|(\w+))`); nginx.MatchString(text) {
		placeholder, describe = nginx, nginxPart
	}
	format := &Format{}
	literal, from := &format.prefix, 0
	for _, at := range placeholder.FindAllStringIndex(text, -1) {
		*literal += text[from:at[0]]
		from = at[1]
		groups := placeholder.FindStringSubmatch(text[at[0]:at[1]])
		if groups[0] == "%%" {
			*literal += "%"
			continue
		}
		next, err := describe(groups[1], groups[2])
		if err != nil {
			return nil, err
		}
		format.parts = append(format.parts, next)
		literal = &format.parts[len(format.parts)-1].then
	}
	*literal += text[from:]
	format.joinNeighbours()
	return format, format.check()
}

// unquoteFormat undoes the quoting of a configuration file: Apache's \" and \t, and nginx's 'adjacent' 'strings'.
func unquoteFormat(text string) string {
	text = strings.TrimSpace(text)
	switch {
	case len(text) > 1 && text[0] == '\'' && text[len(text)-1] == '\'':
		text = regexp.MustCompile(`'\s+'`).ReplaceAllString(text[1:len(text)-1], "")
	case len(text) > 1 && text[0] == '"' && text[len(text)-1] == '"' && closingQuote([]byte(text[1:])) == len(text)-2:
		text = text[1 : len(text)-1]
	}
	return strings.NewReplacer(`\"`, `"`, `\t`, "\t").Replace(text)
}

func nginxPart(braced, bare string) (part, error) {
	name := braced + bare
	if name == "time_local" {
		return part{meaning: fieldTime, spaces: 1}, nil
	}
	return part{meaning: fieldNamed([]byte(name))}, nil
}

func apachePart(argument, letter string) (part, error) {
	switch letter {
	case "t":
		return apacheTime(strings.TrimPrefix(strings.TrimPrefix(argument, "begin:"), "end:"))
	case "r":
		return part{meaning: fieldRequest}, nil
	case "m":
		return part{meaning: fieldMethod}, nil
	case "U":
		return part{meaning: fieldPath}, nil
	case "q":
		return part{meaning: fieldQuery}, nil
	case "s":
		return part{meaning: fieldStatus}, nil
	case "v", "V":
		return part{meaning: fieldOtherHost}, nil
	case "i", "o", "e":
		switch meaning := fieldNamed([]byte(argument)); meaning {
		case fieldOtherHost, fieldCacheFlag, fieldOtherText, fieldTarget:
			return part{meaning: meaning}, nil
		}
	case "u":
		return part{meaning: fieldOtherText}, nil
	}
	return part{}, nil
}

func apacheTime(strftime string) (part, error) {
	switch strftime {
	case "":
		return part{meaning: fieldTime, spaces: 1}, nil
	case "sec", "msec", "usec", "%s":
		return part{meaning: fieldTime}, nil
	case "msec_frac", "usec_frac":
		return part{}, nil
	}
	layout := strings.NewReplacer(
		"%Y", "2006", "%y", "06", "%m", "01", "%b", "Jan", "%h", "Jan", "%B", "January", "%d", "02", "%e", "_2",
		"%a", "Mon", "%A", "Monday", "%H", "15", "%I", "03", "%p", "PM", "%M", "04", "%S", "05", "%z", "-0700", "%Z", "MST",
		"%F", "2006-01-02", "%D", "01/02/06", "%T", "15:04:05", "%R", "15:04",
	).Replace(strftime)
	if at := strings.IndexByte(layout, '%'); at >= 0 {
		return part{}, fmt.Errorf("the time conversion %.2s is not known; write the time with %%Y %%m %%d %%H %%M %%S %%z", layout[at:])
	}
	return part{meaning: fieldTime, layout: layout, spaces: strings.Count(layout, " ")}, nil
}

// joinNeighbours makes one value of two with nothing between them, as in %U%q or $host$request_uri.
func (f *Format) joinNeighbours() {
	var joined []part
	for _, next := range f.parts {
		last := len(joined) - 1
		switch {
		case last < 0 || joined[last].then != "":
			joined = append(joined, next)
		case next.meaning == fieldTarget || next.meaning == fieldPath:
			joined[last] = part{meaning: fieldAfterHost, then: next.then}
		default:
			joined[last].then = next.then
		}
	}
	f.parts = joined
}

// fieldAfterHost is a target with a host in front of it.
const fieldAfterHost = fieldCount

func (f *Format) check() error {
	var hasTime, hasURL bool
	for _, p := range f.parts {
		hasTime = hasTime || p.meaning == fieldTime || p.meaning == fieldOtherTime
		hasURL = hasURL || fieldRequest <= p.meaning && p.meaning <= fieldScript || p.meaning == fieldAfterHost
	}
	switch {
	case !hasTime:
		return errors.New("it has no time; it needs Apache's %t, or nginx's $time_local, $time_iso8601 or $msec")
	case !hasURL:
		return errors.New("it has no URL; it needs Apache's %r or %U, or nginx's $request, $request_uri or $uri")
	}
	return nil
}

// formatted reads a line in the user's format.
func (p *parser) formatted(line []byte, e *Entry) bool {
	_, line, ok := bytes.Cut(line, []byte(p.format.prefix))
	if !ok {
		return false
	}
	var f fields
	var ownTime, ownLayout string
	for _, next := range p.format.parts {
		var value []byte
		value, line, ok = next.cut(line)
		if !ok {
			return false
		}
		switch {
		case next.layout != "":
			ownTime, ownLayout = ownTime+" "+string(value), ownLayout+" "+next.layout
		case next.meaning == fieldAfterHost:
			slash := max(bytes.IndexByte(value, '/'), 0)
			f[fieldOtherHost], f[fieldTarget] = value[:slash], value[slash:]
		default:
			f.set(next.meaning, value)
		}
	}
	if ownLayout != "" {
		parsed, err := time.Parse(ownLayout, ownTime)
		p.wrapperTime, ok = inEra(parsed.Unix())
		if !ok || err != nil {
			return false
		}
	}
	return p.entry(&f, e)
}

// cut splits a line after the part's value and literal.
func (p part) cut(line []byte) (value, rest []byte, ok bool) {
	if p.then == "" {
		return line, nil, true
	}
	from := 0
	for range p.spaces {
		from += bytes.IndexByte(line[from:], ' ') + 1
	}
	for {
		length := bytes.Index(line[from:], []byte(p.then))
		if length < 0 {
			return nil, nil, false
		}
		from += length
		// An escaped quote does not end a value, nor does the space in a list of addresses.
		goesOn := from > 0 && (p.then[0] == '"' && line[from-1] == '\\' || p.then[0] == ' ' && line[from-1] == ',')
		if !goesOn {
			return line[:from], line[from+len(p.then):], true
		}
		from++
	}
}
