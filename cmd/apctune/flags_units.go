package main

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"
)

// longDuration is a flag for a span of time that may also be given in days or weeks.
type longDuration time.Duration

func (d *longDuration) Type() string { return "DURATION" }

func (d *longDuration) String() string {
	if *d == 0 {
		return ""
	}
	return time.Duration(*d).String()
}

func (d *longDuration) Set(text string) error {
	span, err := time.ParseDuration(text)
	for suffix, hours := range map[string]time.Duration{"d": 24, "w": 7 * 24} {
		if number, has := strings.CutSuffix(text, suffix); has {
			span, err = time.ParseDuration(number + "h")
			span *= hours
		}
	}
	if err != nil || span <= 0 {
		return errors.New("write a time with its unit, such as 90m, 6h or 2d")
	}
	*d = longDuration(span)
	return nil
}

// memorySize is a flag for bytes. A bare number means megabytes, as in opcache.memory_consumption, unless it is too
// large for that.
type memorySize int64

func (m *memorySize) Type() string   { return "SIZE" }
func (m *memorySize) String() string { return strconv.FormatInt(int64(*m), 10) }

func (m *memorySize) Set(text string) error {
	const megabyte = 1 << 20
	text = strings.ToUpper(strings.TrimSpace(text))
	digits := strings.TrimRight(text, "KMGIB ")
	number, err := strconv.ParseFloat(digits, 64)
	suffix := strings.TrimSuffix(strings.TrimSuffix(strings.TrimSpace(text[len(digits):]), "B"), "I")
	unit := map[string]float64{"": megabyte, "K": 1 << 10, "M": megabyte, "G": 1 << 30}[suffix]
	if suffix == "" && number >= megabyte {
		unit = 1
	}
	bytes := number * unit
	if err != nil || math.IsNaN(bytes) || bytes < megabyte || bytes > 1<<50 {
		return errors.New("write a size of 1M or more, such as 256M or 1G")
	}
	*m = memorySize(bytes)
	return nil
}

// share is a flag for a part of a whole, written as 0.2, 20% or 20.
type share struct {
	value *float64
	most  float64
}

func (s share) Type() string { return "SHARE" }

func (s share) String() string {
	if s.value == nil || *s.value < 0 {
		return ""
	}
	return strconv.FormatFloat(100**s.value, 'g', 10, 64) + "%"
}

func (s share) Set(text string) error {
	digits, percent := strings.CutSuffix(text, "%")
	number, err := strconv.ParseFloat(digits, 64)
	if percent || number > 1 {
		number /= 100
	}
	if err != nil || math.IsNaN(number) || number < 0 || number > s.most {
		return errors.New("write a share such as 0.2 or 20%")
	}
	*s.value = number
	return nil
}
