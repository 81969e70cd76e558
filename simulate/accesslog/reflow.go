package accesslog

import (
	"bytes"
	"io"
	"regexp"
	"sync"
)

// listNames are the keys under which cloud tools put their list of log records.
const listNames = `"(?i:records|events|logEvents|entries|logs|items|results?|data|value)"`

var (
	startsDocument = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^\x{feff}?\s*(\[\s*[{\]]|[\[{][ \t]*[\r\n]|\{\s*` + listNames + `\s*:\s*\[)`)
	})
	endsInListName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(listNames + `:$`) })
)

// jsonDocument passes a log through, unless it is a JSON array or indented JSON, as cloud tools export them. Then it
// puts each record on one line. Blank lines keep the numbers of the lines as they are in the file.
type jsonDocument struct {
	source  io.Reader
	decided bool
	reflow  *reflow // nil for an ordinary log
}

func (d *jsonDocument) Read(p []byte) (int, error) {
	if !d.decided {
		d.decide()
	}
	if d.reflow == nil {
		return d.source.Read(p)
	}
	for d.reflow.out.Len() == 0 {
		n, err := d.source.Read(p)
		for _, b := range p[:n] {
			d.reflow.add(b)
		}
		if err != nil {
			d.reflow.flush()
			d.source = io.MultiReader(&d.reflow.out, failing{err})
			d.reflow = nil
			return d.source.Read(p)
		}
	}
	return d.reflow.out.Read(p)
}

func (d *jsonDocument) decide() {
	const headBytes = 64
	head := make([]byte, 0, headBytes)
	var err error
	for len(head) < headBytes && err == nil {
		var n int
		n, err = d.source.Read(head[len(head):headBytes])
		head = head[:len(head)+n]
	}
	if err != nil {
		d.source = failing{err}
	}
	d.decided, d.source = true, io.MultiReader(bytes.NewReader(head), d.source)
	if bytes.ContainsAny(head, "[{") && startsDocument().Match(head) {
		d.reflow = &reflow{}
	}
}

// failing is a reader that has ended with an error, which may be io.EOF.
type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }

// reflow follows the nesting of JSON text, and collects the records: the items of the list, or else the outer objects.
type reflow struct {
	out    bytes.Buffer
	record []byte

	depth     int
	listDepth int  // the depth inside the list of records, or 0 outside it
	afterList bool // in the rest of the object that held the list
	inString  bool
	escaped   bool
	lineEnds  int // inside the record
}

func (r *reflow) add(b byte) {
	switch {
	case b == '\n':
		r.lineEnds++
		r.inString = false // JSON has no line end in a string, so the line was cut off
	case r.inString:
		r.inString, r.escaped = b != '"' || r.escaped, b == '\\' && !r.escaped
		r.keep(b)
	case b == '[' || b == '{':
		r.open(b)
	case b == ']' || b == '}':
		r.close(b)
	case b == ',' && r.depth == r.listDepth:
		r.flush()
	case b > ' ' && (b < 0x80 || r.depth > 0): // not white space or a byte-order mark
		r.inString = b == '"'
		r.keep(b)
	}
	if len(r.record) > maxLine {
		r.out.Write(r.record) // with no line end, so that the reader refuses it
		r.record = r.record[:0]
	}
}

func (r *reflow) keep(b byte) {
	if len(r.record) == 0 {
		r.flush()
	}
	if !r.afterList {
		r.record = append(r.record, b)
	}
}

func (r *reflow) open(b byte) {
	const longestName = len(`"logEvents":`)
	tail := r.record[max(len(r.record)-longestName, 0):]
	startsList := b == '[' && r.listDepth == 0 && !r.afterList && (r.depth == 0 || r.depth == 1 && endsInListName().Match(tail))
	r.depth++
	if startsList {
		r.record, r.listDepth = r.record[:0], r.depth
		return
	}
	r.keep(b)
}

func (r *reflow) close(b byte) {
	if r.depth == r.listDepth {
		r.flush()
		r.listDepth, r.afterList = 0, true
	} else {
		r.keep(b)
	}
	r.depth = max(r.depth-1, 0)
	if r.depth == r.listDepth {
		r.flush()
		r.afterList = false
	}
}

// flush writes the record, and then the line ends that it held. A record with none gets one of its own.
func (r *reflow) flush() {
	if len(r.record) > 0 {
		r.out.Write(r.record)
		r.lineEnds--
		r.out.WriteByte('\n')
	}
	for ; r.lineEnds > 0; r.lineEnds-- {
		r.out.WriteByte('\n')
	}
	r.record = r.record[:0]
}
