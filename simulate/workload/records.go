package workload

// traceVersion is the version of the trace format that is read and written.
const traceVersion = 1

// Limits on a trace, far above what an application has.
const (
	maxTraceLine  = 64 << 20
	maxFiles      = 5_000_000
	maxKeys       = 10_000_000
	maxBlankLines = 50_000_000 // in a row, so that endless input ends
)

// kindNames gives the "type" of each event's line.
var kindNames = [...]string{
	Request: "request", Change: "change", Reset: "reset", Get: "get",
	Store: "store", Delete: "delete", Release: "release", Restart: "restart",
}

type headerRecord struct {
	Type          string `json:"type"`
	Version       int    `json:"version"`
	PHP           string `json:"php"`
	Engine        Engine `json:"engine"`
	EngineVersion string `json:"engine_version"`
	InternedBase  int64  `json:"interned_base_bytes,omitempty"`
	PreloadBytes  int64  `json:"preload_bytes,omitempty"`
	PreloadKeys   int    `json:"preload_keys,omitempty"`
	KeyBytes      int64  `json:"key_bytes,omitempty"`
	Exhausted     Limits `json:"exhausted,omitzero"`

	Sizes       Sizes        `json:"sizes,omitempty"` // absent when measured
	Notes       []string     `json:"notes,omitempty"`
	LowerBounds []string     `json:"lower_bounds,omitempty"`
	Sites       []siteRecord `json:"sites,omitempty"`
}

// siteRecord stands in the header, and files and routes refer to it by its position. A reader that does not know
// sites ignores all three fields.
type siteRecord struct {
	Name    string `json:"name"`
	Docroot string `json:"docroot,omitempty"`
}

type fileRecord struct {
	Type            string   `json:"type"`
	Path            string   `json:"path"`
	SourceBytes     int64    `json:"source_bytes"`
	CachedBytes     int64    `json:"cached_bytes"`
	Device          uint64   `json:"device,omitempty"`
	Inode           uint64   `json:"inode,omitempty"`
	Content         string   `json:"content,omitempty"`
	InternedBytes   int64    `json:"interned_bytes,omitempty"`
	UninternedBytes int64    `json:"uninterned_bytes,omitempty"`
	LinkBytes       int64    `json:"link_bytes,omitempty"`
	JITBytes        int64    `json:"jit_bytes,omitempty"`
	ExtraKeys       int      `json:"extra_keys,omitempty"`
	Relative        bool     `json:"relative,omitempty"`
	Parents         []string `json:"parents,omitempty"`
	Sites           []int    `json:"sites,omitempty"`
}

type routeRecord struct {
	Type       string         `json:"type"`
	Name       string         `json:"name"`
	URL        string         `json:"url"`
	Host       string         `json:"host,omitempty"`
	Files      []string       `json:"files"`
	IncludedAs map[int]string `json:"included_as,omitempty"`
	Sites      []int          `json:"sites,omitempty"`
}

type eventRecord struct {
	Type  string  `json:"type"`
	Time  uint32  `json:"t"`
	Route *string `json:"route,omitempty"`
	Path  *string `json:"path,omitempty"`
	Key   *string `json:"key,omitempty"`
	Bytes *uint32 `json:"bytes,omitempty"`
	TTL   *int32  `json:"ttl,omitempty"`
}
