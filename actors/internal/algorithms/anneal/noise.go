package anneal

import (
	"math"
	"math/bits"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
)

// This file is an owner's work in the clear, on its own tables and its own randomness.

// fraction is the number of planes below a cost's unit. Only noise has bits there.
const fraction = 4

// format says how costs are written in moves. It is public.
type format struct {
	// width is the planes of a table's exact costs. Moves leave out the lowest coarse ones, so that sums stay within 64 bits.
	width, coarse int
	// forbids gives each table a plane for forbidden entries, and bans gives noise one for values that must not be taken.
	forbids, bans bool
}

func newFormat(public *dcop.Public, width, tables int, pads bool) format {
	coarse := max(0, width+bits.Len(uint(tables+len(public.Levels)))+maxStrictness+fraction-62)
	return format{width: width, coarse: coarse, forbids: public.Forbids, bans: public.Forbids || pads}
}

// noiseWidth is the planes of a value's noise above the fraction: up to eight times any one cost.
func (f format) noiseWidth() int { return f.width - f.coarse + 3 }

func (f format) noisePlanes() int {
	if f.bans {
		return fraction + f.noiseWidth() + 1
	}
	return fraction + f.noiseWidth()
}

// scale describes the gaps between a table's least cost and its other finite ones, over all tables on
// a variable. It is in the units of moves, and owes nothing to the public bounds.
type scale struct {
	// A tenth of the gaps are at most small.
	small, mean float64
	largest     uint64
	// tables counts those that have a gap.
	tables int
}

// owner makes one party's noise.
type owner struct {
	format
	levels []int
	// By level: the scale, and the unary costs with forbidden values for any padding.
	scales map[int]scale
	unary  map[int][]dcop.Cost
}

func newOwner(public *dcop.Public, self int, tables []oblivious.Table, f format, sizes func(level int) int) *owner {
	o, gaps := &owner{format: f, scales: map[int]scale{}, unary: map[int][]dcop.Cost{}}, map[int][]dcop.Cost{}
	withGaps := map[int]int{}
	for _, t := range tables {
		for _, level := range oblivious.Unmarked(public, t.Scope) {
			if public.Levels[level].Owner != self {
				continue
			}
			before := len(gaps[level])
			for _, cost := range t.Costs {
				if cost != dcop.Forbidden && cost>>f.coarse > 0 {
					gaps[level] = append(gaps[level], cost>>f.coarse)
				}
			}
			withGaps[level] += min(1, len(gaps[level])-before)
			if len(t.Scope) == 1 {
				o.levels, o.unary[level] = append(o.levels, level), slices.Repeat([]dcop.Cost{dcop.Forbidden}, sizes(level))
				copy(o.unary[level], t.Costs)
			}
		}
	}
	for _, level := range o.levels {
		own, sum := gaps[level], 0.0
		if len(own) == 0 {
			own = []dcop.Cost{1}
		}
		slices.Sort(own)
		for _, gap := range own {
			sum += float64(gap)
		}
		o.scales[level] = scale{small: float64(own[len(own)/10]), mean: sum / float64(len(own)), largest: uint64(own[len(own)-1]), tables: withGaps[level]}
	}
	return o
}

// penalty is the largest gap that the holder of a table knows on it, and on the first of its own levels there.
// It is zero for a level's own unary table, whose costs reach its moves with the noise.
func (o *owner) penalty(t oblivious.Table) uint64 {
	if len(t.Scope) == 1 {
		return 0
	}
	for _, level := range t.Scope {
		if own, found := o.scales[level]; found {
			return own.largest
		}
	}
	largest := uint64(1)
	for _, cost := range t.Costs {
		if cost != dcop.Forbidden {
			largest = max(largest, uint64(cost>>o.coarse))
		}
	}
	return largest
}

// noise returns the party's input for some sweeps: for each of its levels and each sweep, a number
// for each value. That is the value's unary cost plus T·ln(-ln U), so that the least sum with the other
// costs falls on a value with probability in proportion to exp(-cost/T).
func (o *owner) noise(s schedule, from, to int, random *prg.Stream) (input []byte) {
	most := uint64(1) << (fraction + o.noiseWidth())
	for _, level := range o.levels {
		unary := o.unary[level]
		noisy, keys := make([]float64, len(unary)), make([]uint64, len(unary))
		for sweep := from; sweep < to; sweep++ {
			temperature := s.temperature(sweep, o.scales[level])
			for value, cost := range unary {
				uniform := (float64(random.Uint64()>>12) + 0.5) / (1 << 52)
				noisy[value] = float64(cost>>o.coarse) + temperature*math.Log(-math.Log(uniform))
			}
			least := slices.Min(noisy)
			for value, cost := range unary {
				if keys[value] = min(most-1, uint64(min((noisy[value]-least)*(1<<fraction), float64(most)))); cost == dcop.Forbidden {
					keys[value] = most
				}
			}
			input = number.AppendPlanes(input, keys, o.noisePlanes())
		}
	}
	return input
}
