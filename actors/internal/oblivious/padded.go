package oblivious

import (
	"slices"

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
	p := Padded{Public: public, Bound: Bound(public, []int{0}), RevealTotal: revealTotal}
	for _, level := range public.Levels {
		p.Size, p.Pads = max(p.Size, level.Size), p.Pads || level.Size != public.Levels[0].Size
	}
	return p
}

// Lanes returns the length of each party's input. For each own level it has the unary table, and then an
// edge bit and a table with each later level. The party's shifts come last.
func (p Padded) Lanes() []int {
	lanes := slices.Repeat([]int{ShiftWidth(p.Public, p.RevealTotal)}, len(p.Parties))
	for l, level := range p.Levels {
		lanes[level.Owner] += p.Size*Planes(p.Bound, p.Forbids || p.Pads) + (len(p.Levels)-1-l)*(1+p.Size*p.Size*Planes(p.Bound, p.Forbids))
	}
	return lanes
}

// Input returns a party's input. A pair with no constraint has a table of zeros.
func (p Padded) Input(party int, own []Table) (input []byte) {
	var shift dcop.Cost
	for l, level := range p.Levels {
		if level.Owner != party {
			continue
		}
		unary, _ := Find(own, []int{l})
		costs := slices.Repeat([]dcop.Cost{dcop.Forbidden}, p.Size)
		copy(costs, unary.Costs)
		input, shift = AppendCosts(input, costs, p.Bound, p.Forbids || p.Pads), shift+unary.Shift
		for later := l + 1; later < len(p.Levels); later++ {
			t, _ := Find(own, []int{l, later})
			costs, columns := make([]dcop.Cost, p.Size*p.Size), p.Levels[later].Size
			for at, cost := range t.Costs {
				costs[at/columns*p.Size+at%columns] = cost
			}
			edge := byte(min(1, len(t.Costs)))
			input, shift = AppendCosts(append(input, edge), costs, p.Bound, p.Forbids), shift+t.Shift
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
		for pair := l*n + l + 1; pair < (l+1)*n; pair++ {
			g.Edges.Row(pair, 1).Set(input.Cut(1))
			for _, plane := range g.Binary {
				plane.Row(pair, d*d).Set(input.Cut(d * d))
			}
		}
	}
	// So far a table stands only in its first level's row.
	g.Edges.Xor(e.Spread(g.Edges, secret.NewLayout([]secret.Stride{{Size: n, Step: 1}, {Size: n, Step: n}})))
	mirror := secret.NewLayout([]secret.Stride{{Size: n, Step: d * d}, {Size: n, Step: n * d * d}, {Size: d, Step: 1}, {Size: d, Step: d}})
	for _, plane := range g.Binary {
		plane.Xor(e.Spread(plane, mirror))
	}
	if width := ShiftWidth(p.Public, p.RevealTotal); width > 0 {
		for party := range inputs {
			g.Shifts = append(g.Shifts, number.Cut(&inputs[party], 1, width))
		}
	}
	return g
}
