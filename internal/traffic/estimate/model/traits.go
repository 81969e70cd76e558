package model

import "math"

// Role is a kind of script that loads more or less often than the way to it suggests.
type Role uint8

// The roles. The measurements hold their numbers, so add new ones at the end.
const (
	Ordinary  Role = iota
	Generated      // written by the application when a request needed it
	Plugin         // part of an installed plugin
	Tooling        // tests, commands, migrations and packages for development
	Template       // written in PHP, and included by a computed name
	Data           // little but text, such as a translation
	Expected       // not there yet, so it cannot be measured: its chance is taken as it is
)

// Traits are what decides how likely a script is to load.
type Traits struct {
	Chance     int // of the way to it from an entry script, as a Level
	Neighbours int // the mean chance of the scripts around it, as a Level
	Role       Role
}

const (
	topLevel         = 20 // that of a chance near 1
	levelsPerHalving = 3
)

// Level grades a chance on a logarithmic scale. 0 is for next to none.
func Level(chance float64) int {
	if chance <= 0 {
		return 0
	}
	return max(topLevel+int(math.Round(levelsPerHalving*math.Log2(min(chance, 1)))), 0)
}

func chanceOf(level int) float64 { return math.Exp2(float64(level-topLevel) / levelsPerHalving) }

// maxKinds is about the most kinds of URL that a measurement has.
const maxKinds = 100

// Terms are those of the logarithm of the odds that a script loads. A log with more kinds of URL takes more branches.
func (t Traits) Terms(kinds int) []float64 {
	breadth := math.Log(float64(min(max(kinds, 1), maxKinds))) / math.Log(maxKinds)
	doubt := one(t.Chance < topLevel-1) // what is next to certain loads under any traffic
	return []float64{
		1, float64(t.Chance) / topLevel, chanceOf(t.Chance), doubt,
		float64(t.Neighbours) / topLevel, one(t.Chance == 0 && t.Neighbours == 0),
		doubt * breadth,
		one(t.Role == Generated), one(t.Role == Plugin), one(t.Role == Tooling), one(t.Role == Template), one(t.Role == Data),
	}
}

func one(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
