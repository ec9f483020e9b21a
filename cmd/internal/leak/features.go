package main

import (
	"math"
	"slices"
)

// clues is what the models get: a row of numbers for each thing to be guessed.
type clues struct {
	// edges has a row for each pair of hidden levels, in the order of pairs.
	edges [][]float64
	// values has, for each hidden level, a row for each value.
	values [][][]float64
	cost   []float64
}

// pairs yields the pairs of hidden levels, the earlier first.
func (v *view) pairs(yield func(i, j int) bool) {
	for at, j := range v.hidden {
		for _, i := range v.hidden[:at] {
			if !yield(i, j) {
				return
			}
		}
	}
}

// join returns the clues of both.
func (c clues) join(other clues) clues {
	joined := clues{cost: slices.Concat(c.cost, other.cost), values: make([][][]float64, len(c.values))}
	for i, row := range c.edges {
		joined.edges = append(joined.edges, slices.Concat(row, other.edges[i]))
	}
	for i, rows := range c.values {
		for value, row := range rows {
			joined.values[i] = append(joined.values[i], slices.Concat(row, other.values[i][value]))
		}
	}
	return joined
}

func (v *view) collect(edge func(i, j int) []float64, value func(level, value int) []float64, cost []float64) clues {
	c := clues{cost: cost, values: grid[[]float64](len(v.hidden), v.d)}
	for i, j := range v.pairs {
		c.edges = append(c.edges, edge(i, j))
	}
	for at, level := range v.hidden {
		for x := range v.d {
			c.values[at][x] = value(level, x)
		}
	}
	return c
}

func (p posterior) of(level, value int) []float64 {
	return []float64{p.chances[level][value], math.Log(p.chances[level][value] + 1e-4)}
}

func (p posterior) doubt(level int) float64 { return 1 - slices.Max(p.chances[level]) }

// ownClues uses the coalition's inputs and outputs, and nothing of the transcript.
func (v *view) ownClues() clues {
	p := v.believe(func([]int) float64 { return 1 })
	// local holds what each value of a level costs against the members' final values.
	local, group := grid[float64](v.n, v.d), make([]int, v.n)
	for l := range v.n {
		group[l] = l
		for m, final := range v.final {
			for value := 0; value < v.d && final != unknown; value++ {
				local[l][value] += v.cost(l, value, m, final)
			}
		}
	}
	// group numbers the parts that the known edges connect. The whole graph is connected.
	for range v.n {
		for k := range v.n {
			for i := range k {
				if v.tables[i][k] != nil {
					group[i], group[k] = min(group[i], group[k]), min(group[i], group[k])
				}
			}
		}
	}
	parts := float64(len(slices.Compact(slices.Sorted(slices.Values(group)))))
	about := func(l int) []float64 {
		before, peers := float64(slices.Index(v.hidden, l)), 0.0
		for _, h := range v.hidden {
			peers += indicator(group[h] == group[l])
		}
		return append(oneHot(l, v.n), v.links(l, 0, l), v.links(l, l, v.n), before, peers,
			(2-v.links(l, 0, l))/max(1, before), p.doubt(l), dot(p.chances[l], local[l])-slices.Min(local[l]))
	}
	cost, edges, regret := []float64{p.cost, parts}, 0.0, 0.0
	abouts := make([][]float64, v.n)
	for l := range v.n {
		edges += v.links(l, 0, l)
		if cost = append(cost, indicator(v.member[l]), v.links(l, 0, l)); !v.member[l] {
			abouts[l] = about(l)
			regret += dot(p.chances[l], local[l]) - slices.Min(local[l])
		}
	}
	return v.collect(func(i, j int) []float64 {
		return slices.Concat(abouts[i], abouts[j], []float64{indicator(group[i] == group[j]), parts, v.links(j, i, j), v.links(i, i, j), float64(j - i)})
	}, func(l, value int) []float64 {
		return append(p.of(l, value), local[l][value]-slices.Min(local[l]), v.links(l, 0, l), v.links(l, l, v.n), float64(l))
	}, append(cost, edges, regret))
}

