// Package yamlpos reads YAML and JSON into a tree whose strings remember their place in the file.
package yamlpos

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/apctune/apctune/internal/config/source"
)

// The limits. A file beyond them is refused whole.
const (
	// MaxDepth bounds the lists and maps within each other, aliases included.
	MaxDepth = 100
	// MaxNodes bounds the values of a file, with each alias counted as the values that it stands for.
	MaxNodes = 200_000
)

// Node is a map, a list or a scalar. Aliases and merge keys are resolved. All methods accept a nil node.
type Node struct {
	pairs []Pair
	items []*Node
	raw   *yaml.Node
	doc   *document
}

// Pair is one entry of a map.
type Pair struct{ Key, Value *Node }

// Error says why a text could not be read, and where.
type Error struct {
	Place   source.Place
	Message string
}

func (e *Error) Error() string { return e.Message }

// IsYAML reports whether a file's name, in lower case, is that of a YAML file.
func IsYAML(name string) bool {
	return strings.HasSuffix(name, ".yml") || strings.HasSuffix(name, ".yaml")
}

// Read is Parse for a whole file. It turns an error into a note, and gives the documents before it.
func Read(file *source.File, found *source.Found) []*Node {
	documents, err := Parse(file.Text())
	if err != nil {
		found.Note(err.Place, "%s", err.Message)
	}
	return documents
}

// Parse reads each document of a text. After an error it gives those before it.
func Parse(text source.Text) ([]*Node, *Error) {
	doc := newDocument(text)
	if _, isUTF16 := source.FromUTF16(text.String()); isUTF16 {
		return nil, &Error{doc.placeAt(1, 1), "the file is saved as UTF-16: save it as UTF-8"}
	}
	decoder := yaml.NewDecoder(strings.NewReader(doc.text.String()))
	var documents []*Node
	for {
		var root yaml.Node
		err := decoder.Decode(&root)
		if errors.Is(err, io.EOF) {
			return documents, nil
		}
		if err != nil {
			return documents, doc.syntaxError(err)
		}
		for _, content := range root.Content {
			node, failure := doc.convert(content, 0)
			if failure != nil {
				return documents, failure
			}
			documents = append(documents, node)
		}
	}
}

var errorLine = source.Pattern(`^line (\d+): `)

func (d *document) syntaxError(err error) *Error {
	message, line := strings.TrimPrefix(err.Error(), "yaml: "), 1
	if match := errorLine().FindStringSubmatch(message); match != nil {
		line, _ = strconv.Atoi(match[1])
		message = message[len(match[0]):]
	}
	return &Error{d.placeAt(line, 1), "this is not valid YAML: " + message}
}

func (d *document) convert(raw *yaml.Node, depth int) (*Node, *Error) {
	d.nodes++
	if d.nodes > MaxNodes {
		return nil, &Error{d.placeAt(raw.Line, raw.Column), fmt.Sprintf("the YAML has more than %d values, with aliases expanded", MaxNodes)}
	}
	if depth > MaxDepth {
		return nil, &Error{d.placeAt(raw.Line, raw.Column), fmt.Sprintf("the YAML is nested more than %d deep", MaxDepth)}
	}
	if raw.Kind == yaml.AliasNode {
		return d.convert(raw.Alias, depth+1)
	}
	node := &Node{raw: raw, doc: d}
	for _, child := range raw.Content {
		item, err := d.convert(child, depth+1)
		if err != nil {
			return nil, err
		}
		node.items = append(node.items, item)
	}
	if raw.Kind == yaml.MappingNode {
		node.pairs, node.items = pairsOf(node.items), nil
	}
	return node, nil
}

// pairsOf puts what "<<" merges in before the map's own entries, and leaves out what those replace.
func pairsOf(keysAndValues []*Node) []Pair {
	var own, merged []Pair
	var bases []*Node
	seen := map[string]bool{}
	for pair := range slices.Chunk(keysAndValues, 2) {
		if key, value := pair[0], pair[1]; key.raw.Tag == "!!merge" {
			bases = append(append(bases, value), value.items...)
		} else {
			own, seen[key.String()] = append(own, Pair{key, value}), true
		}
	}
	for _, base := range bases {
		for _, pair := range base.pairs {
			if !seen[pair.Key.String()] {
				merged, seen[pair.Key.String()] = append(merged, pair), true
			}
		}
	}
	return append(merged, own...)
}

// Get follows keys through maps. It gives nil if one is missing.
func (n *Node) Get(keys ...string) *Node {
	for _, key := range keys {
		var next *Node
		for _, pair := range n.Pairs() {
			if pair.Key.String() == key {
				next = pair.Value
			}
		}
		n = next
	}
	return n
}

// Pairs gives the entries of a map, in order.
func (n *Node) Pairs() []Pair {
	if n == nil {
		return nil
	}
	return n.pairs
}

// Items gives the items of a list.
func (n *Node) Items() []*Node {
	if n == nil {
		return nil
	}
	return n.items
}

// At is Get for keys that are joined with dots.
func (n *Node) At(path string) *Node { return n.Get(strings.Split(path, ".")...) }

// Walk calls visit for the node and for everything below it, with the keys that lead there.
func (n *Node) Walk(visit func(keys []*Node, node *Node)) { n.walk(nil, visit) }

func (n *Node) walk(keys []*Node, visit func([]*Node, *Node)) {
	if n == nil {
		return
	}
	visit(keys, n)
	for _, pair := range n.pairs {
		pair.Value.walk(append(slices.Clip(keys), pair.Key), visit)
	}
	for _, item := range n.items {
		item.walk(keys, visit)
	}
}

// IsScalar reports whether the node is a string, number or boolean. A null is none.
func (n *Node) IsScalar() bool {
	return n != nil && n.raw.Kind == yaml.ScalarNode && n.raw.Tag != "!!null"
}

// IsPlain reports whether the node is a scalar without quotes. An edit could change the type of such a one.
func (n *Node) IsPlain() bool { return n.IsScalar() && n.raw.Style&^yaml.TaggedStyle == 0 }

// String gives a scalar's value as it is spelt, and "" for any other node.
func (n *Node) String() string {
	if !n.IsScalar() {
		return ""
	}
	return n.raw.Value
}

// Place gives where the node starts.
func (n *Node) Place() source.Place {
	if n == nil {
		return source.Place{}
	}
	if text := n.Text(); text.Len() > 0 {
		return text.Place()
	}
	return n.doc.placeAt(n.raw.Line, n.raw.Column)
}
