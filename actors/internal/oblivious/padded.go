package oblivious

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/costs"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/bucket"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// Padded is a problem on a hidden graph: every level has the most values of any, and every pair has a table.
type Padded struct {
	*dcop.Public
	// Size is the number of values, and Bound is on any one table.
	Size  int
	Bound bucket.Bound
	// Pads says that some level has fewer values of its own. Its unary table forbids the rest.
	Pads        bool
	RevealTotal bool
}

// Pad works from public values alone.
func Pad(public *dcop.Public, revealTotal bool) Padded {
	p := Padded{Public: public, RevealTotal: revealTotal}
	p.Bound = p.EndingAt(0)
	for _, level := range public.Levels {
		p.Size, p.Pads = max(p.Size, level.Size), p.Pads || level.Size != public.Levels[0].Size
	}
	return p
}

// TwoSided reports whether both owners input a table for each pair, as either may have a private one.
func (p Padded) TwoSided() bool { return p.PrivateSpan > 0 }

// EndingAt bounds a pair's table, with the private ones added, whose later level is this one.
func (p Padded) EndingAt(level int) bucket.Bound {
	shared := Bound(p.Public, []int{level})
	if !p.TwoSided() {
		return shared
	}
	total := uint64(p.Infinity - 1)
	return bucket.InGroup(shared.Most+2*Bound(p.Public, []int{0, len(p.Levels)}).Most, 0, func(int) uint64 { return total })
}

// others lists the levels with which a level's owner inputs a table.
func (p Padded) others(level int) (others []int) {
	for other := range p.Levels {
		if other > level || other < level && p.TwoSided() {
			others = append(others, other)
		}
	}
	return others
}

// Lanes returns the length of each party's input. For each own level it has the unary table, and then an
// edge bit and a table with each of the others. The party's shifts come last.
func (p Padded) Lanes() []int {
	lanes := slices.Repeat([]int{ShiftWidth(p.Public, p.RevealTotal)}, len(p.Parties))
	for l, level := range p.Levels {
		lanes[level.Owner] += p.Size*Planes(p.Bound, p.Forbids || p.Pads) + len(p.others(l))*(1+p.Size*p.Size*Planes(p.Bound, p.Forbids))
	}
	return lanes
}

// Input returns a party's input. A pair with no constraint has a table of zeros.
func (p Padded) Input(party int, own []Table) (input []byte) {
	var shift dcop.Cost
	mark := len(p.Levels) + party
	for l, level := range p.Levels {
		if level.Owner != party {
			continue
		}
		unary, _ := Find(own, []int{l})
		padded := slices.Repeat([]dcop.Cost{dcop.Forbidden}, p.Size)
		copy(padded, unary.Costs)
		input, shift = AppendCosts(input, padded, p.Bound, p.Forbids || p.Pads), shift+unary.Shift
		for _, other := range p.others(l) {
			scopes, rowStep, columnStep := [][]int{{l, other}, {l, other, mark}}, p.Size, 1
			if other < l {
				scopes, rowStep, columnStep = [][]int{{other, l, mark}}, 1, p.Size
			}
			edge, sum, columns := byte(0), make([]dcop.Cost, p.Size*p.Size), p.Levels[max(l, other)].Size
			for _, scope := range scopes {
				t, _ := Find(own, scope)
				for at, cost := range t.Costs {
					entry := &sum[at/columns*rowStep+at%columns*columnStep]
					edge, *entry = 1, costs.Add(*entry, cost)
				}
				shift += t.Shift
			}
			input = AppendCosts(append(input, edge), sum, p.Bound, p.Forbids)
		}
	}
	return number.AppendPlanes(input, []uint64{uint64(shift)}, ShiftWidth(p.Public, p.RevealTotal))
}

// Graph is all parties' inputs. Its numbers have the planes of bucket.Table.Key.
type Graph struct {
	// Edges has a lane for each ordered pair of levels, and Binary a table for each, whose first axis is the first level's.
	Edges  secret.Bits
	Binary number.Number
	// Unary has a row for each level.
	Unary  number.Number
	Shifts []number.Number
}

// Unpack puts the parties' inputs together.
func (p Padded) Unpack(e *secret.Engine, inputs []secret.Bits) Graph {
	n, d := len(p.Levels), p.Size
	g := Graph{
		Edges:  e.Zeros(n * n),
		Binary: number.Zeros(e, n*n*d*d, Planes(p.Bound, p.Forbids)),
		Unary:  number.Zeros(e, n*d, Planes(p.Bound, p.Forbids || p.Pads)),
	}
	inputs = slices.Clone(inputs)
	for l, level := range p.Levels {
		input := &inputs[level.Owner]
		g.Unary.Row(l, d).Set(number.Cut(input, d, len(g.Unary)))
		for _, other := range p.others(l) {
			pair := l*n + other
			g.Edges.Row(pair, 1).Set(input.Cut(1))
			for _, plane := range g.Binary {
				plane.Row(pair, d*d).Set(input.Cut(d * d))
			}
		}
	}
	p.mirror(e, &g)
	if width := ShiftWidth(p.Public, p.RevealTotal); width > 0 {
		for party := range inputs {
			g.Shifts = append(g.Shifts, number.Cut(&inputs[party], 1, width))
		}
	}
	return g
}

// mirror adds to each table the one that stands in the other level's row.
func (p Padded) mirror(e *secret.Engine, g *Graph) {
	n, d := len(p.Levels), p.Size
	edges := e.Spread(g.Edges, secret.NewLayout([]secret.Stride{{Size: n, Step: 1}, {Size: n, Step: n}}))
	layout := secret.NewLayout([]secret.Stride{{Size: n, Step: d * d}, {Size: n, Step: n * d * d}, {Size: d, Step: 1}, {Size: d, Step: d}})
	if !p.TwoSided() { // then one of the two is zeros
		g.Edges.Xor(edges)
		for _, plane := range g.Binary {
			plane.Xor(e.Spread(plane, layout))
		}
		return
	}
	g.Edges = number.Any(e, []secret.Bits{g.Edges, edges})
	width, theirs := p.Bound.Width(), g.Binary.Map(func(plane secret.Bits) secret.Bits { return e.Spread(plane, layout) })
	for from := 0; from < theirs.Len(); from += bucket.SliceLanes {
		e.Scratch(func(e *secret.Engine) {
			to := min(from+bucket.SliceLanes, theirs.Len())
			a, b := g.Binary.Slice(from, to), theirs.Slice(from, to)
			sum := bucket.Add(e, bucket.Table{Cost: a[:width], Forbidden: a[width:], Bound: p.Bound}, bucket.Table{Cost: b[:width], Forbidden: b[width:]})
			a.Set(sum.Key().Clone(e))
		})
	}
}
