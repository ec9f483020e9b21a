package main

import (
	"math"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/twin"
)

// Two parties share a table on levels 0 and 1. The reader is the third party. It shares no table
// with them and follows the protocol. It only picks its own inputs, which do not change their optimum.
const (
	reader     = 2
	rulerLevel = 2
	// The table has side × side entries, from 0 to maxEntry.
	side, maxEntry = 6, 100
)

// ruler is the reader's input: a variable whose value v costs v. The number of its values that
// survive under a node is the bound less that node's cost.
type ruler struct {
	name   string
	values int
	// toll, if not zero, is paid at one more level whatever its value, in two tables so that local
	// bounds miss it. It keeps the bound high, and so keeps dear nodes from being pruned unmeasured.
	toll dcop.Cost
}

var rulers = []ruler{
	{name: "A ruler", values: maxEntry + 1},
	{name: "A ruler and a toll", values: 2 * (maxEntry + 1), toll: maxEntry + 1},
}

// problem draws the others' table from the seed, as constraint 0, and adds the reader.
func (r ruler) problem(seed uint64) (*dcop.Problem, error) {
	p, err := dcop.Generate(dcop.GenerateOptions{Family: "random", Seed: seed, Agents: 2, Values: side, MaxCost: maxEntry, Density: 1})
	if err != nil {
		return nil, err
	}
	marks, costs := make([]dcop.Value, r.values), make([]dcop.Cost, r.values)
	for v := range marks {
		marks[v], costs[v] = dcop.Int(int64(v)), dcop.Cost(v)
	}
	p.Agents = append(p.Agents, "reader")
	p.Variables = append(p.Variables, dcop.Variable{Name: "ruler", Agent: reader, Domain: marks})
	p.Constraints = append(p.Constraints, dcop.Constraint{Name: "marks", Scope: []int{rulerLevel}, Costs: costs})
	if r.toll > 0 {
		p.Variables = append(p.Variables, dcop.Variable{Name: "toll", Agent: reader, Domain: marks[:2]})
		p.Constraints = append(p.Constraints,
			dcop.Constraint{Name: "left", Scope: []int{rulerLevel + 1}, Costs: []dcop.Cost{r.toll, 0}},
			dcop.Constraint{Name: "right", Scope: []int{rulerLevel, rulerLevel + 1}, Costs: slices.Repeat([]dcop.Cost{0, r.toll}, r.values)})
	}
	return p, nil
}

// read takes the public tree alone. A node above the ruler stands for an entry of the table. For
// each of those that the bits fix exactly, it returns how far the entry is above the table's least.
// The least itself, which the optimum has, is left out.
func (r ruler) read(t twin.Transcript) map[int]dcop.Cost {
	nodes, best := t.Tree.Nodes, path(t.Tree)
	if best == nil {
		return nil
	}
	// The unknowns are the entries, by node, and then the bounds.
	bound := func(e int) int { return len(nodes) + e }
	var facts []difference
	atMost := func(a, b int, gap dcop.Cost) { facts = append(facts, difference{a, b, gap}) }
	for e, at := range t.Leaves {
		for nodes[at].Level >= rulerLevel {
			at = nodes[at].Parent
		}
		atMost(at, bound(e+1), -r.toll)
		atMost(bound(e+1), bound(e), -1)
	}
	least := best[rulerLevel-1]
	for at, n := range nodes {
		if n.Level != rulerLevel-1 {
			continue
		}
		atMost(bound(t.Optima), at, r.toll) // the last bound is the least entry and the toll
		if n.Children == 0 {
			continue
		}
		for e := range t.Optima + 1 {
			var below, notBelow int
			for _, mark := range nodes[n.Children:][:r.values] {
				if mark.Below >= e {
					below++
				} else if mark.NotBelow <= e {
					notBelow++
				}
			}
			// The dearest of those below adds at least below-1, and the cheapest of the others at most values-notBelow.
			if below > 0 {
				atMost(at, bound(e), dcop.Cost(-below))
			}
			if notBelow > 0 {
				atMost(bound(e), at, dcop.Cost(r.values-notBelow))
			}
		}
	}
	low, high := limits(facts, bound(t.Optima)+1, least)
	entries := map[int]dcop.Cost{}
	for at := range nodes {
		if at != least && low[at] == high[at] {
			entries[at] = low[at]
		}
	}
	return entries
}

// difference says that unknown a less unknown b is at most gap.
type difference struct {
	a, b int
	gap  dcop.Cost
}

// limits bounds each unknown less the origin, by Bellman and Ford's method.
func limits(facts []difference, unknowns, origin int) (low, high []dcop.Cost) {
	const far = math.MaxInt64 / 2
	low, high = slices.Repeat([]dcop.Cost{-far}, unknowns), slices.Repeat([]dcop.Cost{far}, unknowns)
	low[origin], high[origin] = 0, 0
	for pass, changed := 0, true; changed && pass < len(facts); pass++ {
		changed = false
		for _, f := range facts {
			if high[f.b] < far && high[f.b]+f.gap < high[f.a] {
				high[f.a], changed = high[f.b]+f.gap, true
			}
			if low[f.a] > -far && low[f.a]-f.gap > low[f.b] {
				low[f.b], changed = low[f.a]-f.gap, true
			}
		}
	}
	return low, high
}
