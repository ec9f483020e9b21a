package elimination

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// This file orders a hidden graph. A run takes one variable after another. Its separator holds the
// variables that remain and have a neighbour that does not, and its width is the largest separator.
// Each step takes the variable that leaves the smallest separator; on a tie one that is in it, and
// then the first. Several runs, from different first variables, go side by side.

// starts returns the first variable of each run. A run takes about 2n³ gates.
func starts(n int) []int {
	firsts := make([]int, max(1, min(n, 10_000_000/(n*n*n))))
	for run := range firsts {
		firsts[run] = run * n / len(firsts)
	}
	return firsts
}

// secretOrder is the narrowest run. For each step it has n lanes: a one-hot of the variable, and the separator after it.
type secretOrder struct {
	variables, separators secret.Bits
	width                 number.Number
}

// orderInSecret takes the n×n adjacency matrix. Vectors have a lane for each run, within each variable.
func orderInSecret(e *secret.Engine, n int, edges secret.Bits) secretOrder {
	firsts := starts(n)
	runs, width := len(firsts), number.Width(uint64(n))
	first, positions := make([]byte, n*runs), make([]uint64, n*runs)
	for lane := range positions {
		if positions[lane] = uint64(lane / runs); lane/runs == firsts[lane%runs] {
			first[lane] = 1
		}
	}
	position, matrix := number.Public(e, positions, width), e.Repeat(edges, runs)
	// byRow puts a variable's lanes beside each entry of its row of the matrix.
	byRow := secret.NewLayout([]secret.Stride{{Size: n, Step: runs}, {Size: n}, {Size: runs, Step: 1}})

	variables, separators := e.Zeros(n*n*runs), e.Zeros(n*n*runs)
	taken, separator := e.Zeros(n*runs), e.Zeros(n*runs)
	for step := range n {
		e.Scratch(func(e *secret.Engine) {
			outside, unseen, next := e.Not(separator), e.Not(e.Xor(taken, separator)), e.Public(first)
			if step > 0 {
				joining := e.And(matrix, e.Spread(unseen, byRow))
				growth := sumOfRows(e, e.Concat(joining, outside), n*runs, width)
				key := slices.Concat(position, number.Number{outside}, growth, number.Number{taken}).Clone(e)
				winner := number.Min(e, key, runs, 0)[:width]
				next = number.Equal(e, position, winner.Map(func(plane secret.Bits) secret.Bits { return e.Tile(plane, n) }))
			}
			neighbours := e.Zeros(n * runs)
			e.Layer(secret.Gate{Out: neighbours, A: e.Spread(next, byRow), B: matrix})
			e.Layer(secret.Gate{Out: separator, A: e.Concat(neighbours, next), B: e.Concat(unseen, separator)})
			taken.Xor(next)
			variables.Row(step, n*runs).Set(next)
			separators.Row(step, n*runs).Set(separator)
		})
	}

	// The largest is the complement of the least complement.
	byVariable := secret.NewLayout([]secret.Stride{{Size: n, Step: runs}, {Size: n, Step: n * runs}, {Size: runs, Step: 1}})
	sizes := sumOfRows(e, e.Spread(separators, byVariable), n*runs, width)
	widths := number.Min(e, sizes.Map(e.Not), runs, 0).Map(e.Not)
	for i := range runs {
		positions[i] = uint64(i)
	}
	run := number.Public(e, positions[:runs], width)
	best := number.Min(e, slices.Concat(run.Clone(e), widths), 1, 0)
	byRun := secret.NewLayout([]secret.Stride{{Size: runs, Step: 1}, {Size: n * n, Step: runs}})
	chosen := number.Pick(e, number.Find(e, run, best[:width]), number.Number{e.Spread(variables, byRun), e.Spread(separators, byRun)})
	return secretOrder{variables: chosen[0], separators: chosen[1], width: best[width:]}
}

// sumOfRows counts, lane by lane, the rows of a size in which it is set. It uses up their storage.
func sumOfRows(e *secret.Engine, rows secret.Bits, size, width int) number.Number {
	var terms []number.Number
	for rows.Len() > 0 {
		terms = append(terms, number.Cut(&rows, size, 1))
	}
	return number.Sum(e, width, terms...)
}

// plainWidth is the width that orderInSecret finds, for someone who knows the graph.
func plainWidth(n int, scopes [][]int) int {
	const unseen, separating, taken = 0, 1, 2
	graph := make([][]int, n)
	for _, scope := range scopes {
		if len(scope) == 2 && !slices.Contains(graph[scope[0]], scope[1]) {
			graph[scope[0]], graph[scope[1]] = append(graph[scope[0]], scope[1]), append(graph[scope[1]], scope[0])
		}
	}
	least := n
	for _, next := range starts(n) {
		state, size, width := make([]int, n), 0, 0
		for range n {
			size, state[next] = size-state[next], taken
			for _, u := range graph[next] {
				if state[u] == unseen {
					size, state[u] = size+1, separating
				}
			}
			width = max(width, size)
			lowest := 4 * n
			for v := range n {
				key := 3 * (1 - state[v]) // twice the growth, and 1 outside the separator
				for _, u := range graph[v] {
					if state[u] == unseen {
						key += 2
					}
				}
				if state[v] != taken && key < lowest {
					lowest, next = key, v
				}
			}
		}
		least = min(least, width)
	}
	return least
}
