package directives

import (
	"math"
	"strconv"
	"strings"
	"unicode"
)

// The functions here read a value as a person would, to find where PHP's reading differs.

// diagnose names the flaw in a string that PHP reads as parsed, and what was meant if that is plain.
func (d Directive) diagnose(raw string, parsed int64, php Version) (flaw Flaw, intended string) {
	switch {
	case d.Parser == ParseBool:
		return diagnoseSwitch(raw)
	case d.Parser == ParseJIT:
		if _, valid := jitMode(raw); valid {
			return "", ""
		}
		return Invalid, intendedJIT(bareValue(raw))
	case d.Parser == ParseFloat:
		if _, err := strconv.ParseFloat(strings.TrimSpace(raw), 64); err != nil {
			return NotANumber, ""
		}
		return "", ""
	case d.Unit == "", d.Parser == ParseFrequency && strings.HasSuffix(raw, "%"):
		return "", ""
	}
	meant, plain := d.intendedNumber(bareValue(raw))
	flaw = d.numberFlaw(raw, php)
	if flaw == "" && plain && meant != parsed && d.Unit != Mask {
		flaw = Overflow
	}
	if flaw == Octal && meant == parsed {
		return "", ""
	}
	if flaw != "" && plain {
		intended = d.Spell(meant)
	}
	return flaw, intended
}

// bareValue drops what people take for decoration: a comment, typographic quotes and invisible characters.
func bareValue(raw string) string {
	raw, _, _ = strings.Cut(raw, "#")
	raw, _, _ = strings.Cut(raw, "//")
	return strings.TrimFunc(raw, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.In(r, unicode.Cf, unicode.Pi, unicode.Pf) || strings.ContainsRune("„,;", r)
	})
}

func diagnoseSwitch(raw string) (Flaw, string) {
	if _, err := strconv.ParseInt(strings.TrimSpace(raw), 10, 8); err == nil || isOneOf(raw, "", "on", "yes", "true", "off", "no", "false", "none") {
		return "", ""
	}
	switch word := bareValue(raw); {
	case isOneOf(word, "1", "on", "yes", "true", "y", "enable", "enabled"):
		return NotASwitch, "1"
	case isOneOf(word, "0", "off", "no", "false", "n", "disable", "disabled"):
		return NotASwitch, "0"
	}
	return NotASwitch, ""
}

func intendedJIT(word string) string {
	if isOneOf(word, "disabled") {
		return "disable"
	}
	if _, valid := jitMode(word); valid {
		return word
	}
	return ""
}

func (d Directive) numberFlaw(raw string, php Version) Flaw {
	text := strings.Trim(raw, cSpace)
	_, digits := cutSign(text)
	base := 0
	if d.Parser == ParseDecimal {
		base = 10
	}
	_, rest := leadingInteger(text, base)
	rest = strings.TrimLeft(rest, cSpace)
	multiplies := base == 0 && (suffixFactor(raw) > 1 || php.AtLeast("8.2") && suffixFactor(text) > 1)
	switch {
	case text == "" && d.Default == "0":
		return "" // "off", as some write it for a number whose 0 means just that
	case text == "":
		return Empty
	case countDigits(digits, 10) == 0:
		return NotANumber
	case base == 0 && php.AtLeast("8.2") && len(digits) > 2 && isOneOf(digits[:2], "0o", "0b"):
		return ""
	case base == 0 && digits[0] == '0' && countDigits(digits, 10) > 1 && d.Unit != Mask:
		return Octal
	case strings.ContainsFunc(rest, func(r rune) bool { return !unicode.IsLetter(r) && r != '%' }):
		return NumberCut
	case rest != "" && (len(rest) > 1 || !multiplies):
		return UnitIgnored
	case rest != "" && d.Unit != Bytes && d.Unit != Count:
		return SuffixMultiplies
	case d.Parser == ParseSegment && d.Unit == Bytes:
		if n := quantity(raw, php); 0 < n && n < megabyte {
			return SuffixMissing
		}
	}
	return ""
}

// intendedNumber reads "1.5G", "10,000" or "2h" in the unit of Values.Int.
func (d Directive) intendedNumber(text string) (n int64, plain bool) {
	unit := strings.TrimLeft(text, "0123456789.,_")
	number, err := strconv.ParseFloat(withoutGrouping(text[:len(text)-len(unit)]), 64)
	if err != nil {
		return 0, false
	}
	factor := d.unitFactor(strings.TrimSpace(unit), number)
	number *= factor
	return int64(number), factor > 0 && number == math.Trunc(number) && number < 1<<53
}

// withoutGrouping removes the separators of "10,000" and "1_000_000", but not the decimal comma of "1,5".
func withoutGrouping(number string) string {
	groups := strings.Split(strings.ReplaceAll(number, "_", ","), ",")
	for _, group := range groups[1:] {
		if len(group) != 3 {
			return ""
		}
	}
	if _, fraction, _ := strings.Cut(number, "."); len(fraction) == 3 {
		return "" // ten thousand in much of the world
	}
	return strings.Join(groups, "")
}

// unitFactor gives what a unit multiplies by, or 0 if it makes no sense for the directive.
func (d Directive) unitFactor(unit string, number float64) float64 {
	switch {
	case unit == "" && d.Parser == ParseSegment && (d.Unit == Megabytes || number < megabyte):
		return megabyte
	case unit == "", d.Unit == Percent && unit == "%":
		return 1
	case d.Unit == Bytes, d.Parser == ParseSegment:
		size := sizeFactor(unit)
		if d.Parser != ParseSegment || size*number >= megabyte {
			return size
		}
	case d.Unit == Megabytes:
		return sizeFactor(unit) / megabyte
	case d.Unit == Seconds:
		return timeFactor(unit)
	case d.Unit == Count && d.Parser == ParseDecimal && isOneOf(unit, "k"):
		return 1000
	}
	return 0
}

func sizeFactor(unit string) float64 {
	for power, letter := range []string{"", "k", "m", "g", "t"} {
		if isOneOf(unit, letter, letter+"b", letter+"i", letter+"ib") {
			return math.Pow(1024, float64(power))
		}
	}
	return 0
}

func timeFactor(unit string) float64 {
	switch {
	case isOneOf(unit, "s", "sec", "secs", "second", "seconds"):
		return 1
	case unit == "m", isOneOf(unit, "min", "mins", "minute", "minutes"):
		return 60
	case isOneOf(unit, "h", "hour", "hours"):
		return 3600
	case isOneOf(unit, "d", "day", "days"):
		return 86400
	}
	return 0
}
