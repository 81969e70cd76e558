package directives

import "strings"

// Family is the extension, or the part of PHP, that a directive belongs to.
type Family string

// The families in the catalogue. APC and APCu share names; a target has one of the two.
const (
	OPcache    Family = "opcache"
	Realpath   Family = "realpath"
	APCu       Family = "apcu"
	APC        Family = "apc"
	QueryCache Family = "mysqlnd_qc"
)

// Families lists every family, the current ones first.
func Families() []Family { return []Family{OPcache, Realpath, APCu, APC, QueryCache} }

// Product names the software whose versions the family follows.
func (f Family) Product() string {
	switch f {
	case APC:
		return "APC"
	case APCu:
		return "APCu"
	}
	return "PHP"
}

// Version is the target's version of the family's product.
func (f Family) Version(target Target) Version {
	switch f {
	case APC:
		return target.APC
	case APCu:
		return target.APCu
	}
	return target.PHP
}

// Scope says where a directive may be set.
type Scope string

// The scopes that occur in the catalogue.
const (
	ScopeSystem Scope = "system" // not in .user.ini, .htaccess or ini_set
	ScopeAll    Scope = "all"
)

// Parser names the way a stored string becomes a value.
type Parser string

// The parsers that occur in the catalogue.
const (
	ParseBool       Parser = "bool"       // on, yes, true, or a leading integer other than 0
	ParseDecimal    Parser = "decimal"    // a leading decimal integer; suffixes are ignored
	ParseQuantity   Parser = "quantity"   // an integer with an optional K, M or G
	ParseQuantity32 Parser = "quantity32" // a quantity cut to 32 bits
	ParseSegment    Parser = "segment"    // apc.shm_size: a quantity, where small numbers mean MB
	ParseFrequency  Parser = "frequency"  // a 32-bit quantity or a percentage
	ParseJIT        Parser = "jit"        // a word or four digits
	ParseFloat      Parser = "float"
	ParseString     Parser = "string"
	ParseNonEmpty   Parser = "nonempty" // a string; an empty one is rejected
)

// Unit is what a directive's number counts. Switches and strings have none.
type Unit string

// The units that occur in the catalogue.
const (
	Bytes     Unit = "bytes"
	Megabytes Unit = "MB"
	Seconds   Unit = "seconds"
	Percent   Unit = "percent"
	Count     Unit = "count"
	Level     Unit = "level"
	Mask      Unit = "mask"
)

// Directive describes one setting over a range of versions in which it does not change.
type Directive struct {
	Name    string
	Family  Family
	Meaning string
	Default string
	Scope   Scope
	Parser  Parser
	Unit    Unit

	// StartupOnly is set if the value is used once, as PHP starts. A pool or server can set it later, to no effect.
	StartupOnly bool

	// Min and Max are the accepted numbers: the limits of int64 where there are none.
	Min, Max int64
	// Clamps is set if a number outside the limits becomes the nearest limit. Otherwise it is rejected.
	Clamps bool

	// The range starts at Since. It ends just before ChangedIn if the directive changes then, or with Until if it
	// is removed after that. Both are zero for a range that is current.
	Since, ChangedIn, Until Version

	// Build names what PHP must be built for or with, such as "Windows" or "mmap".
	Build string
	// NeedsPHP is the first PHP version on which an extension has this directive, if not on all.
	NeedsPHP Version
}

// Versions gives the range in words: "7.1.0 to before 8.0.0".
func (d Directive) Versions() string {
	switch {
	case !d.Until.IsZero():
		return d.Since.String() + " to " + d.Until.String()
	case !d.ChangedIn.IsZero():
		return d.Since.String() + " to before " + d.ChangedIn.String()
	}
	return "from " + d.Since.String()
}

// Takes describes the values that make sense.
func (d Directive) Takes() string {
	switch {
	case d.Parser == ParseBool:
		return "1 or 0"
	case d.Parser == ParseJIT:
		return "a mode"
	case d.Parser == ParseFloat:
		return "a fraction"
	case d.Unit == "":
		return "text"
	case d.Unit == Bytes:
		return "bytes, with K, M or G"
	}
	return strings.TrimSuffix(string(d.Unit)+", "+d.Limits(), ", ")
}

// SetIn says where a line has an effect.
func (d Directive) SetIn() string {
	switch {
	case d.StartupOnly:
		return "php.ini"
	case d.Scope == ScopeSystem:
		return "php.ini, pool"
	}
	return "anywhere"
}

func (d Directive) covers(target Target) bool {
	v := d.Family.Version(target)
	return v.Compare(d.Since) >= 0 && target.PHP.Compare(d.NeedsPHP) >= 0 &&
		(d.ChangedIn.IsZero() || v.Compare(d.ChangedIn) < 0) &&
		(d.Until.IsZero() || v.Compare(d.Until) <= 0)
}
