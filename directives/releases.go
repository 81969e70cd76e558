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
		return []releaseLine{{"4.0", "4.0.11"}, {"5.1", "5.1.29"}}
	}
	return []releaseLine{{"5.2", "5.6"}, {"7.0", "7.4"}, {"8.0", "8.6"}}
}

// Newest is the last version of the family's product that the catalogue describes. PHP 8.6 and APCu 5.1.29 are
// described from their source code before release, and were not run.
func (f Family) Newest() Version {
	lines := releaseLines(f)
	return MustParseVersion(lines[len(lines)-1].last)
}

// NewerThanCatalogue reports whether the target's version of a family's product came after Family.Newest. Such a
// version is judged as the newest known. APC is abandoned, so it has none.
func (t Target) NewerThanCatalogue(family Family) bool {
	return family != APC && family.Version(t).firstPatch().Compare(family.Newest()) > 0
}

// Validate refuses versions that never existed or are older than the catalogue, and combinations that cannot run.
// It accepts a version that is newer than the catalogue.
func (t Target) Validate() error {
	for _, family := range []Family{OPcache, APC, APCu} {
		version, lines := family.Version(t), releaseLines(family)
		described := slices.ContainsFunc(lines, func(l releaseLine) bool { return l.holds(version) })
		if version.IsZero() || described || t.NewerThanCatalogue(family) {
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
	return v.AtLeast(l.first) && v.firstPatch().AtMost(l.last)
}

// Completed fills in missing versions with the usual companions of the given ones. With none given it takes PHP 8.4,
// which has security support until the end of 2028, and APCu 5.1.28.
func (t Target) Completed() Target {
	if t.PHP.IsZero() {
		t.PHP = MustParseVersion(t.usualPHP())
	}
	if !t.APC.IsZero() || !t.APCu.IsZero() {
		return t
	}
	switch {
	case t.PHP.AtLeast("8.6"):
		t.APCu = MustParseVersion("5.1.29")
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
	case !t.APCu.IsZero() && !t.APCu.AtLeast("5.1.23"):
		return "8.2"
	case !t.APCu.IsZero() && !t.APCu.AtLeast("5.1.24"):
		return "8.3"
	}
	return "8.4"
}
