package main

import (
	"math"
	"slices"
)

func grid[T bool | int | float64 | []float64](rows, columns int) [][]T {
	return slices.AppendSeq(make([][]T, 0, rows), slices.Chunk(make([]T, rows*columns), columns))
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func oneHot(at, size int) []float64 {
	x := make([]float64, size)
	x[at] = 1
	return x
}

func sum(xs []float64) (total float64) {
	for _, x := range xs {
		total += x
	}
	return total
}

// dot and addScaled use as much of the second slice as the first is long.
func dot(xs, ys []float64) (total float64) {
	ys = ys[:len(xs)]
	for i, x := range xs {
		total += x * ys[i]
	}
	return total
}

func addScaled(to []float64, factor float64, xs []float64) {
	for i, x := range xs[:len(to)] {
		to[i] += factor * x
	}
}

func scale(xs []float64, factor float64) {
	for i := range xs {
		xs[i] *= factor
	}
}

func sigmoid(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// softmax turns log-odds into chances, in place.
func softmax(xs []float64) {
	top := slices.Max(xs)
	for i, x := range xs {
		xs[i] = math.Exp(x - top)
	}
	scale(xs, 1/sum(xs))
}

// average is a running mean, which is 0 while it is empty.
type average struct{ total, count float64 }

func (a *average) add(x float64) { a.total, a.count = a.total+x, a.count+1 }
func (a average) mean() float64  { return a.total / max(1, a.count) }
func (a average) size() float64  { return math.Log1p(a.count) }
