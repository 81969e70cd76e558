// Package php outlines a PHP file: what it declares, what each piece of its code refers to, and under which conditions.
//
// It is not a parser. It takes any bytes, is right about ordinary code, and is quick enough for a whole application.
package php

// Outline is what one file declares and refers to.
type Outline struct {
	Units     []Unit // the first is the code outside any function
	Classes   []Class
	Constants []Constant
	Folders   []Pattern // named in one of Composer's maps
	Words     []Word
	Counts    Counts
}

// Counts are the quantities that a compiled file's size follows.
type Counts struct {
	Tokens        int
	Pairs         int // of a key and a value, which in a literal array take far less than code
	TextBytes     int // in literals and markup
	LongTextBytes int // in markup, and in literals too long to be a Word
	DocBytes      int // in doc comments, which OPcache keeps
}

// Unit is a function, a method, or the top level of a file.
type Unit struct {
	Name  Symbol // without namespace or class
	Class int    // index into Classes, or -1
	Refs  []Ref
	Paths []PathRef
}

// Class is a class, interface, trait or enum.
type Class struct {
	Name      Symbol
	ShortName Symbol   // without its namespace
	Parents   []Symbol // what it extends, implements and uses
	Abstract  bool     // also true of an interface
	IsTrait   bool
}

// Constant is a global constant that may be part of a path.
type Constant struct {
	Name  string
	Value Pattern
}

// RefKind is the way that code names something.
type RefKind uint8

// The comments show what stands in Ref.Name (X) and Ref.Member (m).
const (
	New        RefKind = iota // new X
	StaticCall                // X::m()
	Static                    // X::CONSTANT or X::$property
	OwnCall                   // $this->m(), self::m(), static::m()
	ParentCall                // parent::m()
	MethodCall                // $object->m()
	Call                      // X()
	Mention                   // X::class, or a string that could name a class or function
	Service                   // $this->orderModel->m(), which a container may answer with the class OrderModel
	Short                     // 'OrderModel', to which a loader may add a namespace
	Stem                      // 'shop/cart', which a loader may turn into a path; X is its last two parts
	Callback                  // [$object, 'm']
	Hook                      // the same, or a function's name X, given to a call that registers it for an event
	Injected                  // the type X of a constructor's parameter, or X::class given to a container
)

// Ref is one use of a name.
type Ref struct {
	Name, Member Symbol
	Guards       Guards
	Kind         RefKind
}

// PathRef is an expression that names a PHP file.
type PathRef struct {
	Pattern  Pattern
	Guards   Guards
	Included bool // by include or require, and not merely named
	Globbed  bool // every match is meant, not one of them
}

// Guards counts what stands between the start of a unit and a piece of its code.
type Guards struct {
	Branches uint8 // if, else, ?:, && and ||
	Cases    uint8 // of a switch or match
	Closures uint8
	Exits    uint8 // earlier conditional returns
	Failures uint8 // catch and throw
}

// Symbol is a hash of a name that ignores case, as PHP does. Names are too many to keep as strings.
type Symbol uint64

// The parameters of 64-bit FNV-1a, which can be continued from a namespace's hash to a name in it.
const (
	emptySymbol Symbol = 14695981039346656037
	symbolPrime Symbol = 1099511628211
)

// SymbolOf hashes a name. Doubled backslashes count as one, and leading ones as none.
func SymbolOf[Text string | []byte](name Text) Symbol { return extend(emptySymbol, name) }

func extend[Text string | []byte](s Symbol, name Text) Symbol {
	for i := range len(name) {
		b := name[i]
		if b == '\\' && (s == emptySymbol || i > 0 && name[i-1] == '\\') {
			continue
		}
		s = (s ^ Symbol(b|0x20)) * symbolPrime
	}
	return s
}
