package main

import (
	"fmt"
	"math"
	"slices"
)

// sample is one run: the clues, and the answers in the same order.
type sample struct {
	clues
	answers
}

type answers struct {
	linked []bool
	final  []int
	// above marks the hidden levels that share a table with a member later in the order.
	above   []bool
	optimum float64
}

func (v *view) answers(t truth) answers {
	a := answers{optimum: t.cost}
	for i, j := range v.pairs {
		a.linked = append(a.linked, t.edges[i][j])
	}
	for _, l := range v.hidden {
		a.final, a.above = append(a.final, t.values[l]), append(a.above, v.links(l, l, v.n) > 0)
	}
	return a
}

// guess has the log-odds of each edge, each hidden level's value, and the optimum's cost.
type guess struct {
	edges  []float64
	values []int
	cost   float64
}

// trivial ignores the clues: it gives the commoner answer for edges, the first value and the median cost.
func trivial(training []sample) func(clues) guess {
	var density average
	var costs []float64
	for _, s := range training {
		for _, linked := range s.linked {
			density.add(indicator(linked))
		}
		costs = append(costs, s.optimum)
	}
	slices.Sort(costs)
	return func(c clues) guess {
		return guess{slices.Repeat([]float64{density.mean() - 0.5}, len(c.edges)), make([]int, len(c.values)), costs[len(costs)/2]}
	}
}

// learn trains a network for each question. The one for the cost also gets the guessed number of edges.
func learn(training []sample) func(clues) guess {
	const costUnit = 100
	var edges, values, costs []example
	for _, s := range training {
		for i, linked := range s.linked {
			edges = append(edges, example{s.edges[i : i+1], indicator(linked)})
		}
		for i, value := range s.final {
			values = append(values, example{s.values[i], float64(value)})
		}
	}
	edgeModel, valueModel := train(edges, logistic, 10), train(values, choice, 3)
	costRow := func(c clues) []float64 {
		count := 0.0
		for _, row := range c.edges {
			count += sigmoid(edgeModel.score(row))
		}
		return append(slices.Clone(c.cost), count)
	}
	for _, s := range training {
		costs = append(costs, example{[][]float64{costRow(s.clues)}, s.optimum / costUnit})
	}
	costModel := train(costs, absolute, 30)
	return func(c clues) guess {
		g := guess{cost: max(0, math.Round(costUnit*costModel.score(costRow(c))))}
		for _, row := range c.edges {
			g.edges = append(g.edges, edgeModel.score(row))
		}
		for _, rows := range c.values {
			var scores []float64
			for _, row := range rows {
				scores = append(scores, valueModel.score(row))
			}
			g.values = append(g.values, slices.Index(scores, slices.Max(scores)))
		}
		return g
	}
}

// figures are a guesser's results: the edges' accuracy and AUC, the accuracy for all values and
// for earlier neighbours' values, and the cost's mean absolute error over the mean cost.
type figures [5]float64

func grade(guesses []guess, tests []sample) figures {
	var edges, values, neighbours, miss, cost average
	var present, absent []float64
	for i, s := range tests {
		g := guesses[i]
		for e, linked := range s.linked {
			if edges.add(indicator(linked == (g.edges[e] > 0))); linked {
				present = append(present, g.edges[e])
			} else {
				absent = append(absent, g.edges[e])
			}
		}
		for l, value := range s.final {
			if values.add(indicator(value == g.values[l])); s.above[l] {
				neighbours.add(indicator(value == g.values[l]))
			}
		}
		miss.add(math.Abs(g.cost - s.optimum))
		cost.add(s.optimum)
	}
	return figures{edges.mean(), auc(present, absent), values.mean(), neighbours.mean(), miss.total / cost.total}
}

// auc is the chance that an edge scores above a pair with none. A tie counts a half.
func auc(present, absent []float64) float64 {
	slices.Sort(absent)
	var wins average
	for _, score := range present {
		lower, _ := slices.BinarySearch(absent, score)
		notHigher, _ := slices.BinarySearch(absent, math.Nextafter(score, math.Inf(1)))
		wins.add(float64(lower+notHigher) / float64(2*len(absent)))
	}
	return wins.mean()
}

// evaluate returns the figures, and their standard errors by a jackknife over blocks of problems.
func evaluate(guesser func(clues) guess, tests []sample) (value, standardError figures) {
	const blocks = 50
	var guesses []guess
	for _, s := range tests {
		guesses = append(guesses, guesser(s.clues))
	}
	value = grade(guesses, tests)
	for b := range blocks {
		from, to := b*len(tests)/blocks, (b+1)*len(tests)/blocks
		for i, x := range grade(slices.Concat(guesses[:from], guesses[to:]), slices.Concat(tests[:from], tests[to:])) {
			standardError[i] += (x - value[i]) * (x - value[i]) * (blocks - 1) / blocks
		}
	}
	for i, variance := range standardError {
		standardError[i] = math.Sqrt(variance)
	}
	return value, standardError
}

// cells formats figures for a Markdown table.
func cells(value, standardError figures) (text string) {
	for i, x := range value {
		switch {
		case math.IsNaN(x + standardError[i]): // too few problems with a cost above 0
			text += " n/a |"
		case i == 1:
			text += fmt.Sprintf(" %.3f ± %.3f |", x, standardError[i])
		default:
			text += fmt.Sprintf(" %.1f ± %.1f |", 100*x, 100*standardError[i])
		}
	}
	return text
}
