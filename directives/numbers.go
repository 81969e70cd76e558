package directives

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// The functions here turn strings into numbers as PHP does, mistakes included.

const (
	megabyte = 1 << 20
	cSpace   = " \t\n\r\v\f"
)

// leadingInteger is C's strtol. Base 0 means hexadecimal after 0x and octal after 0.
func leadingInteger(text string, base int) (n int64, rest string) {
	sign, digits := cutSign(strings.TrimLeft(text, cSpace))
	if base == 0 {
		base = 10
		switch {
		case len(digits) > 2 && strings.EqualFold(digits[:2], "0x") && digitValue(digits[2]) < 16:
			base, digits = 16, digits[2:]
		case strings.HasPrefix(digits, "0"):
			base = 8
		}
	}
	end := countDigits(digits, base)
	if end == 0 {
		return 0, text
	}
	n, _ = strconv.ParseInt(sign+digits[:end], base, 64) // saturates, as strtol does
	return n, digits[end:]
}

func cutSign(text string) (sign, rest string) {
	if text != "" && (text[0] == '-' || text[0] == '+') {
		return text[:1], text[1:]
	}
	return "", text
}

func countDigits(text string, base int) int {
	n := 0
	for n < len(text) && digitValue(text[n]) < base {
		n++
	}
	return n
}

func digitValue(c byte) int {
	switch {
	case '0' <= c && c <= '9':
		return int(c - '0')
	case 'a' <= c|0x20 && c|0x20 <= 'f':
		return int(c|0x20-'a') + 10
	}
	return math.MaxInt
}

// atoi is C's: a leading decimal integer, cut to 32 bits.
func atoi(text string) int64 {
	n, _ := leadingInteger(text, 10)
	return int64(int32(n))
}

// suffixFactor looks only at the last byte, whatever comes between it and the digits.
func suffixFactor(text string) int64 {
	if text == "" {
		return 1
	}
	switch text[len(text)-1] {
	case 'k', 'K':
		return 1 << 10
	case 'm', 'M':
		return 1 << 20
	case 'g', 'G':
		return 1 << 30
	}
	return 1
}

func quantity(text string, php Version) int64 {
	if php.AtLeast("8.2") {
		return quantitySince82(strings.Trim(text, cSpace), php)
	}
	n, _ := leadingInteger(text, 0)
	n *= suffixFactor(text)
	if !php.AtLeast("5.3") {
		return int64(int32(n))
	}
	return n
}

func quantitySince82(text string, php Version) int64 {
	sign, digits := cutSign(text)
	base := 10
	if len(digits) > 1 && digits[0] == '0' {
		base = 8
		switch digits[1] {
		case 'x', 'X':
			base, digits = 16, digits[2:]
			if isOneOf(digits[:min(len(digits), 2)], "0b") && !php.AtLeast("8.4") {
				return 0 // taken for a second prefix
			}
		case 'o', 'O':
			digits = digits[2:]
		case 'b', 'B':
			base, digits = 2, digits[2:]
		}
	}
	size, err := strconv.ParseUint(digits[:countDigits(digits, base)], base, 64)
	if sign == "-" && size <= 1<<63 && !errors.Is(err, strconv.ErrRange) {
		size = -size
	}
	return int64(size) * suffixFactor(text)
}

func isOneOf(text string, words ...string) bool {
	for _, word := range words {
		if len(text) == len(word) && strings.EqualFold(text, word) {
			return true
		}
	}
	return false
}

func boolean(text string, php Version) bool {
	if isOneOf(text, "on", "yes", "true") {
		return true
	}
	if php.AtLeast("7.3") {
		return atoi(text) != 0
	}
	return uint8(atoi(text)) != 0
}

// jitMode gives the digits CRTO that a value of opcache.jit stands for, or 0 for off.
func jitMode(text string) (mode int64, valid bool) {
	switch {
	case isOneOf(text, "", "0", "off", "no", "false", "disable"):
		return 0, true
	case isOneOf(text, "1", "on", "yes", "true", "tracing"):
		return 1254, true
	case isOneOf(text, "function"):
		return 1205, true
	}
	mode, rest := leadingInteger(text, 10)
	cpu, registers, trigger, level := mode/1000, mode/100%10, mode/10%10, mode%10
	return mode, rest == "" && (mode == 0 || cpu <= 1 && registers <= 2 && trigger <= 5 && trigger != 4 && 1 <= level && level <= 5)
}
