package main

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/internal/twin"
)

// ranking is a fit of the hidden nodes' values to evidence that one node costs less than another.
// It uses softer signs than the sieve does, and so is never sure.
type ranking struct {
	// odds holds, by level and value, log-odds for the winning path.
	odds [][]float64
	// costs holds each node's expected known cost.
	costs []float64
	// misfit is, by level, how far the known costs are from explaining the matches.
	misfit []average
}

// rank climbs the likelihood of the matches, with a belief about each node's value (mean field).
func (v *view) rank(tree twin.Tree, matches []twin.Match) ranking {
	const steps, rate = 4, 0.5
	nodes, d := tree.Nodes, v.d
	r := ranking{costs: make([]float64, len(nodes))}
	odds, beliefs, slopes := make([]float64, len(nodes)*d), make([]float64, len(nodes)*d), make([]float64, len(nodes)*d)
	adds, pulls := make([]float64, len(nodes)), make([]float64, len(nodes))
	of := func(xs []float64, node int) []float64 { return xs[node*d:][:d] }
	// neighbours visits the hidden ancestors that share a known table with the siblings from first.
	neighbours := func(first int, visit func(ancestor int, table []float64)) {
		for at := nodes[first].Parent; at != 0; at = nodes[at].Parent {
			if table := v.pair[nodes[at].Level][nodes[first].Level]; table != nil && nodes[at].Value == unknown {
				visit(at, table)
			}
		}
	}
	byValue := make([]float64, d)
	for range steps {
		for first := 1; first < len(nodes); first += d {
			add := adds[first:][:d]
			v.step(nodes, nodes[first].Parent, add)
			neighbours(first, func(ancestor int, table []float64) {
				for value, chance := range of(beliefs, ancestor) {
					addScaled(add, chance, table[value*d:])
				}
			})
			if nodes[first].Value == unknown {
				balance(beliefs[first*d:][:d*d], odds[first*d:][:d*d], d)
			}
			for at := first; at < first+d; at++ {
				if r.costs[at] = r.costs[nodes[at].Parent]; nodes[at].Value == unknown {
					r.costs[at] += dot(add, of(beliefs, at))
				} else {
					r.costs[at] += add[nodes[at].Value]
				}
			}
		}
		// A node's pull is the gain in log-likelihood if it, and all below it, cost one less.
		clear(pulls)
		clear(slopes)
		r.misfit = make([]average, v.n)
		for _, m := range matches {
			miss := indicator(m.Won) - sigmoid((r.costs[m.Holder]-r.costs[m.Challenger])/temperature)
			pulls[m.Challenger] += miss / temperature
			pulls[m.Holder] -= miss / temperature
			r.misfit[nodes[m.Holder].Level].add(miss * miss)
		}
		for first := len(nodes) - d; first > 0; first -= d {
			for at := first; at < first+d; at++ {
				if pulls[nodes[at].Parent] += pulls[at]; nodes[at].Value != unknown {
					byValue[nodes[at].Value] = pulls[at]
					continue
				}
				slope := of(slopes, at)
				addScaled(slope, -pulls[at], adds[first:])
				mean := sum(slope) / float64(d)
				for value, old := range of(odds, at) {
					odds[at*d+value] += rate * max(-2, min(2, slope[value]-mean-old/2))
				}
			}
			neighbours(first, func(ancestor int, table []float64) {
				for value := range d {
					slopes[ancestor*d+value] -= dot(byValue, table[value*d:])
				}
			})
		}
	}
	for _, at := range path(tree) {
		r.odds = append(r.odds, slices.Clone(of(odds, at)))
	}
	return r
}

// balance turns siblings' log-odds into beliefs that lean towards a different value for each.
func balance(beliefs, odds []float64, d int) {
	for i, x := range odds {
		// (1 + x/16)^16 stands in for e^x, at a fraction of the time.
		y := 1 + x/16
		y *= y
		y *= y
		y *= y
		beliefs[i] = y * y
	}
	for value := range d {
		total := 0.0
		for k := range d {
			total += beliefs[k*d+value]
		}
		for k := range d {
			beliefs[k*d+value] /= total
		}
	}
	for k := range d {
		scale(beliefs[k*d:][:d], 1/sum(beliefs[k*d:][:d]))
	}
}
