package main

import (
	"math"
	"math/bits"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/internal/twin"
)

const (
	// temperature is the known cost that makes an assignment, or a survivor, e times less likely.
	temperature = 25
	// negligible keeps a product of likelihoods from rounding to zero.
	negligible = 1e-30
)

// posterior is a belief about the final assignment.
type posterior struct {
	chances [][]float64 // by level and value
	// cost is the expected sum of the known tables.
	cost float64
}

// believe weighs every assignment of the other parties' values. An optimum is likely to be cheap
// in the known tables, and no member can improve it alone. evidence is a further factor.
func (v *view) believe(evidence func(values []int) float64) posterior {
	p, total := posterior{chances: grid[float64](v.n, v.d)}, 0.0
	for values := range v.assignments {
		weight := v.stable(values)
		if weight == 0 {
			continue
		}
		cost := 0.0
		for k := range v.n {
			for i := range k {
				cost += v.cost(i, values[i], k, values[k])
			}
		}
		weight *= math.Exp(-cost/temperature) * evidence(values)
		total, p.cost = total+weight, p.cost+weight*cost
		for level, value := range values {
			p.chances[level][value] += weight
		}
	}
	for _, chances := range p.chances {
		scale(chances, 1/total)
	}
	p.cost /= total
	return p
}

// stable is the chance that each member, given all other values, would pick its own as the cheapest.
func (v *view) stable(values []int) float64 {
	chance := 1.0
	costs := make([]float64, 0, 8)
	for m, member := range v.member {
		if !member {
			continue
		}
		costs = append(costs[:0], make([]float64, v.d)...)
		for l, other := range values {
			for value := 0; value < v.d && v.tables[min(l, m)][max(l, m)] != nil; value++ {
				costs[value] += v.cost(m, value, l, other)
			}
		}
		ties := 0.0
		for _, cost := range costs {
			if cost < costs[values[m]] {
				return 0
			}
			ties += indicator(cost == costs[values[m]])
		}
		chance /= ties
	}
	return chance
}

// sieve finds the likelihood of the tree's bits for each choice of values on the winning path.
//
// A member knows every table that ends at its level. Among its nodes under one parent, the
// survivors are the cheap ones, and that rules out values of its neighbours above. Siblings have
// different values, so what is learnt of one node tells on the rest. The sieve sums over the
// values of all other hidden nodes, from the leaves up.
type sieve struct {
	*view
	path []int
	// scopes lists, by level, the hidden levels above that have a member for a neighbour here or
	// below. A context numbers their values.
	scopes [][]int
	// By level, and then by context·d + value: the next level's context, what the hidden
	// neighbours add to the cost, and the likelihood of all that branches off the winning path.
	next           [][]int
	extra, factors [][]float64
	// Scratch space: by level and child, the likelihood of its subtree in each context.
	below                   [][][]float64
	known, costs, ways, row []float64
}

func (v *view) sift() *sieve {
	s := &sieve{
		view: v, path: path(v.Tree), scopes: make([][]int, v.n+1),
		known: make([]float64, v.d), costs: make([]float64, v.d), row: make([]float64, v.d), ways: make([]float64, 1<<v.d),
	}
	for level := range v.n {
		for _, h := range v.hidden {
			if h < level && v.links(h, level, v.n) > 0 {
				s.scopes[level] = append(s.scopes[level], h)
			}
		}
	}
	contexts := func(level int) int { return int(math.Pow(float64(v.d), float64(len(s.scopes[level])))) }
	values := make([]int, v.n)
	for level := range v.n {
		size := contexts(level) * v.d
		next, extra := make([]int, size), make([]float64, size)
		for at := range size {
			values[level] = at % v.d
			rest := at / v.d
			for _, h := range slices.Backward(s.scopes[level]) {
				values[h], rest = rest%v.d, rest/v.d
				if table := v.pair[h][level]; table != nil {
					extra[at] += table[values[h]*v.d+values[level]]
				}
			}
			next[at] = s.context(level+1, values)
		}
		s.next, s.extra, s.factors = append(s.next, next), append(s.extra, extra), append(s.factors, make([]float64, size))
		s.below = append(s.below, grid[float64](v.d, contexts(level+1)))
	}
	s.subtree(0, []float64{1})
	return s
}

