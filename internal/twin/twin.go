// Package twin is PC-SyncBB's search with no secrets: the same comparisons, on costs in the clear.
// It takes every party's view, so it is for tests and measurements, and no party runs it.
// It shares no code with the search, whose tests hold the two to the same bits.
package twin

import (
	"errors"
	"math"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Transcript is a whole search in the clear. All of it is public in a real run, but for the values.
type Transcript struct {
	// Tree is the search proper, and Beam the beam search, if there is one.
	Tree, Beam Tree
	// Matches are the beam search's comparisons.
	Matches []Match
	// Bits holds every comparison's result, in order.
	Bits []bool
	// Rounds counts the batches of comparisons, and Optima the bounds that leaves set.
	Rounds, Optima int
	// Leaves lists the leaves that set those bounds.
	Leaves []int
}

// Tree lists nodes after their parents, and siblings together. Node 0 is the root, at level -1.
type Tree struct {
	Nodes []Node
	// Best is the winning leaf, or 0.
	Best int
}

// Node is a node and what its comparisons showed. Bound e is the one set by the e-th optimum.
type Node struct {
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

// Settings are the options --width, --beam and --bounds.
type Settings struct {
	Width, Beam int
	LocalBounds bool
}

// Search solves a problem that is to be minimised, with no cap, no private table and no negative or forbidden cost.
func Search(views []dcop.View, settings Settings, random *prg.Stream) (Transcript, error) {
	public := views[0].Public
	t := newTracer(public, settings, random)
	tables := gather(views)
	negative := slices.ContainsFunc(tables, func(table dcop.Table) bool { return slices.Min(table.Costs) < 0 })
	if public.Objective == dcop.Maximize || public.Cap != nil || public.Forbids || negative || public.PrivateSpan > 0 {
		return Transcript{}, errors.New("the twin only minimises, with no cap, no private table and no negative or forbidden cost")
	}
	if settings.LocalBounds {
		moveMinima(tables, len(t.sizes))
	}
	for _, table := range tables {
		end := table.Scope[len(table.Scope)-1]
		t.ending[end] = append(t.ending[end], table)
	}
	if settings.Beam > 0 {
		t.scout()
	}
	t.plant(&t.Tree)
	t.descend(0, []int{0})
	return t.Transcript, nil
}

// Replay rebuilds the tree of a search with no beam from its public bits, as any party can.
// told gives the next round's bits, or nil if there are no more. The nodes' values mean nothing.
func Replay(public dcop.Public, width int, told func(level, count int) []bool) Transcript {
	t := newTracer(public, Settings{Width: width}, prg.NewKey([prg.SeedSize]byte{}).Stream(0))
	t.compare = func(level int, nodes []int) []bool { return told(level, len(nodes)) }
	t.plant(&t.Tree)
	t.descend(0, []int{0})
	return t.Transcript
}

// gather sums the tables of each scope. The unary ones come first, one for each level.
func gather(views []dcop.View) (sums []dcop.Table) {
	levels := views[0].Public.Levels
	for l, level := range levels {
		sums = append(sums, dcop.Table{Scope: []int{l}, Costs: make([]dcop.Cost, level.Size)})
	}
	for _, view := range views {
		for _, table := range view.Tables {
			if levels[table.Scope[0]].Owner != view.Party {
				continue // it is in the first owner's view too
			}
			at := slices.IndexFunc(sums, func(sum dcop.Table) bool { return slices.Equal(sum.Scope, table.Scope) })
			if at < 0 {
				at, sums = len(sums), append(sums, dcop.Table{Scope: table.Scope, Costs: make([]dcop.Cost, len(table.Costs))})
			}
			for i, cost := range table.Costs {
				sums[at].Costs[i] += cost
			}
		}
	}
	return sums
}

// moveMinima applies the local bounds to gathered tables.
func moveMinima(tables []dcop.Table, levels int) {
	lower := func(costs []dcop.Cost) dcop.Cost {
		least := slices.Min(costs)
		for i := range costs {
			costs[i] -= least
		}
		return least
	}
	for _, table := range tables[levels:] {
		unary := tables[table.Scope[0]].Costs
		columns := len(table.Costs) / len(unary)
		for value := range unary {
			unary[value] += lower(table.Costs[value*columns:][:columns])
		}
	}
	for _, unary := range tables[:levels] {
		lower(unary.Costs)
	}
}

type tracer struct {
	Transcript
	settings Settings
	bound    dcop.Cost
	sizes    []int
	ending   [][]dcop.Table // by last level
	random   *prg.Stream
	// costs goes with the nodes of the tree that is growing.
	costs []dcop.Cost
	guide map[int]int
	path  []int
	// compare says which nodes of a level are below the bound.
	compare func(level int, nodes []int) []bool
}

func newTracer(public dcop.Public, settings Settings, random *prg.Stream) *tracer {
	levels := len(public.Levels)
	t := &tracer{settings: settings, random: random, bound: public.Infinity, ending: make([][]dcop.Table, levels), path: make([]int, levels)}
	for _, level := range public.Levels {
		t.sizes = append(t.sizes, level.Size)
	}
	t.compare = func(_ int, nodes []int) []bool {
		bits := make([]bool, len(nodes))
		for i, at := range nodes {
			bits[i] = t.costs[at] < t.bound
		}
		return bits
	}
	return t
}

func (t *tracer) plant(tree *Tree) {
	tree.Nodes, t.costs = []Node{{Level: -1, NotBelow: Never}}, []dcop.Cost{0}
}

// expand gives a node its children, in a random order.
func (t *tracer) expand(tree *Tree, parent int) {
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
		tree.Nodes = append(tree.Nodes, Node{Level: level, Parent: parent, Value: t.path[level], Below: -1, NotBelow: Never})
	}
}

// descend searches all below some nodes of the level above.
func (t *tracer) descend(level int, parents []int) {
	first := len(t.Tree.Nodes)
	for _, parent := range parents {
		t.expand(&t.Tree, parent)
	}
	for end := len(t.Tree.Nodes); first < end; {
		width := max(1, min(t.settings.Width, (len(t.Bits)-len(t.Matches))/(2*len(t.sizes)), end-first))
		nodes := make([]int, width)
		for i := range nodes {
			nodes[i] = first + i
		}
		first += width
		if nodes = t.round(level, nodes); level+1 < len(t.sizes) {
			t.descend(level+1, nodes)
			continue
		}
		for len(nodes) > 0 {
			t.Optima, t.Leaves = t.Optima+1, append(t.Leaves, nodes[0])
			t.Tree.Best, t.bound, t.Tree.Nodes[nodes[0]].NotBelow = nodes[0], t.costs[nodes[0]], t.Optima
			if nodes = nodes[1:]; len(nodes) > 0 {
				nodes = t.round(level, nodes)
			}
		}
	}
}

// round compares nodes with the bound, and keeps those below it.
func (t *tracer) round(level int, nodes []int) []int {
	bits, survivors := t.compare(level, nodes), nodes[:0]
	if bits != nil {
		t.Rounds++
	}
	for i, below := range bits {
		at := nodes[i]
		if t.Bits = append(t.Bits, below); below {
			t.Tree.Nodes[at].Below, survivors = t.Optima, append(survivors, at)
		} else {
			t.Tree.Nodes[at].NotBelow = t.Optima
		}
	}
	return survivors
}

func (t *tracer) scout() {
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
			keep = max(1, min(t.settings.Beam, t.settings.Width/t.sizes[level+1]))
		}
		for len(left) > keep {
			stay := max((len(left)+1)/2, keep)
			for i, challenger := range left[stay:] {
				won := t.costs[challenger] < t.costs[left[i]]
				t.Bits, t.Matches = append(t.Bits, won), append(t.Matches, Match{challenger, left[i], won})
				if won {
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

// permute fills order with a uniform permutation. It draws as the search does.
func permute(order []int, random *prg.Stream) {
	for i := range order {
		j := random.Below(i + 1)
		order[i], order[j] = order[j], i
	}
}
