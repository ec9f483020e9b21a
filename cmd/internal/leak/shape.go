package main

import (
	"cmp"
	"math"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/internal/twin"
)

// shape holds statistics of the public tree.
type shape struct {
	*view
	// alive counts, by node and level, the survivors in the node's subtree.
	alive [][]int
	// sizes sums that over the levels, and steady says if one bound decided the whole subtree.
	sizes  []int
	steady []bool
	// splits counts, by level, the families of siblings with 0 to d survivors under their parent's bound.
	splits [][]float64
}

func (v *view) measure() *shape {
	nodes := v.Tree.Nodes
	s := &shape{
		view: v, alive: grid[int](len(nodes), v.n), sizes: make([]int, len(nodes)),
		steady: slices.Repeat([]bool{true}, len(nodes)), splits: grid[float64](v.n, v.d+1),
	}
	for at := len(nodes) - 1; at > 0; at-- {
		n := nodes[at]
		if n.Below >= 0 {
			s.alive[at][n.Level]++
			s.sizes[at]++
		}
		for level := n.Level; level < v.n; level++ {
			s.alive[n.Parent][level] += s.alive[at][level]
		}
		s.sizes[n.Parent] += s.sizes[at]
		s.steady[n.Parent] = s.steady[n.Parent] && s.steady[at] && boundOf(n) == boundOf(nodes[n.Parent])
	}
	for at, n := range nodes {
		if n.Children != 0 && s.oneBound(at) && (at == 0 || boundOf(n) == boundOf(nodes[n.Children])) {
			s.splits[n.Level+1][s.alive[at][n.Level+1]]++
		}
	}
	return s
}

// oneBound reports whether all of a node's children met the same bound, and not the first.
func (s *shape) oneBound(parent int) bool {
	children := s.Tree.Nodes[s.Tree.Nodes[parent].Children:][:s.d]
	bound := boundOf(children[0])
	return bound > 0 && !slices.ContainsFunc(children, func(n twin.Node) bool { return boundOf(n) != bound })
}

// matches pairs siblings of which one has more survivors below it, and not thanks to a higher bound.
func (s *shape) matches() (matches []twin.Match) {
	nodes := s.Tree.Nodes
	for first := 1; first < len(nodes); first += s.d {
		for k := range s.d {
			a, b := first+k, first+(k+1)%s.d
			if s.sizes[a] < s.sizes[b] {
				a, b = b, a
			}
			if s.sizes[a] > s.sizes[b] && boundOf(nodes[a]) >= boundOf(nodes[b]) {
				matches = append(matches, twin.Match{Challenger: a, Holder: b, Won: true})
			}
		}
	}
	return matches
}

// level describes how a level prunes.
func (s *shape) level(l int) []float64 {
	splits := slices.Clone(s.splits[l])
	total, mixed := sum(splits), sum(splits[1:s.d])
	x := []float64{math.Log1p(total), indicator(mixed > 0), indicator(splits[0] > 0)}
	scale(splits, 1/max(1, total))
	return append(x, splits...)
}

// contrasts compares, for each later level, the subtrees of siblings at level i. Down to the first
// level that shares a table with i, they differ only by a constant: equal costs give equal
// subtrees, and the cheaper sibling has at least as many survivors at every level.
func (s *shape) contrasts(i int) [][]float64 {
	type tally struct{ equal, parted, crossed, firstCrossed, drift average }
	tallies, nodes := make([]tally, s.n), s.Tree.Nodes
	for first := 1; first < len(nodes); first += s.d {
		for a := first; a < first+s.d && nodes[a].Level == i; a++ {
			for b := first; b < a && s.steady[a] && nodes[a].Below > 0; b++ {
				if !s.steady[b] || nodes[b].Below != nodes[a].Below {
					continue
				}
				x, y, lead, crossed := s.alive[a], s.alive[b], 0, false
				for j := i + 1; j < s.n && x[j-1] > 0 && y[j-1] > 0; j++ {
					t, sign := &tallies[j], cmp.Compare(x[j], y[j])
					if t.equal.add(indicator(sign == 0)); lead == 0 {
						t.parted.add(indicator(sign != 0))
					} else if !crossed {
						t.firstCrossed.add(indicator(sign == -lead))
					}
					t.crossed.add(indicator(sign*cmp.Compare(x[j-1], y[j-1]) < 0))
					t.drift.add(math.Abs(float64(x[j])/float64(x[j-1]) - float64(y[j])/float64(y[j-1])))
					lead, crossed = cmp.Or(lead, sign), crossed || sign*lead < 0
				}
			}
		}
	}
	features := make([][]float64, s.n)
	for j, t := range tallies {
		features[j] = []float64{
			t.equal.size(), t.equal.mean(), t.parted.size(), t.parted.mean(), t.crossed.mean(),
			t.firstCrossed.size(), t.firstCrossed.mean(), indicator(t.firstCrossed.total > 0), t.drift.mean(),
		}
	}
	return features
}

// echoes says how often two split families at level j have equally many survivors, by the level
// at which their paths part. Paths that part at a neighbour of j meet other rows of its table.
func (s *shape) echoes(j int) []average {
	const window = 12
	nodes, echoes := s.Tree.Nodes, make([]average, s.n)
	var split []int
	for at, n := range nodes {
		if n.Level != j-1 || n.Children == 0 || s.alive[at][j]%s.d == 0 || !s.oneBound(at) {
			continue
		}
		for back := 1; back <= len(split) && back < 1<<window; back += (back + 1) / 2 {
			other := split[len(split)-back]
			a, b := at, other
			for nodes[a].Parent != nodes[b].Parent {
				a, b = nodes[a].Parent, nodes[b].Parent
			}
			echoes[nodes[a].Level].add(indicator(s.alive[at][j] == s.alive[other][j]))
		}
		split = append(split, at)
	}
	return echoes
}
