package mention

import (
	"cmp"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/templates"
)

// Style says how a provisioning tool's file is read.
type Style struct {
	// Lookup gives the values of the tool's variables. It may be nil.
	Lookup templates.Lookup
	// ShortKeys is set if a key such as memory_consumption, in a map named after its cache, stands for the directive.
	ShortKeys bool
	Clues     source.Clues
}

var (
	conditionPattern = source.Pattern(`^\W*(?:if|elsif|elif|else|unless|case|when)\b|\b(?:mkIf|optionalAttrs|optionalString)\b`)
	poolKeyPattern   = source.Pattern(`php_(?:admin_)?(?:value|flag)`)
	absentPattern    = source.Pattern(`(?:state|ensure)\W+absent`)
)

// maxContext bounds the bytes that are looked at around a block.
const maxContext = 64 << 10

// ReadBlocks makes a setup of each block of literal settings in a file whose nesting shows in its indentation, such as
// a Puppet hash, a Nix attribute set or a YAML map. What it leaves is for Read.
func ReadBlocks(tree *source.Tree, found *source.Found, file *source.File, style Style) {
	mentions := Scan(file)
	if style.ShortKeys {
		for i, m := range mentions {
			if m.IsVariable && strings.ContainsAny(m.Name.String(), "]:") {
				mentions[i].standsFor = namedAfter(m.Name.String())
			}
		}
		mentions = append(mentions, nested(file)...)
	}
	mentions = slices.DeleteFunc(mentions, func(m Mention) bool {
		return m.IsOption || m.IsVariable && m.standsFor == "" || found.Covers(m.Name.Place()) || m.Value.Len() > 0 && found.Covers(m.Value.Place())
	})
	slices.SortFunc(mentions, func(a, b Mention) int { return cmp.Compare(a.start(), b.start()) })
	for len(mentions) > 0 {
		size := 1
		for size < len(mentions) && inOneBlock(file.Content, mentions[size-1].start(), mentions[size].start()) {
			size++
		}
		addBlock(tree, found, file, mentions[:size], style)
		mentions = mentions[size:]
	}
}

func (m Mention) start() int { return m.Name.Place().Span.Start }

func lineStart(content string, at int) int { return strings.LastIndexByte(content[:at], '\n') + 1 }

func indentOf(line string) int { return len(line) - len(strings.TrimLeft(line, " \t")) }

// inOneBlock reports whether no line between two offsets is indented less than the first.
func inOneBlock(content string, first, second int) bool {
	between := content[lineStart(content, first):second]
	for line := range strings.Lines(between + "x") {
		if strings.TrimSpace(line) != "" && !commentPattern().MatchString(line) && indentOf(line) < indentOf(between) || strings.HasPrefix(line, "---") {
			return false
		}
	}
	return true
}

// enclosingLines gives the lines that open the blocks around an offset, from the outermost on, and then the start of
// its own line.
func enclosingLines(content string, at int) []string {
	start := lineStart(content, at)
	lines := []string{content[start:at]}
	for indent := indentOf(content[start:]); start > 0 && indent > 0 && at-start < maxContext; {
		end := start
		start = lineStart(content, start-1)
		if line := content[start:end]; strings.TrimSpace(line) != "" && indentOf(line) < indent && !commentPattern().MatchString(line) {
			lines, indent = append(lines, strings.TrimSpace(line)), indentOf(line)
		}
	}
	slices.Reverse(lines)
	return lines
}

// surroundings gives the lines of the block that an offset is in.
func surroundings(content string, at int) string {
	start := lineStart(content, at)
	indent, end := indentOf(content[start:]), start
	for line := range strings.Lines(content[start:min(start+maxContext, len(content))]) {
		if indentOf(line) < indent || strings.TrimSpace(line) == "" {
			break
		}
		end += len(line)
	}
	for start > 0 && at-start < maxContext && indentOf(content[lineStart(content, start-1):]) >= max(indent, 1) {
		start = lineStart(content, start-1)
	}
	return content[start:end]
}

func addBlock(tree *source.Tree, found *source.Found, file *source.File, mentions []Mention, style Style) {
	around := enclosingLines(file.Content, mentions[0].start())
	if absentPattern().MatchString(surroundings(file.Content, mentions[0].start())) {
		for _, m := range mentions {
			found.Understand(m.Name) // the tool removes the line
		}
		return
	}
	context := strings.Join(around, "\n")
	lines := map[directives.Layer][]source.Text{}
	for _, m := range mentions {
		name, value, ok := m.literal(style.Lookup)
		switch verb := cmp.Or(m.Verb, poolKeyPattern().FindString(context)); {
		case !ok:
		case verb != "":
			key := source.Join(source.Literal(verb+"["), name, source.Literal("]"))
			lines[directives.LayerPool] = append(lines[directives.LayerPool], source.Setting(key, value))
		default:
			lines[directives.LayerScanDir] = append(lines[directives.LayerScanDir], source.Setting(name, value))
		}
	}
	setup := &source.Setup{Name: file.Path, Home: file.Dir(), Input: directives.Input{Fragment: true}}
	setup.Clues = slices.Concat(source.VariantOf(context).Clues("the keys around the settings"), style.Clues, tree.PathClues(file.Path))
	for _, layer := range []directives.Layer{directives.LayerScanDir, directives.LayerPool} {
		if len(lines[layer]) > 0 {
			part := source.NewPart(layer, source.Join(lines[layer]...))
			part.Conditional = slices.ContainsFunc(around, conditionPattern().MatchString)
			setup.Parts = append(setup.Parts, part)
		}
	}
	if len(setup.Parts) > 0 {
		found.Add(setup)
	}
}

// literal gives the directive and its value if both are plain.
func (m Mention) literal(lookup templates.Lookup) (name, value source.Text, ok bool) {
	value, ok = m.plainValue(lookup)
	if m.standsFor == "" {
		return m.Name, value, ok
	}
	// The tool's own template may add the unit to a bare number.
	takesUnit := strings.HasSuffix(m.standsFor, "_size") && strings.Trim(value.String(), "0123456789") == ""
	return source.StandIn(m.standsFor, m.Name.Place()), value, ok && !takesUnit
}
