package directives

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Flaw is what is wrong with the way a value is written.
type Flaw string

// The flaws that Read finds. A sound value has none.
const (
	UnitIgnored      Flaw = "unit-ignored"      // 1G where a plain number is read; 128MB; 2h
	SuffixMultiplies Flaw = "suffix-multiplies" // 32M as a number of MB; 5m as seconds
	SuffixMissing    Flaw = "suffix-missing"    // apc.shm_size=64 or 512K, both taken as MB
	NumberCut        Flaw = "number-cut"        // 1.5G; 10,000; 64*1024; 256 # text
	Octal            Flaw = "octal"             // 064M
	Overflow         Flaw = "overflow"
	NotANumber       Flaw = "not-a-number"
	NotASwitch       Flaw = "not-a-switch" // enabled; 1 # text
	Empty            Flaw = "empty"        // where a number is needed
	OutOfRange       Flaw = "out-of-range"
	Invalid          Flaw = "invalid"     // no mode of opcache.jit
	NoFallback       Flaw = "no-fallback" // ${NAME:-default} before PHP 8.3
)

// Reading is what PHP makes of one stored string.
type Reading struct {
	Raw  string // the string that was read
	Text string // the string in force: Raw, unless it was rejected or clamped
	Int  int64  // the number in force; see Values.Int

	Rejected bool // PHP refuses the string. The default stays or, after start-up, the earlier value
	Clamped  bool // PHP uses the nearest limit

	Flaw Flaw
	// Why says what PHP does with a flawed string: `"1G" is read as 1 MB and rejected, so the value stays at 128 MB`.
	Why string
	// Intended is the sound way to write what the string plainly means, or "" if that is not certain.
	Intended string
	// Harmless is set if, despite the flaw, the value in force is the intended one.
	Harmless bool
}

// Read takes a stored string through the directive's parser and limits.
func (d Directive) Read(raw string, target Target) Reading {
	php := target.Completed().PHP
	r, parsed := d.evaluate(raw, php)
	if raw == d.Default {
		return r
	}
	r.Flaw, r.Intended = d.diagnose(raw, parsed, php)
	switch {
	case r.Flaw != "":
	case r.Rejected && d.Parser == ParseJIT:
		r.Flaw = Invalid
	case r.Rejected && raw == "":
		r.Flaw = Empty
	case r.Rejected || r.Clamped:
		r.Flaw = OutOfRange
	default:
		return r
	}
	if r.Intended != "" {
		meant, _ := d.evaluate(r.Intended, php)
		if meant.Rejected || meant.Clamped {
			r.Intended = ""
		}
		r.Harmless = r.Intended != "" && meant.Int == r.Int
	}
	r.Why = d.explain(r, parsed)
	return r
}

// evaluate gives the value in force, and the number as it was before any limit applied.
func (d Directive) evaluate(raw string, php Version) (r Reading, parsed int64) {
	parsed, accepted := d.parse(raw, php)
	r = Reading{Raw: raw, Text: raw, Int: parsed}
	inRange := d.Min <= parsed && parsed <= d.Max
	switch {
	case accepted && inRange:
	case accepted && d.Clamps:
		r.Clamped, r.Int = true, min(max(parsed, d.Min), d.Max)
		r.Text = strconv.FormatInt(r.Int, 10)
	default:
		r.Rejected, r.Text = true, d.Default
		r.Int, _ = d.parse(d.Default, php)
	}
	return r, parsed
}

func (d Directive) parse(raw string, php Version) (n int64, accepted bool) {
	switch d.Parser {
	case ParseBool:
		if boolean(raw, php) {
			n = 1
		}
	case ParseDecimal:
		n = atoi(raw)
	case ParseQuantity:
		n = quantity(raw, php)
	case ParseQuantity32:
		n = int64(int32(quantity(raw, php)))
	case ParseSegment:
		n = quantity(raw, php)
		if d.Unit == Megabytes || n < megabyte {
			n *= megabyte
		}
		return n, n > 0
	case ParseFrequency:
		n = int64(int32(quantity(raw, php)))
		return n, n >= 0 && (n <= 100 || !strings.HasSuffix(raw, "%"))
	case ParseJIT:
		return jitMode(raw)
	case ParseNonEmpty:
		return 0, raw != ""
	}
	return n, true
}

