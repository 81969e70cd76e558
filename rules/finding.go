package rules

import (
	"cmp"
	"fmt"

	"github.com/apctune/apctune/directives"
)

// Severity says how much a finding matters. A larger one is worse.
type Severity int

// The severities. Off is a level that a project can give to a rule; no finding has it.
const (
	Off     Severity = iota - 1
	_                // the zero value stands for "the rule's own severity"
	Note             // advice
	Warning          // works as written, and is a real risk for this target
	Error            // PHP will not start, or will not do what the line says
)

// String gives the severity's name in lower case.
func (s Severity) String() string {
	switch s {
	case Note:
		return "note"
	case Warning:
		return "warning"
	case Error:
		return "error"
	}
	return "off"
}

// MarshalText writes the severity as a JSON string.
func (s Severity) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// ParseSeverity reads "off", "note", "warning" or "error".
func ParseSeverity(name string) (Severity, error) {
	for _, s := range []Severity{Off, Note, Warning, Error} {
		if s.String() == name {
			return s, nil
		}
	}
	return 0, fmt.Errorf("%q is not a level: use error, warning, note or off", name)
}

// Finding is one fault, at one place. A finding about a running server has no file.
type Finding struct {
	Rule      string   `json:"rule"`
	Severity  Severity `json:"severity"`
	Directive string   `json:"directive"`
	File      string   `json:"file"`
	Line      int      `json:"line"`
	Column    int      `json:"column"`     // in characters, from 1
	EndColumn int      `json:"end_column"` // one past the last character at fault
	Message   string   `json:"message"`    // what will happen
	Advice    string   `json:"advice"`     // what to write instead
	Fix       *Fix     `json:"fix,omitempty"`

	// Source is the text of the line. It stays out of JSON, because the line may hold a secret.
	Source string `json:"-"`

	source *directives.Source
	// conditional is set if the line, or its whole source, may not be there.
	conditional bool
}

// Fix is a new value for a line, or its removal. Only a certain intent gets one.
type Fix struct {
	Value string                 `json:"value"` // the string for PHP to store
	Line  *directives.Assignment `json:"-"`
	// Delete is set if the whole line is to go. Value is then empty.
	Delete bool `json:"delete,omitempty"`
}

// Compare orders findings as a reader meets them.
func (f Finding) Compare(other Finding) int {
	return cmp.Or(cmp.Compare(f.File, other.File), cmp.Compare(f.Line, other.Line), cmp.Compare(other.Severity, f.Severity),
		cmp.Compare(f.Column, other.Column), cmp.Compare(f.Rule, other.Rule), cmp.Compare(f.Directive, other.Directive))
}

// Fails reports whether the finding is at or above a threshold. Nothing reaches the threshold Off.
func (f Finding) Fails(threshold Severity) bool { return threshold != Off && f.Severity >= threshold }
