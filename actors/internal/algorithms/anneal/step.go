package anneal

import (
	"maps"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/bucket"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// step makes a move. noise gives a variable's planes, each with a lane for each value.
func (a *annealer) step(e *secret.Engine, m move, noise func(variable int) secret.Bits) {
	e.Scratch(func(e *secret.Engine) {
		variables, places := make([]int, len(m)), make(map[int]int, len(m))
		for at, n := range m {
			variables[at], places[n.variable] = n.variable, at
		}
		if a.look != nil {
			a.look(e, variables, false)
		}

		// 1. Each table with one moving variable gives it a row of costs. Those are added to its noise.
		moves := func(v int) bool { _, found := places[v]; return found }
		fields, joining := make([]field, len(m)), make([][]*side, len(m))
		lookups := a.lookups[:0]
		for at, n := range m {
			fields[at] = a.newField(e, n.variable, noise(n.variable))
			for _, s := range a.sides[n.variable] {
				if !n.inTree || !slices.ContainsFunc(s.others, moves) {
					lookups = append(lookups, lookup{s.hots, s.rows, fields[at].addTerm(a.softWidth())})
				} else if n.parent >= 0 && slices.Contains(s.others, m[n.parent].variable) {
					joining[at] = append(joining[at], s)
				}
			}
		}
		a.lookups = lookups
		a.lookUp(e, lookups)
		a.compress(e, fields)

		// 2. Variables that move alone take their cheapest value, in batches of one size. Trees are solved whole.
		batches, keys := map[[2]int][]int{}, make([]number.Number, len(m))
		for at, n := range m {
			kind := [2]int{a.sizes[n.variable], 0}
			if n.inTree {
				kind[1] = 1
			}
			batches[kind] = append(batches[kind], at)
		}
		kinds := slices.SortedFunc(maps.Keys(batches), func(x, y [2]int) int { return slices.Compare(x[:], y[:]) })
		e.Parallel(len(kinds), func(e *secret.Engine, i int) {
			batch, size := batches[kinds[i]], kinds[i][0]
			key := a.finish(e, fields, batch, m[batch[0]].inTree)
			if m[batch[0]].inTree {
				for row, at := range batch {
					keys[at] = key.Row(row, size)
				}
				return
			}
			chosen := cheapest(e, key, size)
			for _, at := range batch {
				a.values[m[at].variable].Set(chosen.Cut(size))
			}
		})
		a.solveTrees(e, m, keys, fields, joining)
	})
}

// cheapest takes a row for each value, and returns a one-hot of the least row for each lane.
func cheapest(e *secret.Engine, key number.Number, size int) secret.Bits {
	lanes := key.Len() / size
	position := positions(e, size).Map(func(plane secret.Bits) secret.Bits { return e.Repeat(plane, lanes) })
	winner := number.Min(e, slices.Concat(position.Clone(e), key), lanes, len(position))[:len(position)]
	hot := number.Equal(e, position, winner.Map(func(plane secret.Bits) secret.Bits { return e.Tile(plane, size) }))
	return e.Spread(hot, e.Layout(secret.Stride{Size: lanes, Step: 1}, secret.Stride{Size: size, Step: lanes}))
}

func positions(e *secret.Engine, size int) number.Number {
	all := make([]uint64, size)
	for i := range all {
		all[i] = uint64(i)
	}
	return number.Public(e, all, number.Width(uint64(size-1)))
}

// solveTrees runs bucket elimination on the move's trees, children first. joining holds the tables between each child and its parent.
func (a *annealer) solveTrees(e *secret.Engine, m move, keys []number.Number, fields []field, joining [][]*side) {
	var tables []bucket.Table
	var choices []bucket.Choice
	var order, edges []int
	axes := make([]bucket.Axis, len(m))
	for at, n := range slices.Backward(m) {
		if !n.inTree {
			continue
		}
		axes[at], order = bucket.Axis{Variable: len(order), Size: a.sizes[n.variable]}, append(order, n.variable)
		bound := bucket.Bound{Most: (fields[at].most+1)<<fraction - 1}
		unary := bucket.Table{Axes: axes[at : at+1], Cost: keys[at][:bound.Width()], Bound: bound}
		if a.bans {
			unary.Forbidden = keys[at][len(keys[at])-1:]
		}
		tables, choices = append(tables, unary), append(choices, bucket.Choice{Ranking: positions(e, axes[at].Size)})
		if n.parent >= 0 {
			edges = append(edges, at)
		}
	}
	if len(order) == 0 {
		return
	}
	pairs := make([][]bucket.Table, len(edges))
	e.Parallel(len(edges), func(e *secret.Engine, i int) {
		child := edges[i]
		parent := m[child].parent
		pairs[i] = make([]bucket.Table, len(joining[child]))
		e.Parallel(len(pairs[i]), func(e *secret.Engine, j int) {
			cost := a.between(e, joining[child][j], m[child].variable, m[parent].variable)
			pairs[i][j] = bucket.Table{
				Axes: []bucket.Axis{axes[child], axes[parent]}, Cost: slices.Concat(number.Zeros(e, cost.Len(), fraction), cost),
				Bound: bucket.Bound{Most: (1<<len(cost) - 1) << fraction},
			}
		})
	})
	chosen, _ := bucket.Solve(e, append(tables, slices.Concat(pairs...)...), choices)
	for i, v := range order {
		a.values[v].Set(chosen[i])
	}
}

// between returns a table over a child and its parent, with its other variables at their values.
func (a *annealer) between(e *secret.Engine, s *side, child, parent int) number.Number {
	fixed := slices.DeleteFunc(slices.Clone(s.others), func(v int) bool { return v == parent })
	var axes []bucket.Axis
	for _, v := range append(fixed, child, parent) {
		axes = append(axes, bucket.Axis{Variable: v, Size: a.sizes[v]})
	}
	return number.Lookup(e, a.hots(fixed), bucket.Table{Axes: s.Axes, Cost: s.soft}.Over(e, axes).Cost)
}
