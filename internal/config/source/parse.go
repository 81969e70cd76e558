package source

import (
	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
)

// Dialect gives the syntax that a layer is written in.
func Dialect(layer directives.Layer) ini.Dialect {
	switch layer {
	case directives.LayerPool:
		return ini.Pool
	case directives.LayerApache:
		return ini.Apache
	case directives.LayerHtaccess:
		return ini.Htaccess
	case directives.LayerNginx:
		return ini.Nginx
	}
	return ini.PHP
}

// Parse reads the part, and gives each statement its place in a real file. There is one result for each stretch of
// statements that come from the same file.
func (p Part) Parse(syntax ini.Options) []*directives.Source {
	dialect := Dialect(p.Source.Layer)
	syntax.Template = p.Template
	if file := p.Text.WholeFile(); file != nil {
		whole := p.Source
		whole.Path, whole.File = file.Path, ini.Parse(file.Content, dialect, syntax)
		for i := range whole.File.Nodes {
			whole.File.Nodes[i].Conditional = whole.File.Nodes[i].Conditional || p.Conditional
		}
		return []*directives.Source{&whole}
	}
	start := p.Text.Place()
	if start.File == nil {
		return nil
	}
	parsed := ini.ParseWithGaps(p.Text.text, p.Text.gaps(), dialect, syntax)
	s := &splitter{part: p, syntax: syntax, last: start}
	for _, node := range parsed.Nodes {
		if node.Kind != ini.Trivia && node.Kind != ini.Unread {
			s.addNode(node)
		}
	}
	for _, fault := range parsed.Faults {
		if !fault.Placeholder {
			s.addFault(fault)
		}
	}
	return s.sources
}

// splitter sorts the statements of a part by the files that they come from.
type splitter struct {
	part    Part
	syntax  ini.Options
	sources []*directives.Source
	// last is the latest place seen. Text that no file holds is put there.
	last Place
	// inSection is set after [PATH=] or [HOST=], which would end if the file did.
	inSection bool
}

func (s *splitter) slice(span ini.Span) Text {
	length := s.part.Text.Len()
	return s.part.Text.Slice(min(span.Start, length), min(span.End, length))
}

func (s *splitter) sourceFor(file *File) *ini.File {
	if last := len(s.sources) - 1; last < 0 || s.sources[last].Path != file.Path {
		next := s.part.Source
		next.Path, next.File = file.Path, file.index().Embed(nil, nil)
		next.File.Options = s.syntax
		s.sources = append(s.sources, &next)
	}
	return s.sources[len(s.sources)-1].File
}

func (s *splitter) addNode(node ini.Node) {
	home := s.homeOf(node)
	if s.inSection {
		home = s.last
	}
	file := s.sourceFor(home.File)
	file.Nodes = append(file.Nodes, s.place(node, home))
	s.last = home
	s.inSection = s.inSection || node.IsSpecialSection()
}

// homeOf chooses the place that stands for a statement. Where name and value are in different files, a fault is
// most likely in the value, unless the name is unknown.
func (s *splitter) homeOf(node ini.Node) Place {
	nameText, valueText := s.slice(node.NameSpan), s.slice(node.Value.Span)
	name, value := nameText.Place(), valueText.Place()
	nameIsSpelt := len(nameText.runs) > 0 && nameText.runs[0].kind <= readOnly
	switch {
	case name.File == nil && value.File == nil:
		return s.last
	case value.File == nil:
		return name
	case !nameIsSpelt && len(valueText.runs) > 0 && valueText.runs[0].kind <= readOnly && (name.File != value.File || name.Line() != value.Line()):
		return value
	case name.File == nil, name.File != value.File && directives.History(node.Name) != nil:
		return value
	}
	return name
}

// place moves a node's spans to the file of home. What lies in another file is shown at home itself.
func (s *splitter) place(node ini.Node, home Place) ini.Node {
	name, value := s.slice(node.NameSpan), s.slice(node.Value.Span)
	spanOf := func(text Text) ini.Span {
		if at := text.Place(); at.File == home.File {
			return at.Span
		}
		return home.Span
	}
	node.Conditional = node.Conditional || s.part.Conditional || name.isConditional() || value.isConditional()
	node.Value.Indirect = node.Value.Indirect || !value.isEditable() || value.Place().File != home.File
	node.NameSpan, node.Value.Span = spanOf(name), spanOf(value)
	if len(name.runs) > 0 && name.runs[0].kind == standIn {
		node.NameSpan = home.Span
	}
	node.Span = node.NameSpan
	if both := Join(home.File.Slice(node.NameSpan.Start, node.NameSpan.End), value).Place(); both.File != nil {
		node.Span = both.Span
	}
	if node.Index != nil {
		index := *node.Index
		index.Span = spanOf(s.slice(index.Span))
		node.Index = &index
	}
	return node
}

func (s *splitter) addFault(fault ini.Fault) {
	at := s.slice(fault.Span).Place()
	for back := fault.Span.Start; at.File == nil && back > 0; back-- {
		at = s.slice(ini.Span{Start: back - 1, End: back}).Place()
	}
	if at.File == nil {
		at = s.last
	}
	fault.Span = at.Span
	for i, lost := range fault.Lost {
		fault.Lost[i] = s.place(lost, at)
	}
	file := s.sourceFor(at.File)
	file.Faults = append(file.Faults, fault)
}
