package oblivious

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/bucket"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

const totalWidth = 64

// Answer is all that a run may open, still in secret: one bit that says whether the assignment is
// feasible, its total if that was asked for, and the value of each level, lowest bit first.
type Answer struct{ secret.Bits }

// NewAnswer takes a one-hot for each level, tables with no axis whose sum is the assignment's cost, and each party's shifts.
func NewAnswer(e *secret.Engine, public *dcop.Public, revealTotal bool, values []secret.Bits, cost []bucket.Table, shifts []number.Number) Answer {
	broken := []secret.Bits{e.Zeros(1)}
	terms := slices.Clone(shifts)
	for _, t := range cost {
		broken, terms = append(broken, t.Forbidden...), append(terms, t.Cost)
	}
	parts := make([]secret.Bits, 1)
	if ShiftWidth(public, revealTotal) > 0 {
		total := number.Sum(e, totalWidth, terms...)
		if public.Cap != nil { // then no cost is negative
			limit := number.Public(e, []uint64{uint64(max(0, *public.Cap))}, totalWidth)
			broken = append(broken, e.Not(number.Less(e, total, limit)))
		}
		if revealTotal {
			parts = append(parts, total...)
		}
	}
	parts[0] = e.Not(number.Any(e, broken[min(1, len(broken)-1):]))
	for level, hot := range values {
		parts = append(parts, number.Position(e, hot, valueWidth(public.Levels[level]))...)
	}
	return Answer{e.Concat(parts...)}
}

func valueWidth(level dcop.Level) int { return number.Width(uint64(level.Size - 1)) }

// answerLanes is the length of an Answer.
func answerLanes(public *dcop.Public, revealTotal bool) int {
	lanes := 1
	if revealTotal {
		lanes += totalWidth
	}
	for _, level := range public.Levels {
		lanes += valueWidth(level)
	}
	return lanes
}

// Feasible is opened first, to all parties. If it is false, nothing else is.
func (a Answer) Feasible() secret.Bits { return a.Slice(0, 1) }

// Parts returns, by party, what is opened to it: the total if it is to be revealed, and its own values.
func (a Answer) Parts(public *dcop.Public, revealTotal bool) []secret.Bits {
	rest := a.Slice(1, a.Len())
	shares := make([][]byte, len(public.Parties))
	if revealTotal {
		total := rest.Cut(totalWidth)
		for party := range shares {
			shares[party] = slices.Clone(total.Share())
		}
	}
	for _, level := range public.Levels {
		shares[level.Owner] = append(shares[level.Owner], rest.Cut(valueWidth(level)).Share()...)
	}
	parts := make([]secret.Bits, len(shares))
	for party, share := range shares {
		parts[party] = secret.FromShare(share)
	}
	return parts
}

// partLanes is the length of a party's part.
func partLanes(public *dcop.Public, revealTotal bool, party int) (lanes int) {
	if revealTotal {
		lanes = totalWidth
	}
	for _, level := range public.Levels {
		if level.Owner == party {
			lanes += valueWidth(level)
		}
	}
	return lanes
}

// ReadPart decodes a party's part once it is open. It reports false for a value that is out of range.
func ReadPart(public *dcop.Public, revealTotal bool, party int, bits []byte) (values map[int]int, total *dcop.Cost, ok bool) {
	if revealTotal {
		if total, bits = new(dcop.Cost(number.Read(bits[:totalWidth]))), bits[totalWidth:]; public.Objective == dcop.Maximize {
			*total = -*total
		}
	}
	values = map[int]int{}
	for l, level := range public.Levels {
		if width := valueWidth(level); level.Owner == party {
			if values[l], bits = int(number.Read(bits[:width])), bits[width:]; values[l] >= level.Size {
				return nil, nil, false
			}
		}
	}
	return values, total, true
}
