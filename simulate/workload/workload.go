// Package workload holds what the cache models replay: scripts, the routes that include them, and timed events.
//
// Files, routes and keys are referred to by their index, so that a model can keep its state in plain slices.
package workload

// Sizes says what a workload's routes and script sizes rest on.
type Sizes string

// From most to least dependable.
const (
	Measured  Sizes = "measured"  // a trace
	Estimated Sizes = "estimated" // the source under a document root
	Assumed   Sizes = "assumed"   // a profile of the application
)

// Engine names a cache.
type Engine string

// The engines that a trace can be recorded on.
const (
	APC     Engine = "apc"
	APCu    Engine = "apcu"
	OPcache Engine = "opcache"
)

// Workload is read-only once built, so many simulations can share it.
type Workload struct {
	Header Header
	Sizes  Sizes
	Files  []File
	Routes []Route
	Keys   []string
	Ops    []UserOp
	Events []Event // in time order

	// Low and High bound an estimate: they hold the same events over fewer and over more files. Nil when measured.
	Low, High *Workload

	Log   Log
	Notes []string // what the reader of a forecast should know about this input

	// LowerBounds says, a sentence each, why the real need may be larger than this workload shows.
	LowerBounds []string
	// Sites names the applications that share the cache. It is empty for a single one.
	Sites []Site
}

// Site is one of several applications in a cache.
type Site struct {
	Name    string
	Docroot string
	Files   []uint32 // indexes into Workload.Files; sites may share a file
	Routes  []uint32 // indexes into Workload.Routes
}

// Header says which engine the script sizes are for.
type Header struct {
	PHP           string
	Engine        Engine
	EngineVersion string
	InternedBase  int64 // OPcache: bytes of PHP's own strings at start-up
	PreloadBytes  int64 // OPcache: memory held by preloaded code
	PreloadKeys   int   // OPcache: keys held by preloaded files
	KeyBytes      int64 // OPcache: the size of one slot of the key table in the recorded build, or 0

	Exhausted Limits
}

// Limits holds each limit that the measured server had reached, and 0 for the others.
type Limits struct {
	MemoryBytes   int64 `json:"memory_bytes,omitempty"`
	InternedBytes int64 `json:"interned_bytes,omitempty"`
	Keys          int64 `json:"keys,omitempty"`
	APCuBytes     int64 `json:"apcu_bytes,omitempty"`
	UncachedBytes int64 `json:"uncached_bytes,omitempty"` // an estimate of the compiled code that found no room
}

// File is one script. Fields after CachedBytes are optional.
type File struct {
	Path        string
	SourceBytes int64
	CachedBytes int64

	Device, Inode uint64 // APC: they fix the slot

	Content         string // equal for identical files
	InternedBytes   int64
	UninternedBytes int64
	LinkBytes       int64
	JITBytes        int64 // what the tracing JIT adds to the script, or 0 if that was not measured
	ExtraKeys       int
	Relative        bool
	Parents         []uint32 // indexes into Files
}

// Route is the scripts that one kind of request includes.
type Route struct {
	Name       string
	URL        string // * stands for a path segment or a value that was left out
	Host       string
	Files      []uint32       // indexes into Files: entry script first, repeats kept
	IncludedAs map[int]string // position in Files to the name PHP saw, where that is not the real path
}

// Kind is what happens in an Event.
type Kind uint8

// Each comment says what Event.ID indexes.
const (
	Request Kind = iota // Routes
	Change              // Files: rewritten in place
	Reset               // nothing: the cache is cleared on purpose
	Get                 // Ops: fetch, and store after a miss
	Store               // Ops
	Delete              // Ops
	Release             // nothing: marks a deploy, whose effects are the events after it
	Restart             // nothing: PHP is started anew, which empties every cache
)

// Event is kept to 12 bytes, since there is one for each request.
type Event struct {
	Time uint32 // Unix seconds
	ID   uint32
	Kind Kind
}

// UserOp is the subject of a user-cache event.
type UserOp struct {
	Key   uint32 // index into Keys
	Bytes uint32
	TTL   int32
}

// Log is what was found in the access logs, if any were read.
type Log struct {
	Formats      []string
	Entries      int    // static files and broken requests included
	First, Last  uint32 // the earliest and latest entry
	SkippedLines int
	FirstSkipped string   // "FILE:LINE: TEXT"
	Thinned      int      // repeated requests for PHP that are not among the events, because the log is very long
	Samples      []string // how the first lines were understood, if almost none was a request for PHP

	// URLs and Visits list the entries that reached PHP, in time order. They are kept only on request.
	URLs   []string
	Visits []Visit
}

// Visit is one log entry that reached PHP.
type Visit struct {
	Time   uint32
	URL    uint32 // index into Log.URLs
	Status uint16
	Reads  bool // the method was GET or HEAD, or was not logged
}
