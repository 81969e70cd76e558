package directives

import (
	"slices"

	"github.com/apctune/apctune/ini"
)

// Layer is a place where PHP takes settings from.
type Layer string

// The layers. PHP reads the first three as it starts, and applies the others later.
const (
	LayerMainFile Layer = "php.ini"
	LayerScanDir  Layer = "conf.d"
	LayerDefine   Layer = "-d" // php -d, and what a server adds as PHP starts, such as FrankenPHP's php_ini
	LayerPool     Layer = "pool"
	LayerNginx    Layer = "nginx"
	LayerSection  Layer = "section" // [PATH=] or [HOST=] in a start-up file
	LayerUserINI  Layer = ".user.ini"
	LayerApache   Layer = "apache"
	LayerHtaccess Layer = ".htaccess"
)

// AtStartup reports whether the layer is read before shared memory is set up.
func (l Layer) AtStartup() bool { return l == LayerMainFile || l == LayerScanDir || l == LayerDefine }

// Source is one file of a configuration.
type Source struct {
	Path  string // as the user would type it
	Layer Layer
	File  *ini.File
	// Installed is the path inside the image, for a file that a Dockerfile writes or copies.
	Installed string
	// Includes holds what the include= lines of a pool file bring in, by index in File.Nodes.
	Includes map[int][]*Source

	// Conditional is set if it is not known that this installation uses the source, as for a template or a script that
	// only some versions run. Findings that need more than a line's name and value are then notes. For a single line
	// there is ini.Node.Conditional.
	Conditional bool
	// NoContext is set if only names and values are known, and not where PHP gets them. Each line is then read by
	// itself, changes no value in force, and gets only findings such as a misspelt name or a misread value.
	NoContext bool
	// Stock is set for lines that a base image brings. The user has no such file, so they get no findings. Path names
	// them in messages about other lines.
	Stock bool
	// NotRead says why PHP never reads the file, as in "it is copied to /etc/php, which PHP does not scan". Its lines
	// are then ignored, for the reason FileNotRead.
	NotRead string
}

// Place is a span of a source.
type Place struct {
	Source *Source
	Span   ini.Span
}

// Position gives the line and column at which the place starts.
func (p Place) Position() (line, column int) { return p.Source.File.Position(p.Span.Start) }

// Line gives the line on which the place starts.
func (p Place) Line() int {
	line, _ := p.Position()
	return line
}

// Text gives the source text of the place.
func (p Place) Text() string { return p.Source.File.Text(p.Span) }

// Certainty says how a part of the target came to be known.
type Certainty string

// The degrees of certainty.
const (
	Given    Certainty = "given"    // by the user
	Inferred Certainty = "inferred" // from evidence in the input
	Guessed  Certainty = "guessed"  // for want of any, or from a weak hint
)

// Assumption records where one field of a target came from.
type Assumption struct {
	Field     string    `json:"field"` // the field's JSON name, which is also its flag
	Value     string    `json:"value"`
	Certainty Certainty `json:"certainty"`
	Evidence  string    `json:"evidence,omitempty"`
}

// Input is the files of one installation, and what is known about it.
type Input struct {
	Target      Target
	Assumptions []Assumption
	// Sources are in the order in which PHP reads them, within each layer.
	Sources []*Source
	// Fragment is set if files that were not seen may set more.
	Fragment bool
	// SetInProject holds the names that any file of a fragment's project sets. It is nil if the project was not
	// searched whole, or if PHP's host is known to bring settings of its own.
	SetInProject map[string]bool

	// Extensions holds what an image does about extensions, apart from the extension= lines in Sources.
	Extensions []Extension
	// FailedEdits holds the build steps that mean to set a directive and do not.
	FailedEdits []FailedEdit
	// User is the user that starts PHP, by name or number, or "" if that is not known.
	User string
	// ReadOnly is set if PHP runs on a file system that cannot be written.
	ReadOnly *ReadOnlyRoot
	// MemoryLimit is set if PHP runs in a container that has one.
	MemoryLimit *MemoryLimit
}

// Certainty tells how sure a field of the target is. One that no assumption names is given if it has a value.
func (in Input) Certainty(field string) Certainty {
	if i := slices.IndexFunc(in.Assumptions, func(a Assumption) bool { return a.Field == field }); i >= 0 {
		return in.Assumptions[i].Certainty
	}
	if in.Target.Field(field) != "" {
		return Given
	}
	return Guessed
}

