// Package model holds all of the estimator's fitted constants: what a script takes in OPcache, and what share of the
// scripts of some kind loads. The program in ../fit makes them from the measurements in fixtures/apps.
package model

import "math"

// Counts are the quantities that the size of one script, or of many, follows.
type Counts struct {
	Files       int64
	SourceBytes int64
	Tokens      int64
	Pairs       int64 // of a key and a value
	Functions   int64
	DocBytes    int64
	StringBytes int64 // of the names and literals that no likelier script has

	// The classes that have ancestors, the methods that linking copies into them, and those that it only lists.
	LinkedClasses, LinkedMethods, InheritedMethods int64
}

// The terms of each formula. Its constants are in the same order.

// CachedTerms are those of a script's own size. A pair makes it smaller, and in valid PHP takes three tokens or more.
func (c Counts) CachedTerms() []float64 {
	return floats(c.Files, c.Tokens, min(c.Pairs, c.Tokens/3), c.Functions, c.DocBytes)
}

// InternedTerms are those of the strings that it adds.
func (c Counts) InternedTerms() []float64 { return floats(c.Files, c.StringBytes) }

// LinkTerms are those of its linked classes.
func (c Counts) LinkTerms() []float64 {
	return floats(c.LinkedMethods+c.LinkedClasses, c.InheritedMethods)
}

// SourceTerms are those of its size and its strings when only the length of the source is known.
func (c Counts) SourceTerms() []float64 { return floats(c.Files, c.SourceBytes) }

// FileTerms are those of its linked classes then, which do not follow that length.
func (c Counts) FileTerms() []float64 { return floats(c.Files) }

func floats(values ...int64) []float64 {
	result := make([]float64, len(values))
	for i, value := range values {
		result[i] = float64(value)
	}
	return result
}

// Formula is a constant for each term.
type Formula []float64

// Of sums the terms, each times its constant.
func (f Formula) Of(terms []float64) (sum float64) {
	for i, term := range terms {
		sum += f[i] * term
	}
	return sum
}

// Constants are one fit.
type Constants struct {
	Cached, Interned, Link                         Formula // bytes
	CachedBySource, InternedBySource, LinkBySource Formula
	Loading                                        Formula // the logarithm of the odds that a script loads
}

// Sizes is what scripts take in OPcache.
type Sizes struct{ Cached, Interned, Link float64 }

// Code is the compiled code: the scripts with their linked classes.
func (s Sizes) Code() float64 { return s.Cached + s.Link }

// Sizes estimates scripts from their counts. With no tokens counted, it goes by the length of the source.
func (k *Constants) Sizes(c Counts) Sizes {
	if c.Tokens == 0 {
		terms := c.SourceTerms()
		return Sizes{k.CachedBySource.Of(terms), k.InternedBySource.Of(terms), k.LinkBySource.Of(c.FileTerms())}
	}
	return Sizes{k.Cached.Of(c.CachedTerms()), k.Interned.Of(c.InternedTerms()), k.Link.Of(c.LinkTerms())}
}

// margin allows for the scripts that the estimator cannot find, and makes it err high, which is the safer side.
const margin = 1.05

// Share is the part of the code with these traits that loads under a log with so many kinds of URL.
func (k *Constants) Share(t Traits, kinds int) float64 {
	if t.Role == Expected {
		return chanceOf(t.Chance)
	}
	return margin / (1 + math.Exp(-k.Loading.Of(t.Terms(kinds))))
}

// How far the code that really loads may be from its estimate. They are chosen, not fitted, and hold every measurement.
const (
	LowFactor  = 0.47
	HighFactor = 1.8
)
