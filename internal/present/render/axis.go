package render

import (
	"math"
	"strconv"
	"time"

	"github.com/apctune/apctune/internal/words"
)

// Axis runs from zero to Top in round steps.
type Axis struct {
	Unit      Unit
	Top, Step float64
}

// AxisFor gives an axis that holds most in at most that many steps.
func AxisFor(unit Unit, most float64, steps int) Axis {
	if unit == UnitRatio {
		return Axis{unit, 1, 1 / float64(min(steps, 4))}
	}
	most = max(most, 1)
	scale := 1.0
	for unit == UnitBytes && most/scale >= 1024 {
		scale *= 1024
	}
	least := max(most/float64(steps), 1) / scale
	decade := math.Pow(10, math.Floor(math.Log10(least)))
	step := 10 * decade
	for _, factor := range []float64{5, 2, 1} {
		if factor*decade >= least {
			step = factor * decade
		}
	}
	step *= scale
	return Axis{unit, math.Ceil(most/step) * step, step}
}

// Ticks lists the values to label, from zero.
func (a Axis) Ticks() []float64 {
	var ticks []float64
	for n := 0.0; n*a.Step <= a.Top+a.Step/100; n++ {
		ticks = append(ticks, n*a.Step)
	}
	return ticks
}

// Label spells a value briefly, with its unit.
func (a Axis) Label(value float64) string {
	switch {
	case value == 0:
		return "0"
	case a.Unit == UnitRatio:
		return strconv.Itoa(int(math.Round(100*value))) + "%"
	case a.Unit == UnitCount && value >= 1e6:
		return strconv.FormatFloat(value/1e6, 'f', -1, 32) + "M"
	}
	return a.Unit.spell(value)
}

func (u Unit) spell(value float64) string {
	switch {
	case math.IsNaN(value):
		return ""
	case u == UnitBytes:
		return words.Bytes(int64(value))
	case u == UnitRatio:
		return words.Percent(value)
	}
	return words.Count(int64(value))
}

// TimeTick is a round moment on a time axis.
type TimeTick struct {
	Time  int64
	Label string
}

// TimeTicks gives at most that many round moments between two, in UTC.
func TimeTicks(from, to int64, most int) []TimeTick {
	const minute, hour, day = 60, 3600, 86400
	steps := []int64{1, 2, 5, 10, 15, 30, minute, 2 * minute, 5 * minute, 10 * minute, 15 * minute, 30 * minute,
		hour, 2 * hour, 3 * hour, 6 * hour, 12 * hour, day, 2 * day, 4 * day, 7 * day, 14 * day, 30 * day, 90 * day, 365 * day}
	step := (to-from)/int64(max(most, 1)) + 1
	for _, round := range steps {
		if round >= step {
			step = round
			break
		}
	}
	var ticks []TimeTick
	for at := (from + step - 1) / step * step; at <= to; at += step {
		layout := "15:04"
		switch {
		case step < minute:
			layout = time.TimeOnly
		case at%day == 0 && to-from > day:
			layout = "Jan 2"
		}
		ticks = append(ticks, TimeTick{at, time.Unix(at, 0).UTC().Format(layout)})
	}
	return ticks
}
