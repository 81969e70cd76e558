package accesslog

import (
	"bytes"
	"slices"

	"github.com/buger/jsonparser"
)

// maxJSONDepth reaches http.request.method inside a log shipper's envelope.
const maxJSONDepth = 4

// object collects the fields of a JSON object and of those nested in it.
func (p *parser) object(text, parent []byte, depth int, f *fields) error {
	return jsonparser.ObjectEach(text, func(key, value []byte, kind jsonparser.ValueType, _ int) error {
		switch kind {
		case jsonparser.Object:
			if isResponseObject(key) {
				return cacheFields(value, f)
			}
			if depth < maxJSONDepth && !isSideObject(key) {
				return p.object(value, key, depth+1, f)
			}
		case jsonparser.String, jsonparser.Number, jsonparser.Boolean:
			meaning := ignored
			if parent != nil {
				meaning = fieldNamed(parent, key)
			}
			if meaning == ignored {
				meaning = fieldNamed(key)
			}
			if meaning == ignored && kind == jsonparser.String {
				meaning = p.fieldLike(value)
			}
			if meaning != ignored && meaning != fieldOtherText {
				value = p.unescape(value)
			}
			f.set(meaning, value)
		}
		return nil
	})
}

// fieldLike tells a request line, a time or a path by its look, whatever its key.
func (p *parser) fieldLike(value []byte) field {
	if method, target, _ := bytes.Cut(value[:min(len(value), 16)], []byte(" ")); isKnownMethod(method) && len(target) > 0 {
		return fieldRequest
	}
	if _, _, ok := p.clock.written(value); ok {
		return fieldDate
	}
	if bytes.HasPrefix(value, []byte("/")) || bytes.HasPrefix(value, []byte(`\/`)) {
		return fieldOtherTarget
	}
	return ignored
}

// isResponseObject names objects of which only a cache's status matters.
func isResponseObject(key []byte) bool {
	switch string(key) {
	case "resp_headers", "response_headers", "responseHeaders", "upstream", "cache":
		return true
	}
	return false
}

// cacheFields looks for a hit in an object. Caddy writes each header as a list.
func cacheFields(text []byte, f *fields) error {
	return jsonparser.ObjectEach(text, func(key, value []byte, _ jsonparser.ValueType, _ int) error {
		meaning := fieldNamed(key)
		if meaning == fieldOtherText {
			return nil
		}
		if meaning != fieldCacheFlag {
			meaning = ignored
		}
		for item := range bytes.SplitSeq(value, []byte(`"`)) {
			f.set(meaning, item)
		}
		return nil
	})
}

// isSideObject names objects whose "path", "host" or "url" are not the request's.
func isSideObject(key []byte) bool {
	switch string(key) {
	case "headers", "referer", "referrer", "kubernetes", "file", "agent", "labels", "context":
		return true
	}
	return false
}

// unescape writes into the line's scratch space. A value that is not valid JSON, such as nginx's \x22, stays as it is.
func (p *parser) unescape(value []byte) []byte {
	if bytes.IndexByte(value, '\\') < 0 {
		return value
	}
	p.scratch = slices.Grow(p.scratch, len(value))
	text, err := jsonparser.Unescape(value, p.scratch[len(p.scratch):])
	if err != nil {
		return value
	}
	p.scratch = p.scratch[:len(p.scratch)+len(text)]
	return text
}

// pairs collects the fields of LTSV (name:value, between tabs) or logfmt (name=value, between spaces).
func pairs(line []byte, f *fields) {
	between, assign := byte(' '), byte('=')
	if tabs := bytes.Count(line, []byte("\t")); tabs >= 2 && bytes.Count(line, []byte("=")) < tabs {
		between, assign = '\t', ':'
	}
	for {
		at := bytes.IndexByte(line, assign)
		if at < 0 {
			return
		}
		name := line[bytes.LastIndexAny(line[:at], " \t")+1 : at]
		var value []byte
		value, line = cutValue(line[at+1:], between)
		f.set(fieldNamed(name), value)
	}
}

// cutValue splits off a value that is quoted, bracketed or ends at a separator.
func cutValue(text []byte, between byte) (value, rest []byte) {
	end := -1
	if len(text) > 0 && text[0] == '"' {
		end = closingQuote(text[1:])
	} else if len(text) > 0 && text[0] == '[' {
		end = bytes.IndexByte(text[1:min(len(text), 64)], ']')
	}
	if end >= 0 {
		return text[1 : end+1], bytes.TrimPrefix(text[end+2:], []byte{between})
	}
	for end = 0; end < len(text) && text[end] != between && text[end] != '\t'; {
		end++
	}
	return text[:end], text[min(end+1, len(text)):]
}

const columnsDirective = "#Fields:"

// parseColumns reads a W3C log's #Fields line.
func parseColumns(names []byte) (columns []field) {
	for name := range bytes.FieldsSeq(names) {
		columns = append(columns, fieldNamed(name))
	}
	return columns
}

// lastColumns gives the columns in force after text.
func lastColumns(text []byte, columns []field) []field {
	for {
		_, after, found := bytes.Cut(text, []byte(columnsDirective))
		if !found {
			return columns
		}
		before := text[:len(text)-len(after)-len(columnsDirective)]
		names, rest, _ := bytes.Cut(after, []byte("\n"))
		if start := before[bytes.LastIndexByte(before, '\n')+1:]; len(bytes.Trim(start, "\x00\ufeff \t")) == 0 {
			columns = parseColumns(names)
		}
		text = rest
	}
}

// row reads a line of a W3C log. One that lacks a column was cut off.
func (p *parser) row(line []byte, e *Entry) bool {
	between := byte(' ')
	if bytes.IndexByte(line, '\t') >= 0 {
		between = '\t'
	}
	var f fields
	for _, meaning := range p.columns {
		if len(line) == 0 && meaning != ignored {
			return false
		}
		var value []byte
		value, line = cutValue(line, between)
		f.set(meaning, value)
	}
	return p.entry(&f, e)
}
