package directives

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"strings"
	"sync"
)

// Suggest gives the target's directive that a misspelt name most likely means, or "".
func Suggest(name string, target Target) string {
	name = strings.ToLower(name)
	if rest, ok := strings.CutPrefix(name, "apcu."); ok {
		name = "apc." + rest
	}
	_, short, _ := strings.Cut(name, ".")
	// One slip for every four letters after the prefix, which says nothing about which directive is meant.
	best, limit := "", min(max(len(short)/4, 2), 4)
	available, letters := candidatesFor(target), lettersOf(name)
	for _, c := range available {
		distance := limit + 1
		if shareLetters(letters, c.letters, limit) {
			distance = editDistance(name, c.name, limit)
		}
		if c.short == name || c.name == short {
			distance = min(distance, 1) // only the prefix is wrong
		}
		if distance <= limit {
			best, limit = c.name, distance-1
		}
	}
	return cmp.Or(best, abbreviated(name, available))
}

// candidate is a directive's name, prepared for comparing.
type candidate struct {
	name, short string // short has no prefix
	letters     uint64
}

// candidates holds a []candidate for each set of versions, since one file can have a great many unknown names.
var candidates sync.Map

func candidatesFor(target Target) []candidate {
	key := [...]Version{target.PHP, target.APC, target.APCu}
	if known, ok := candidates.Load(key); ok {
		return known.([]candidate)
	}
	var list []candidate
	for _, d := range For(target) {
		_, short, _ := strings.Cut(d.Name, ".")
		list = append(list, candidate{d.Name, short, lettersOf(d.Name)})
	}
	candidates.Store(key, list)
	return list
}

// lettersOf has a bit for each byte that occurs in a name. Two bytes may share a bit.
func lettersOf(name string) (set uint64) {
	for i := range len(name) {
		set |= 1 << (name[i] % 64)
	}
	return set
}

// shareLetters rules out most pairs of names cheaply: each letter that only one of them has takes an edit.
func shareLetters(a, b uint64, edits int) bool {
	return bits.OnesCount64(a&^b) <= edits && bits.OnesCount64(b&^a) <= edits
}

// abbreviated gives the one directive that a name cuts short, or whose last word it spells out.
func abbreviated(name string, available []candidate) (meant string) {
	for _, c := range available {
		rest, longer := strings.CutPrefix(name, c.name)
		missing, shorter := strings.CutPrefix(c.name, name)
		if longer && !strings.Contains(rest, "_") || shorter && strings.HasPrefix(missing, "_") {
			if meant != "" {
				return ""
			}
			meant = c.name
		}
	}
	return meant
}

// longestName is more than the length of any directive's name.
const longestName = 48

// editDistance counts the insertions, deletions, replacements and swaps that turn a into b, a directive's name. Any
// result above limit means "too far".
func editDistance(a, b string, limit int) int {
	if len(a) > len(b)+limit || len(b) > len(a)+limit {
		return limit + 1
	}
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	if !shareLetters(lettersOf(a), lettersOf(b), limit) {
		return limit + 1
	}
	var rows [3][longestName + 1]int
	older, previous, row := rows[0][:len(b)+1], rows[1][:len(b)+1], rows[2][:len(b)+1]
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		older, previous, row = previous, row, older
		row[0] = i + 1
		for j := range len(b) {
			replace := previous[j]
			if a[i] != b[j] {
				replace++
			}
			row[j+1] = min(replace, previous[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
		if slices.Min(row) > limit {
			return limit + 1
		}
	}
	return row[len(b)]
}

// missingError explains why the target has no directive of that name.
func missingError(name string, target Target) error {
	if history := History(name); len(history) > 0 {
		d := history[len(history)-1]
		for _, other := range history {
			if !other.Family.Version(target).IsZero() {
				d = other
			}
		}
		if version := d.Family.Version(target); !version.IsZero() {
			return fmt.Errorf("%s does not exist in %s %s: see apctune directives %s", name, d.Family.Product(), version, name)
		}
		return fmt.Errorf("%s is a setting of %s: give its version with --%s", name, d.Family.Product(), d.Family)
	}
	if meant := Suggest(name, target); meant != "" {
		return fmt.Errorf("unknown setting %q: did you mean %s?", name, meant)
	}
	return fmt.Errorf("unknown setting %q: apctune directives lists the known ones", name)
}
