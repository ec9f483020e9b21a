package main

import (
	"math/rand/v2"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/twin"
)

// unknown stands for a value that the coalition does not see.
const unknown = -1

// view is all that the coalition has. Party l owns level l, and every domain has d values.
type view struct {
	n, d   int
	member []bool
	hidden []int // the other parties
	// tables[i][k], for i < k, is the table on those levels, if there is one and a member is in it.
	tables [][][]float64
	// pair and unary are the known costs as the search adds them up, but for a constant.
	pair  [][][]float64
	unary [][]float64
	// final holds the members' values in the optimum.
	final []int
	twin.Transcript
}

// truth is what the coalition tries to guess.
type truth struct {
	edges  [][]bool
	values []int
	cost   float64
	// infinity is the q∞ that solve would publish.
	infinity float64
}

// observe draws a problem and a coalition from the seed, and searches.
func observe(family string, agents int, s setting, seed uint64) (*view, truth, error) {
	problem, err := dcop.Generate(dcop.GenerateOptions{Family: family, Agents: agents, Seed: seed})
	if err != nil {
		return nil, truth{}, err
	}
	views, err := problem.Views(nil)
	if err != nil {
		return nil, truth{}, err
	}
	n, d := agents, views[0].Public.Levels[0].Size
	t := truth{edges: grid[bool](n, n), values: make([]int, n), infinity: float64(views[0].Public.Infinity)}
	for i := range views {
		views[i].Public.Infinity = s.infinity(n)
	}
	random := prg.NewKey([prg.SeedSize]byte{}).Stream(seed)
	transcript, err := twin.Search(views, twin.Settings{Width: s.width, Beam: s.beam, LocalBounds: s.localBounds}, random)
	if err != nil {
		return nil, truth{}, err
	}
	for level, at := range path(transcript.Tree) {
		t.values[level] = transcript.Tree.Nodes[at].Value
	}
	for _, c := range problem.Constraints {
		t.edges[c.Scope[0]][c.Scope[1]] = true
		t.cost += float64(c.Costs[t.values[c.Scope[0]]*d+t.values[c.Scope[1]]])
	}

	v := &view{n: n, d: d, member: make([]bool, n), tables: grid[[]float64](n, n), final: slices.Clone(t.values), Transcript: transcript}
	for _, party := range rand.New(rand.NewPCG(seed, 1)).Perm(n)[:(n-1)/2] {
		v.member[party] = true
		for _, table := range views[party].Tables {
			costs := make([]float64, len(table.Costs))
			for i, cost := range table.Costs {
				costs[i] = float64(cost)
			}
			v.tables[table.Scope[0]][table.Scope[1]] = costs
		}
	}
	v.redact()
	v.arrange(s.localBounds)
	return v, t, nil
}

// redact removes the other parties' values.
func (v *view) redact() {
	for level, member := range v.member {
		if !member {
			v.hidden, v.final[level] = append(v.hidden, level), unknown
		}
	}
	for _, nodes := range [][]twin.Node{v.Tree.Nodes, v.Beam.Nodes} {
		for i, n := range nodes {
			if n.Level >= 0 && !v.member[n.Level] {
				nodes[i].Value = unknown
			}
		}
	}
}

// arrange works out pair and unary.
func (v *view) arrange(localBounds bool) {
	v.pair, v.unary = grid[[]float64](v.n, v.n), grid[float64](v.n, v.d)
	for i := range v.n {
		for k, table := range v.tables[i] {
			if v.pair[i][k] = slices.Clone(table); table == nil || !localBounds {
				continue
			}
			for value := range v.d {
				row := v.pair[i][k][value*v.d:][:v.d]
				least := slices.Min(row)
				v.unary[i][value] += least
				for s := range row {
					row[s] -= least
				}
			}
		}
	}
}

// step fills costs with what each value adds below a node, by the members' values above it.
func (v *view) step(nodes []twin.Node, parent int, costs []float64) {
	level := nodes[parent].Level + 1
	copy(costs, v.unary[level])
	for at := parent; at != 0; at = nodes[at].Parent {
		if n := &nodes[at]; n.Value != unknown && v.pair[n.Level][level] != nil {
			addScaled(costs, 1, v.pair[n.Level][level][n.Value*v.d:])
		}
	}
}

// cost is the known table's entry for value a at level i and value b at level k, or 0.
func (v *view) cost(i, a, k, b int) float64 {
	if i > k {
		i, a, k, b = k, b, i, a
	}
	if v.tables[i][k] == nil {
		return 0
	}
	return v.tables[i][k][a*v.d+b]
}

// links counts the known edges between a level and those from first to before end.
func (v *view) links(level, first, end int) (count float64) {
	for l := first; l < end; l++ {
		count += indicator(v.tables[min(l, level)][max(l, level)] != nil)
	}
	return count
}

// assignments yields every assignment that has the members' final values. It reuses one slice.
func (v *view) assignments(yield func([]int) bool) {
	values := slices.Clone(v.final)
	for _, l := range v.hidden {
		values[l] = 0
	}
	for more := true; more && yield(values); {
		more = false
		for _, l := range v.hidden {
			if values[l] = (values[l] + 1) % v.d; values[l] > 0 {
				more = true
				break
			}
		}
	}
}

// path lists the winning leaf's ancestors by level, itself included.
func path(tree twin.Tree) (nodes []int) {
	for at := tree.Best; at != 0; at = tree.Nodes[at].Parent {
		nodes = append(nodes, at)
	}
	slices.Reverse(nodes)
	return nodes
}

// boundOf is the bound that a node's bit is about: the last that it passed, or else the one that pruned it.
func boundOf(n twin.Node) int {
	if n.Below >= 0 {
		return n.Below
	}
	return n.NotBelow
}
