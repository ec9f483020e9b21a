package anneal

import (
	"math/rand/v2"
	"slices"
)

// maxDepth is the most edges from a tree's root to a leaf. Deeper trees would take more layers.
const maxDepth = 2

// kind is the shape of a sweep's moves.
type kind int

const (
	// singles are independent sets.
	singles kind = iota
	// crowds let a variable join a move that has up to half of its neighbours. It then sees their old values.
	crowds
	trees
)

// A move gives some variables their best values, with noise, while all others keep theirs.
// Parents come before their children. Except in a crowd, no table holds two of the variables, unless they are parent and child.
type move []node

type node struct {
	variable int
	// parent is a position in the move, or -1.
	parent, depth int
	inTree        bool
}

// sweepOf returns the moves of a sweep, which follow from its number.
func sweepOf(neighbours [][]int, sweep int, k kind) (moves []move) {
	random := rand.New(rand.NewPCG(uint64(sweep), 0))
	left, moved, near := random.Perm(len(neighbours)), make([]bool, len(neighbours)), make([]int, len(neighbours))
	for len(left) > 0 {
		var m move
		add := func(n node) {
			m, moved[n.variable] = append(m, n), true
			for _, other := range neighbours[n.variable] {
				near[other]++
			}
		}
		for _, root := range left {
			if moved[root] || near[root] > 0 && (k != crowds || 2*near[root] > len(neighbours[root])) {
				continue
			}
			add(node{variable: root, parent: -1})
			for at := len(m) - 1; k == trees && at < len(m) && m[at].depth < maxDepth; at++ {
				others := neighbours[m[at].variable]
				for _, i := range random.Perm(len(others)) {
					if !moved[others[i]] && near[others[i]] == 1 {
						m[at].inTree = true
						add(node{variable: others[i], parent: at, depth: m[at].depth + 1, inTree: true})
					}
				}
			}
		}
		moves, left = append(moves, m), slices.DeleteFunc(left, func(v int) bool { return moved[v] })
		clear(near)
	}
	return moves
}

// blindSweep is sweepOf for a hidden graph. Neighbours may move at once, which more parts make rarer.
func blindSweep(variables, sweep, parts int) []move {
	moves := make([]move, min(parts, variables))
	for i, v := range rand.New(rand.NewPCG(uint64(sweep), 0)).Perm(variables) {
		moves[i%len(moves)] = append(moves[i%len(moves)], node{variable: v, parent: -1})
	}
	return moves
}
