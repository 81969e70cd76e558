package main

import (
	"math"

	"github.com/apctune/apctune/internal/traffic/estimate/model"
)

// sample is one observation of a regression.
type sample struct {
	terms         []float64
	value, weight float64
}

// relative makes a sample whose error counts as a share of its value.
func relative(terms []float64, value, weight float64) sample {
	return sample{terms, value, weight / (value * value)}
}

// leastSquares solves the normal equations. The ridge pulls a constant towards 0 where the samples say little of it.
func leastSquares(samples []sample, ridge float64) model.Formula {
	n := len(samples[0].terms)
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = make([]float64, n+1)
		rows[i][i] = ridge
	}
	for _, s := range samples {
		for i, row := range rows {
			if weighted := s.weight * s.terms[i]; weighted != 0 {
				for j, term := range s.terms {
					row[j] += weighted * term
				}
				row[n] += weighted * s.value
			}
		}
	}
	// The matrix is positive definite, so elimination needs no pivoting.
	for i, pivot := range rows {
		for j, row := range rows {
			factor := row[i] / pivot[i]
			for k := 0; j != i && k <= n; k++ {
				row[k] -= factor * pivot[k]
			}
		}
	}
	formula := make(model.Formula, n)
	for i, row := range rows {
		formula[i] = row[n] / row[i]
	}
	return formula
}

// logistic fits the logarithm of the odds to samples whose values are shares, by Newton's method.
func logistic(samples []sample) model.Formula {
	const rounds, ridge = 10, 1e-3
	formula := make(model.Formula, len(samples[0].terms))
	linear := make([]sample, len(samples))
	for range rounds {
		for i, s := range samples {
			logOdds := formula.Of(s.terms)
			share := 1 / (1 + math.Exp(-logOdds))
			slope := share * (1 - share)
			linear[i] = sample{s.terms, logOdds + (s.value-share)/slope, s.weight * slope}
		}
		formula = leastSquares(linear, ridge)
	}
	return formula
}
