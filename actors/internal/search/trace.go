package search

import (
	"math"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Transcript is a whole search in the clear. All of it is public in a real run, but for the values.
type Transcript struct {
	// Tree is the search proper, and Beam the beam search, if there is one.
	Tree, Beam TracedTree
	// Matches are the beam search's comparisons.
	Matches []Match
	// Bits holds every comparison's result, in order.
	Bits []bool
	Counts
}

// TracedTree lists nodes after their parents, and siblings together. Node 0 is the root, at level -1.
type TracedTree struct {
	Nodes []TracedNode
	// Best is the winning leaf, or 0.
	Best int
}

// TracedNode is a node and what its comparisons showed. Bound e is the one set by the e-th optimum.
type TracedNode struct {
	// Children is the first child, or 0.
	Level, Parent, Children, Value int
	// Below is the last bound that the node was shown to be below, or -1. NotBelow is the first
	// that it was shown not to be below, or Never.
	Below, NotBelow int
}

// Never is later than every bound.
const Never = math.MaxInt

// Match is a comparison of two nodes. Won says that the challenger costs less.
type Match struct {
	Challenger, Holder int
	Won                bool
}

// Trace is the search's twin with no secrets: the same tree and tables, with costs in the clear.
// It takes every party's view, so it is for measurements, and no party runs it.
func Trace(views []dcop.View, localBounds bool, settings Settings, random *prg.Stream) (Transcript, error) {
	levels := views[0].Public.Levels
	t := &tracer{random: random, ending: make([][]dcop.Table, len(levels)), path: make([]int, len(levels))}
	for _, level := range levels {
		t.sizes = append(t.sizes, level.Size)
	}
	var bound dcop.Cost
	for _, view := range views {
		costs, err := Prepare(view, localBounds)
		if err != nil {
			return Transcript{}, err
		}
		bound += dcop.Cost(costs.bound)
		for _, table := range costs.tables {
			if end := table.Scope[len(table.Scope)-1]; levels[end].Owner == view.Party {
				t.ending[end] = append(t.ending[end], table)
			}
		}
	}
	if settings.Beam > 0 {
		t.scout(settings)
	}
	t.search(settings.Width, bound)
	return t.Transcript, nil
}

type tracer struct {
	Transcript
	sizes  []int
	ending [][]dcop.Table // by last level
	random *prg.Stream
	// costs goes with the nodes of the tree that is growing.
	costs []dcop.Cost
	guide map[int]int
	path  []int
}

func (t *tracer) plant(tree *TracedTree) {
	tree.Nodes, t.costs = []TracedNode{{Level: -1, NotBelow: Never}}, []dcop.Cost{0}
}

// expand gives a node its children, in a random order.
func (t *tracer) expand(tree *TracedTree, parent int) {
	level := tree.Nodes[parent].Level + 1
	for at := parent; at != 0; at = tree.Nodes[at].Parent {
		t.path[tree.Nodes[at].Level] = tree.Nodes[at].Value
	}
	order := make([]int, t.sizes[level])
	permute(order, t.random)
	if value, ok := t.guide[level]; ok {
		order[slices.Index(order, value)], order[0] = order[0], value
		delete(t.guide, level)
	}
	tree.Nodes[parent].Children = len(tree.Nodes)
	for _, t.path[level] = range order {
		cost := t.costs[parent]
		for _, table := range t.ending[level] {
			at := 0
			for _, l := range table.Scope {
				at = at*t.sizes[l] + t.path[l]
			}
			cost += table.Costs[at]
		}
		t.costs = append(t.costs, cost)
		tree.Nodes = append(tree.Nodes, TracedNode{Level: level, Parent: parent, Value: t.path[level], Below: -1, NotBelow: Never})
	}
}

func (t *tracer) search(width int, bound dcop.Cost) {
	tr := newTree(t.sizes, width)
	t.plant(&t.Tree)
	t.expand(&t.Tree, 0)
	live := make([][]int, len(t.sizes)+1) // live[l] are the parents of level l
	live[0] = []int{0}
	var survivors []int
	for !tr.complete() {
		r := tr.plan()
		kept := live[r.level+1][:0]
		survivors = survivors[:0]
		for i, n := range r.nodes {
			at := t.Tree.Nodes[live[r.level][n.parent]].Children + n.position
			below := t.costs[at] < bound
			if t.Bits = append(t.Bits, below); below {
				t.Tree.Nodes[at].Below = int(tr.Optima)
				survivors, kept = append(survivors, i), append(kept, at)
			} else {
				t.Tree.Nodes[at].NotBelow = int(tr.Optima)
			}
		}
		switch live[r.level+1] = kept; tr.judge(r, survivors) {
		case newOptimumFound:
			t.Tree.Best, bound = kept[0], t.costs[kept[0]]
			t.Tree.Nodes[kept[0]].NotBelow = int(tr.Optima) + 1
		case cpa:
			for _, parent := range kept {
				t.expand(&t.Tree, parent)
			}
		}
		tr.apply(r, survivors)
	}
	t.Counts = Counts{Comparisons: t.Comparisons + tr.Comparisons, Rounds: t.Rounds + tr.Rounds, Optima: tr.Optima}
}

func (t *tracer) scout(settings Settings) {
	t.plant(&t.Beam)
	left := []int{0}
	for level := range t.sizes {
		first := len(t.Beam.Nodes)
		for _, parent := range left {
			t.expand(&t.Beam, parent)
		}
		left = left[:0]
		for at := first; at < len(t.Beam.Nodes); at++ {
			left = append(left, at)
		}
		keep := 1
		if level+1 < len(t.sizes) {
			keep = max(1, min(settings.Beam, settings.Width/t.sizes[level+1]))
		}
		for len(left) > keep {
			stay := max((len(left)+1)/2, keep)
			for i, challenger := range left[stay:] {
				won := t.costs[challenger] < t.costs[left[i]]
				t.Bits, t.Matches = append(t.Bits, won), append(t.Matches, Match{challenger, left[i], won})
				if t.Comparisons++; won {
					left[i] = challenger
				}
			}
			left = left[:stay]
			t.Rounds++
		}
	}
	t.Beam.Best, t.guide = left[0], map[int]int{}
	for at := left[0]; at != 0; at = t.Beam.Nodes[at].Parent {
		t.guide[t.Beam.Nodes[at].Level] = t.Beam.Nodes[at].Value
	}
}

// permute fills order with a uniform permutation. It draws as Search.shuffle does.
func permute(order []int, random *prg.Stream) {
	for i := range order {
		j := random.Below(i + 1)
		order[i], order[j] = order[j], i
	}
}
