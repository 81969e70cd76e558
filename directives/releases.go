package directives

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// releaseLine is a run of versions that the catalogue describes.
type releaseLine struct{ first, last string }

func releaseLines(family Family) []releaseLine {
	switch family {
	case APC:
		return []releaseLine{{"2.0", "2.0.4"}, {"3.0", "3.0.19"}, {"3.1", "3.1.14"}}
	case APCu:
		return []releaseLine{{"4.0", "4.0.11"}, {"5.1", "5.1.28"}}
	}
	return []releaseLine{{"5.2", "5.6"}, {"7.0", "7.4"}, {"8.0", "8.5"}}
}

// Validate refuses versions that the catalogue does not describe, and combinations that cannot run.
func (t Target) Validate() error {
	for _, family := range []Family{OPcache, APC, APCu} {
		version, lines := family.Version(t), releaseLines(family)
		if version.IsZero() || slices.ContainsFunc(lines, func(l releaseLine) bool { return l.holds(version) }) {
			continue
		}
		known := make([]string, len(lines))
		for i, line := range lines {
			known[i] = line.first + " to " + line.last
		}
		return fmt.Errorf("unknown %s version %s: use one of %s", family.Product(), version, strings.Join(known, ", "))
	}
	switch {
	case !t.APC.IsZero() && !t.APCu.IsZero():
		return errors.New("APC and APCu cannot be loaded together: give the version of only one")
	case !t.APC.IsZero() && t.PHP.AtLeast("7.0"):
		return fmt.Errorf("APC %s does not run on PHP %s: for its successor, give an APCu version", t.APC, t.PHP)
	}
	return nil
}

func (l releaseLine) holds(v Version) bool {
	if v.patch == newestPatch {
		v.patch = 0
	}
	return v.AtLeast(l.first) && v.AtMost(l.last)
}

// Completed fills in missing versions with the usual companions of the given ones. With none given it takes PHP 8.2
// and APCu 5.1.22, the releases that apctune is tested against.
func (t Target) Completed() Target {
	if t.PHP.IsZero() {
		t.PHP = MustParseVersion(t.usualPHP())
	}
	if !t.APC.IsZero() || !t.APCu.IsZero() {
		return t
	}
	switch {
	case t.PHP.AtLeast("8.3"):
		t.APCu = MustParseVersion("5.1.28")
	case t.PHP.AtLeast("7.0"):
		t.APCu = MustParseVersion("5.1.22")
	case t.PHP.AtLeast("5.5"):
		t.APCu = MustParseVersion("4.0.11")
	default:
		t.APC = MustParseVersion("3.1.13")
	}
	return t
}

func (t Target) usualPHP() string {
	switch {
	case t.APC.AtLeast("3.1.10"):
		return "5.4"
	case t.APC.AtLeast("3.1"):
		return "5.3"
	case !t.APC.IsZero():
		return "5.2"
	case !t.APCu.IsZero() && !t.APCu.AtLeast("5.0"):
		return "5.6"
	case !t.APCu.IsZero() && !t.APCu.AtLeast("5.1.19"):
		return "7.4"
	}
	return "8.2"
}
