package dcop

import (
	"math"
	"math/big"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

const (
	// A cost below leastPenalty is never part of a penalty.
	leastPenalty = 1e6
	// The search for penalties gives up past so many distinct large costs, or steps.
	maxLargeCosts  = 1 << 16
	maxShrinkSteps = 1 << 22
)

// shrinker looks for the penalties of a draft.
type shrinker struct {
	large  []draft.Cost // distinct
	tables []costSizes  // the constant is one of them
	steps  int
	// parts is how many parties, helpers included, a deployment can share the stand-ins' room among.
	parts int64
}

// costSizes is what bounds one table's part in a total.
type costSizes struct {
	large []int      // positions in shrinker.large
	small draft.Cost // the largest of the others
}

// findPenalties returns the most decimals, from most down to least, at which some penalties bring
// all totals below room, and those penalties. It returns none if there are none.
func findPenalties(d *draft.Draft, least, most int, room float64) (int, []Penalty) {
	s := shrinker{parts: int64(len(d.Agents)) + 4}
	positions := map[draft.Cost]int{}
	for _, t := range withConstant(d) {
		var sizes costSizes
		listed, top := map[int]bool{}, 0.0
		for i, c := range t.Costs {
			if i > 0 && c == t.Costs[i-1] { // large tables are mostly their default
				continue
			}
			if size := math.Abs(c.Approx()); size < leastPenalty {
				if size > top {
					sizes.small, top = c, size
				}
				continue
			}
			at, known := positions[c]
			if !known {
				if at = len(s.large); at == maxLargeCosts || c.Unbounded() {
					return 0, nil
				}
				positions[c], s.large = at, append(s.large, c)
			}
			if !listed[at] {
				listed[at], sizes.large = true, append(sizes.large, at)
			}
		}
		s.tables = append(s.tables, sizes)
	}
	for decimals := most; decimals >= least && len(s.large) > 0; decimals-- {
		if penalties := s.penalties(decimals, big.NewInt(int64(room))); penalties != nil {
			return decimals, penalties
		}
	}
	return 0, nil
}

// penalties takes one penalty after another out of the large costs, until the totals fit.
func (s *shrinker) penalties(decimals int, room *big.Int) []Penalty {
	rests, small := make([]*big.Int, len(s.large)), make([]*big.Int, len(s.tables))
	for i, c := range s.large {
		rests[i], _ = c.BigUnits(decimals)
	}
	for i, t := range s.tables {
		small[i], _ = t.small.BigUnits(decimals)
	}
	var penalties []Penalty
	var counts []*big.Int // the most times that a total holds each penalty
	for {
		unit, count := s.takePenalty(rests, small)
		if unit == nil {
			return nil
		}
		penalties, counts = append(penalties, Penalty{Units: unit}), append(counts, count)
		for _, parts := range []int64{s.parts, 1} {
			if setStandIns(penalties, counts, s.bound(rests, small), parts).Cmp(room) < 0 && checkPenalties(penalties) == nil {
				return penalties
			}
		}
	}
}

// setStandIns makes each stand-in outweigh parts times all that is smaller, and returns the largest total.
func setStandIns(penalties []Penalty, counts []*big.Int, total *big.Int, parts int64) *big.Int {
	for i := range slices.Backward(penalties) {
		// A power of two says little about the costs. The margin leaves a place for the cap.
		below := new(big.Int).Add(total, big.NewInt(1))
		standIn := new(big.Int).Lsh(big.NewInt(2), uint(below.Mul(below, big.NewInt(parts)).BitLen()))
		total.Add(total, new(big.Int).Mul(standIn, counts[i]))
		penalties[i].StandIn = Cost(standIn.Int64()) // It fits if the total does.
	}
	return total
}

// takePenalty finds the largest unit of which all rests are so nearly multiples that what is left
// over adds up to under a quarter of it. It leaves that in rests, and returns nil if no unit will do.
func (s *shrinker) takePenalty(rests, small []*big.Int) (unit, count *big.Int) {
	before := s.bound(rests, small)
	times, left := make([]*big.Int, len(rests)), make([]*big.Int, len(rests))
	for _, unit := range likelyUnits(rests) {
		if s.steps > maxShrinkSteps {
			break
		}
		for i, rest := range rests {
			times[i], left[i] = nearest(rest, unit)
		}
		count, gap := s.bound(times, nil), s.bound(left, small)
		gap.Lsh(gap.Add(gap, big.NewInt(1)), 2)
		if count.Sign() > 0 && gap.Cmp(unit) < 0 && gap.Mul(gap, count).Cmp(before) < 0 {
			copy(rests, left)
			return unit, count
		}
	}
	return nil, nil
}

// likelyUnits lists, from the largest down, the common divisors of the largest costs, the smallest
// cost of each bit length, and the powers of ten.
func likelyUnits(costs []*big.Int) (units []*big.Int) {
	costs = slices.SortedFunc(slices.Values(costs), func(a, b *big.Int) int { return b.CmpAbs(a) })
	divisor := new(big.Int)
	for i, c := range costs {
		if c.Sign() == 0 {
			break
		}
		divisor = new(big.Int).GCD(nil, nil, divisor, c)
		if units = append(units, divisor); i+1 == len(costs) || costs[i+1].BitLen() < c.BitLen() {
			units = append(units, new(big.Int).Abs(c))
		}
	}
	for n := range len(costs[0].String()) + 1 {
		units = append(units, powerOfTen(n))
	}
	slices.SortFunc(units, func(a, b *big.Int) int { return b.Cmp(a) })
	return slices.CompactFunc(units, func(a, b *big.Int) bool { return a.Cmp(b) == 0 })
}

// bound adds up the largest size in each table, given one for each large cost and, unless
// small is nil, one for each table's other costs.
func (s *shrinker) bound(large, small []*big.Int) *big.Int {
	sum, zero, size := new(big.Int), new(big.Int), new(big.Int)
	for i, t := range s.tables {
		top := zero
		if small != nil {
			top = small[i]
		}
		for _, at := range t.large {
			if large[at].CmpAbs(top) > 0 {
				top = large[at]
			}
		}
		sum.Add(sum, size.Abs(top))
		s.steps += len(t.large)
	}
	return sum
}
