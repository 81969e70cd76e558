package templates

import (
	"github.com/apctune/apctune/internal/config/source"
)

var variablePattern = source.Pattern(`\$(?:([A-Za-z_]\w*)|\{([A-Za-z_]\w*)(?::?[-=]([^{}\n]*))?\})`)

// Envsubst fills in $NAME, ${NAME} and ${NAME:-default}. A variable that has neither a value nor a default is unknown.
func Envsubst(text source.Text, lookup Lookup) source.Text {
	var pieces []source.Text
	done, added := 0, 0
	for _, m := range variablePattern().FindAllStringSubmatchIndex(text.String(), -1) {
		name := text.String()[max(m[2], m[4]):max(m[3], m[5])]
		value, found := lookup.find(name)
		added += value.Len()
		switch hasDefault := m[6] >= 0; {
		case hasDefault && value.Len() == 0:
			value = text.Slice(m[6], m[7])
		case !found || added > maxAdded:
			value = source.Unknown(text.Slice(m[0], m[1]))
		}
		pieces, done = append(pieces, text.Slice(done, m[0]), value), m[1]
	}
	return source.Join(append(pieces, text.From(done))...)
}

func (l Lookup) find(name string) (source.Text, bool) {
	if l == nil {
		return source.Text{}, false
	}
	return l(name)
}