func (d Directive) explain(r Reading, parsed int64) string {
	subject := strconv.Quote(r.Raw)
	if r.Raw == "" {
		subject = "an empty value"
	}
	taken, inForce := d.Describe(Reading{Text: r.Raw, Int: parsed}), d.Describe(r)
	switch {
	case r.Flaw == OutOfRange && r.Clamped:
		return fmt.Sprintf("%s is outside the limits (%s), so %s is used", subject, d.Limits(), inForce)
	case r.Flaw == OutOfRange && d.Limits() != "":
		return fmt.Sprintf("%s is outside the limits (%s) and rejected, so the value stays at %s", subject, d.Limits(), inForce)
	case r.Clamped:
		return fmt.Sprintf("%s is read as %s, outside the limits (%s), so %s is used", subject, taken, d.Limits(), inForce)
	case r.Rejected && (d.Unit == "" || r.Flaw == OutOfRange):
		return fmt.Sprintf("%s is rejected, so the value stays at %s", subject, inForce)
	case r.Rejected:
		return fmt.Sprintf("%s is read as %s and rejected, so the value stays at %s", subject, taken, inForce)
	}
	return fmt.Sprintf("%s is read as %s", subject, taken)
}

// Limits gives the accepted numbers in words, or "" if there are no limits.
func (d Directive) Limits() string {
	switch {
	case d.Min == math.MinInt64:
		return ""
	case d.Min == d.Max:
		return fmt.Sprintf("only %d", d.Min)
	case d.Max == math.MaxInt64:
		return fmt.Sprintf("at least %d", d.Min)
	}
	return fmt.Sprintf("%d to %d", d.Min, d.Max)
}

// Describe gives the value in force in words: "128 MB", "on", "60 seconds".
func (d Directive) Describe(r Reading) string {
	switch {
	case d.Parser == ParseBool && r.Int != 0:
		return "on"
	case d.Parser == ParseBool, d.Parser == ParseJIT && r.Text == "":
		return "off"
	case d.Parser == ParseFrequency && strings.HasSuffix(r.Text, "%"), d.Unit == Percent:
		return fmt.Sprintf("%d%%", r.Int)
	case d.Parser == ParseSegment, d.Unit == Bytes:
		if n, suffix := largestUnit(r.Int); suffix != "" {
			return fmt.Sprintf("%d %sB", n, suffix)
		}
		return counted(r.Int, "byte")
	case d.Unit == Megabytes:
		return fmt.Sprintf("%d MB", r.Int)
	case d.Unit == Seconds:
		return counted(r.Int, "second")
	case d.Unit == Mask:
		return fmt.Sprintf("0x%X", uint64(r.Int))
	case d.Unit != "":
		return strconv.FormatInt(r.Int, 10)
	}
	return r.Text
}

// Spell writes a number, in the unit of Values.Int, as a sound ini string for this directive.
func (d Directive) Spell(n int64) string {
	suffix := ""
	switch {
	case d.Parser == ParseSegment && d.Unit == Megabytes:
		n /= megabyte
	case d.Unit == Bytes:
		n, suffix = largestUnit(n)
	}
	return strconv.FormatInt(n, 10) + suffix
}

func counted(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// largestUnit divides a size by the largest of K, M and G that leaves no remainder.
func largestUnit(size int64) (n int64, suffix string) {
	for _, larger := range []string{"K", "M", "G"} {
		if size == 0 || size%1024 != 0 {
			break
		}
		size, suffix = size/1024, larger
	}
	return size, suffix
}