// Config is an installation's configuration as PHP resolves it.
type Config struct {
	Input
	// Assignments holds every line that sets or seems to set something, in the catalogue or not, in reading order.
	Assignments []*Assignment
	Faults      []*Fault
	// Global is what holds after start-up.
	Global *View
	// Views holds each pool, section, server block and folder that has settings of its own, and every other pool.
	Views []*View
}

// Values gives the values in force after start-up.
func (c *Config) Values() Values { return c.Global.Values }

// Pools lists the views of FPM's pools.
func (c *Config) Pools() []*View {
	return slices.DeleteFunc(slices.Clone(c.Views), func(v *View) bool { return v.Layer != LayerPool })
}

// Named lists the assignments to a name, whatever their fate.
func (c *Config) Named(name string) []*Assignment {
	return slices.DeleteFunc(slices.Clone(c.Assignments), func(a *Assignment) bool { return a.Name != name })
}

// Fault is a place where a file is not read as it looks.
type Fault struct {
	Place
	Kind            ini.FaultKind
	Message, Advice string
	Name            string // the setting on that line, if there is one
	// Placeholder is set if the line holds template syntax, so that the fault may vanish when the file is rendered.
	Placeholder bool
	Lost        []*Assignment
}

// Fate is what becomes of an assignment.
type Fate string

// The fates. An assignment that won at start-up can still be overridden in some views; View.Winner tells.
const (
	Won        Fate = "won"
	Overridden Fate = "overridden" // see Assignment.By
	Ignored    Fate = "ignored"    // see Assignment.Reason
	Lost       Fate = "lost"       // see Assignment.Fault
)

// Reason says why an assignment is ignored.
type Reason string

// The reasons.
const (
	NoValue         Reason = "no-value"          // a name with no "="
	WrongSyntax     Reason = "wrong-syntax"      // a pool's or Apache's syntax in php.ini
	NoSuchDirective Reason = "no-such-directive" // a family's prefix, but not a name that the target has
	ValueRejected   Reason = "value-rejected"
	TooLate         Reason = "too-late"      // used only at start-up, and set after it
	CannotEnable    Reason = "cannot-enable" // a cache can only be turned off after start-up
	SystemOnly      Reason = "system-only"   // the layer may not set a directive of ScopeSystem
	WrongSAPI       Reason = "wrong-sapi"    // the target's SAPI does not read this layer
	ModuleAbsent    Reason = "module-absent" // inside an <IfModule> that fails on the target
	ParamReplaced   Reason = "param-replaced"
	FileNotRead     Reason = "file-not-read" // see Source.NotRead
)

// Assignment is one line's attempt to set a name.
type Assignment struct {
	// Name is as written, except that extension and zend_extension, whose case PHP ignores, are in lower case.
	Name string
	// Raw is the string that PHP stores. An unresolved variable counts as empty.
	Raw        string
	Unresolved []string
	// Unknown is set if a placeholder or an unresolved variable keeps the value from being known.
	Unknown bool
	// Array is set for name[] = value.
	Array bool

	Source *Source
	Node   *ini.Node
	Layer  Layer
	// Context is the name of the view that the line belongs to: "" at start-up, else a pool, section, block or folder.
	Context string

	// Directive is nil for a name that the target's catalogue lacks.
	Directive *Directive
	// Reading is zero without a Directive, and where the value is Unknown and has no sound fallback.
	Reading    Reading
	hasReading bool

	Fate   Fate
	Reason Reason
	By     *Assignment
	Fault  *Fault
}

// NamePlace is where the name stands.
func (a *Assignment) NamePlace() Place { return Place{a.Source, a.Node.NameSpan} }

// ValuePlace is where the value stands, with its quotes. For a line with no value it is the name's place.
func (a *Assignment) ValuePlace() Place {
	if a.Node.Kind != ini.Entry {
		return a.NamePlace()
	}
	return Place{a.Source, a.Node.Value.Span}
}

// Admin reports whether the line may set any directive and keeps .user.ini and .htaccess from changing it.
func (a *Assignment) Admin() bool {
	return a.Layer == LayerSection || slices.Contains([]string{"php_admin_value", "php_admin_flag", "PHP_ADMIN_VALUE"}, a.Node.Verb)
}

// Conditional reports whether a template, shell or server decides if the line is there at all.
func (a *Assignment) Conditional() bool { return a.Node.Conditional || a.Source.Conditional }

func (a *Assignment) ignore(reason Reason) { a.Fate, a.Reason = Ignored, reason }