func (s *sieve) context(level int, values []int) (context int) {
	for _, h := range s.scopes[level] {
		context = context*s.d + values[h]
	}
	return context
}

func (s *sieve) likelihood(values []int) float64 {
	product := 1.0
	for level, factors := range s.factors {
		product *= factors[s.context(level, values)*s.d+values[level]]
	}
	return product
}

// subtree fills out with the likelihood, by context, of the bits below a node. On the winning
// path, the likelihood goes to factors instead.
func (s *sieve) subtree(parent int, out []float64) {
	first, level := s.Tree.Nodes[parent].Children, s.Tree.Nodes[parent].Level+1
	winning := first != 0 && s.Tree.Nodes[s.path[level]].Parent == parent
	for c := range out {
		out[c] = 1
	}
	if first == 0 || !winning && len(s.scopes[level]) == 0 {
		return
	}
	children, below, last := s.Tree.Nodes[first:][:s.d], s.below[level], 0
	for k := range children {
		s.subtree(first+k, below[k])
	}
	if winning {
		last = s.path[level] - first
	}
	s.step(s.Tree.Nodes, parent, s.known)
	permuted := !s.member[level] && (winning || slices.Contains(s.scopes[level+1], level))
	for value := 0; permuted && value < s.d; value++ {
		s.costs[value] = math.Exp(-s.known[value] / temperature)
	}
	for c := range out {
		next := s.next[level][c*s.d:][:s.d]
		if permuted {
			s.permutations(children, below, next, last)
		} else {
			product := 1.0
			for k := range children {
				product *= below[k][next[0]]
			}
			if s.member[level] {
				product *= s.separated(children, s.extra[level][c*s.d:])
			}
			for value := range s.row {
				s.row[value] = product
			}
		}
		if winning {
			copy(s.factors[level][c*s.d:], s.row)
		} else {
			out[c] = sum(s.row)
		}
	}
	if winning {
		out = s.factors[level]
	}
	top := slices.Max(out)
	for c := range out {
		out[c] = max(out[c]/top, negligible)
	}
}

// separated is the chance that a bound which splits a member's siblings splits them as it did.
func (s *sieve) separated(children []twin.Node, extra []float64) float64 {
	chance, done := 1.0, twin.Never
	for _, pruned := range children {
		if pruned.NotBelow == twin.Never || pruned.NotBelow == done {
			continue
		}
		done = pruned.NotBelow
		passed, failed, low, high := -1.0, math.Inf(1), math.Inf(1), 0.0
		for i := range children {
			n := &children[i]
			cost := s.known[n.Value] + extra[n.Value]
			low, high = min(low, cost), max(high, cost)
			if n.Below >= done {
				passed = max(passed, cost)
			} else if n.NotBelow <= done {
				failed = min(failed, cost)
			}
		}
		if failed <= passed {
			return 0
		}
		if passed >= 0 {
			chance *= (failed - passed) / (high - low)
		}
	}
	return chance
}

// permutations sums over the ways to give hidden siblings their values. It fills row by the
// value of the child last. costs holds each value's odds of surviving.
func (s *sieve) permutations(children []twin.Node, below [][]float64, next []int, last int) {
	clear(s.ways)
	s.ways[0] = 1
	all := len(s.ways) - 1
	clear(s.row)
	for used, ways := range s.ways[:all] {
		k := (last + 1 + bits.OnesCount(uint(used))) % s.d
		for free := all &^ used; free != 0; free &= free - 1 {
			value := bits.TrailingZeros(uint(free))
			weight := ways * below[k][next[value]]
			if children[k].Below >= 0 {
				weight *= s.costs[value]
			}
			if s.ways[used|1<<value] += weight; k == last {
				s.row[value] = weight
			}
		}
	}
}