// infinityClues uses the q∞ that solve derives: one more than the sum of all tables' largest entries.
func (v *view) infinityClues(infinity float64) clues {
	for _, tables := range v.tables {
		for _, table := range tables {
			if table != nil {
				infinity -= slices.Max(table)
			}
		}
	}
	rest := []float64{infinity, indicator(infinity == 1)}
	return v.collect(func(int, int) []float64 { return rest }, func(int, int) []float64 { return rest }, rest)
}

// bitClues uses the transcript.
func (v *view) bitClues() clues {
	s, p := v.measure(), v.believe(v.sift().likelihood)
	r, winners := v.rank(v.Tree, s.matches()), path(v.Tree)
	levels, contrasts, echoes := make([][]float64, v.n), make([][][]float64, v.n), make([][]average, v.n)
	for l := range v.n {
		levels[l] = append(s.level(l), r.misfit[l].mean())
		contrasts[l], echoes[l] = s.contrasts(l), s.echoes(l)
	}
	edge := func(i, j int) []float64 {
		// The other hidden levels above j compete with i to explain how j prunes.
		rivals := make([]float64, len(contrasts[i][j]))
		var above, below average
		for l, echo := range echoes[j][:j] {
			for f, x := range contrasts[l][j] {
				rivals[f] = max(rivals[f], x*indicator(l != i && !v.member[l]))
			}
			if side := &above; l != i {
				if l > i {
					side = &below
				}
				side.total, side.count = side.total+echo.total, side.count+echo.count
			}
		}
		here := echoes[j][i]
		return slices.Concat(levels[i], levels[j], contrasts[i][j], contrasts[i][j-1], contrasts[i][min(j+1, v.n-1)], rivals, []float64{
			here.size(), here.mean(), above.size(), above.mean(), below.size(), below.mean(), p.doubt(i), p.doubt(j),
			contrasts[j][min(j+1, v.n-1)][1], float64(v.Optima),
		})
	}
	value := func(l, value int) []float64 {
		family := s.alive[v.Tree.Nodes[winners[l]].Parent]
		return append(p.of(l, value), r.odds[l][value], float64(family[l]), math.Log(float64(s.sizes[winners[l]])), sum(levels[l][1:3]))
	}
	c := v.collect(edge, value, append(s.costClues(r), p.cost, r.costs[v.Tree.Best]))
	if v.Beam.Best != 0 {
		c = c.join(v.beamClues())
	}
	return c
}

// costClues places the last bound among the known costs of the nodes that met it.
func (s *shape) costClues(r ranking) []float64 {
	passed, failed, dearest := make([]average, s.n), make([]average, s.n), 0.0
	for at, n := range s.Tree.Nodes {
		if last := s.Optima; n.Below == last {
			passed[n.Level].add(r.costs[at])
			dearest = max(dearest, r.costs[at])
		} else if n.NotBelow == last {
			failed[n.Level].add(r.costs[at])
		}
	}
	x := []float64{float64(s.Optima), dearest, indicator(passed[0].count > 0)}
	for l := range s.n {
		x = append(x, passed[l].size(), failed[l].size(), passed[l].mean(), failed[l].mean(), r.misfit[l].mean())
	}
	return x
}

// beamClues uses the beam search's matches. Its winner is the search's first path, so it has the
// final values down to the level where the winning path leaves that one.
func (v *view) beamClues() clues {
	r, wins := v.rank(v.Beam, v.Matches), make([]average, v.n)
	for _, m := range v.Matches {
		wins[v.Beam.Nodes[m.Holder].Level].add(indicator(m.Won)) // below a half if costs tie
	}
	same, first := make([]float64, v.n), 0
	for l, at := range path(v.Tree) {
		first = v.Tree.Nodes[first].Children
		same[l] = indicator(at == first)
	}
	levels, cost := make([][]float64, v.n), []float64{r.costs[v.Beam.Best]}
	for l := range v.n {
		levels[l] = []float64{r.misfit[l].mean(), wins[l].mean()}
		cost = append(cost, levels[l]...)
	}
	return v.collect(func(i, j int) []float64 {
		return slices.Concat(levels[i], levels[j-1], levels[j])
	}, func(l, value int) []float64 {
		return []float64{same[l] * r.odds[l][value], (1 - same[l]) * r.odds[l][value], same[l]}
	}, cost)
}
