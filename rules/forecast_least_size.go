package rules

import "github.com/apctune/apctune/directives"

// LeastSize gives a value for a size directive, in the unit of Values.Int, that no rule of thumb finds too small beside
// the other values. It is 0 for any other directive.
func LeastSize(values directives.Values, name string) int64 {
	const (
		leastInterned = 8 // MB; a smaller buffer saves next to nothing
		leastSegment  = 32 * megabyte
		tablesAtMost  = 8 * megabyte // APC's strings buffer and slots
		keyBytes      = 48
	)
	app := appNamed(values.Target().App)
	code := max(leastRoom, app.leastMegabytes*megabyte)
	switch name {
	case opcacheMemory:
		interned, table := values.Int(opcacheInterned)*megabyte, keyBytes*keysFor(values.Int(opcacheKeys))
		return max(code+interned+table, 2*interned, 4*table)/megabyte + 1
	case opcacheInterned:
		return leastInterned
	case opcacheKeys:
		return app.leastKeys
	case apcSize:
		if values.Target().APC.IsZero() {
			return leastSegment
		}
		return max(leastSegment, code+tablesAtMost)
	}
	return 0
}
