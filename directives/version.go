package directives

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Version is a release of PHP, APC or APCu. The zero Version means "none".
type Version struct {
	major, minor, patch int
	fix                 int // the 1 of APC 3.1.3p1
}

// newestPatch stands in for a patch number that was left out.
const newestPatch = math.MaxInt32

// ParseVersion reads "8.2", "8.2.37" or "3.1.3p1". Without a patch number it means the newest release of that line.
func ParseVersion(text string) (Version, error) {
	release, fix, hasFix := strings.Cut(text, "p")
	parts := strings.Split(release, ".")
	valid := len(parts) == 3 || len(parts) == 2 && !hasFix
	if hasFix {
		parts = append(parts, fix)
	}
	numbers := [4]int{2: newestPatch}
	for i := 0; valid && i < len(parts); i++ {
		n, err := strconv.ParseUint(parts[i], 10, 16)
		numbers[i], valid = int(n), err == nil
	}
	if !valid || numbers[0] == 0 {
		return Version{}, fmt.Errorf("%q is not a version: write it as 8.2 or 5.1.22", text)
	}
	return Version{numbers[0], numbers[1], numbers[2], numbers[3]}, nil
}

// MustParseVersion is ParseVersion for constants. It panics on bad text.
func MustParseVersion(text string) Version {
	v, err := ParseVersion(text)
	if err != nil {
		panic(err)
	}
	return v
}

// IsZero reports whether no version is set.
func (v Version) IsZero() bool { return v == Version{} }

// Compare returns -1, 0 or 1 as v is older than, the same as, or newer than other.
func (v Version) Compare(other Version) int {
	return cmp.Or(cmp.Compare(v.major, other.major), cmp.Compare(v.minor, other.minor),
		cmp.Compare(v.patch, other.patch), cmp.Compare(v.fix, other.fix))
}

// AtLeast reports whether v is that release or a later one. "8.0" starts at 8.0.0.
func (v Version) AtLeast(first string) bool {
	return v.Compare(MustParseVersion(first).firstPatch()) >= 0
}

// firstPatch turns "8.2" into 8.2.0, and leaves a full version as it is.
func (v Version) firstPatch() Version {
	if v.patch == newestPatch {
		v.patch = 0
	}
	return v
}

// AtMost reports whether v is that release or an earlier one. "7.4" covers all of 7.4.
func (v Version) AtMost(last string) bool { return v.Compare(MustParseVersion(last)) <= 0 }

// String gives the version as it was written, or "" for the zero Version.
func (v Version) String() string {
	switch {
	case v.IsZero():
		return ""
	case v.patch == newestPatch:
		return fmt.Sprintf("%d.%d", v.major, v.minor)
	case v.fix > 0:
		return fmt.Sprintf("%d.%d.%dp%d", v.major, v.minor, v.patch, v.fix)
	}
	return fmt.Sprintf("%d.%d.%d", v.major, v.minor, v.patch)
}

// MarshalText writes the version as a JSON string.
func (v Version) MarshalText() ([]byte, error) { return []byte(v.String()), nil }
