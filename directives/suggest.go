package directives

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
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
	available := For(target)
	for _, d := range available {
		distance := editDistance(name, d.Name, limit)
		if _, known, _ := strings.Cut(d.Name, "."); known == name || d.Name == short {
			distance = min(distance, 1) // only the prefix is wrong
		}
		if distance <= limit {
			best, limit = d.Name, distance-1
		}
	}
	return cmp.Or(best, abbreviated(name, available))
}

// abbreviated gives the one directive that a name cuts short, or whose last word it spells out.
func abbreviated(name string, available []Directive) (meant string) {
	for _, d := range available {
		rest, longer := strings.CutPrefix(name, d.Name)
		if longer && !strings.Contains(rest, "_") || strings.HasPrefix(d.Name, name+"_") {
			if meant != "" {
				return ""
			}
			meant = d.Name
		}
	}
	return meant
}

// editDistance counts insertions, deletions, replacements and swaps. Any result above limit means "too far".
func editDistance(a, b string, limit int) int {
	if len(a) > len(b)+limit || len(b) > len(a)+limit {
		return limit + 1
	}
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	older, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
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
