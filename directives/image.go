package directives

// Extension is one thing that an image does about a PHP extension.
type Extension struct {
	Name  string // in lower case, without a suffix: "opcache", "apcu", "igbinary", "xdebug", "ioncube"
	State ExtensionState
	// Place is the step that does it, such as the FROM line, a word of a RUN line, or a COPY line.
	Place Place
	// File is the path, inside the image, of the ini file that loads or loaded the extension. It may be empty.
	File string
	// Conditional is set if it is not certain that the image does this.
	Conditional bool
}

// ExtensionState says what an image does about an extension.
type ExtensionState string

// The states. An extension that is compiled and then loaded has an entry for each.
const (
	ExtensionLoaded   ExtensionState = "loaded"   // the finished image loads it, by a file that is not among the sources
	ExtensionCompiled ExtensionState = "compiled" // docker-php-ext-install builds it from PHP's own source
	ExtensionUnloaded ExtensionState = "unloaded" // a later step overwrote the file that loaded it
	ExtensionAbsent   ExtensionState = "absent"   // the base image lacks it, and no step can have added it
)

// FailedEdit is a build step that means to set a directive and does not, such as a sed on a commented-out line.
type FailedEdit struct {
	Place  Place
	Name   string // the directive
	Why    string // completes "NAME is not set: ", as in "the line stays commented out"
	Advice string
}

// MemoryLimit is the most memory that a container may use.
type MemoryLimit struct {
	Place Place // the line that sets it
	Bytes int64
}

// ReadOnlyRoot describes a container whose file system cannot be written.
type ReadOnlyRoot struct {
	Place    Place    // the line that makes it so
	Writable []string // the folders that are mounted for writing
}
