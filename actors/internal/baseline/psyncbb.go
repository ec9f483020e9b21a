package baseline

import (
	"cmp"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/search"
	"github.com/pcsyncbb/pcsyncbb/crypto/paillier"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// firstChecked is the first level that is compared with the bound: A_4's.
const firstChecked = 3

// pSyncBB follows Grinshpoun and Tassa's P-SyncBB (JAIR 57, 2016). The keeper is their A_1.
//
// It holds only while all parties follow it and no two collude. Even then, each party sees the
// values of the levels before its own, and the sums and comparisons show what masked.go says.
// The keeper alone knows the bound, and which full assignment was the best.
type pSyncBB struct {
	*Program
	// By own level: what each value adds, and the values yet to try, cheapest first.
	prices  [][]uint64
	untried [][]int
	// others holds, by own level, the part of the CPA's cost that a secure sum gave.
	others []uint64
	// key is nil at the keeper, and at parties that own nothing.
	key *paillier.PrivateKey

	// At the keeper. best has its own values in the best assignment, and sealed, by party, the others'.
	bound  uint64
	keys   []*paillier.PublicKey
	best   []uint32
	sealed [][]paillier.Ciphertext
}

// PSyncBB returns a party's side of P-SyncBB.
func PSyncBB(view dcop.View, costs *search.Costs) *Program {
	p := newProgram(view, costs)
	p.Threshold, p.Bits = 1, maskBits
	p.algorithm = &pSyncBB{
		Program: p, prices: make([][]uint64, p.depth()), untried: make([][]int, p.depth()), others: make([]uint64, p.depth()+1),
	}
	return p
}

func (s *pSyncBB) begin() (err error) {
	if s.self == s.keeper {
		s.bound, err = s.firstBound(s.random.Uint64())
	} else {
		_, err = s.firstBound(0)
	}
	if err != nil {
		return err
	}
	return s.exchangeKeys()
}

// checked says whether a level's values are compared with the bound. The last level's are not,
// or its owner would know which full assignments are improvements.
func (s *pSyncBB) checked(level int) bool { return level >= firstChecked && level < s.depth()-1 }

// spent is what this party's levels before level add to the CPA's cost.
func (s *pSyncBB) spent(level int) (cost uint64) {
	for _, l := range s.owned[s.self] {
		if l < level && s.prices[l] != nil {
			cost += s.prices[l][s.values[l]]
		}
	}
	return cost
}

func (s *pSyncBB) enter(level int) (err error) {
	if level < s.depth() {
		prices := s.price(level)
		var order []int
		for value, price := range prices {
			if price < uint64(s.public.Infinity) {
				order = append(order, value)
			}
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(prices[a], prices[b]) })
		s.prices[level], s.untried[level] = prices, order
	}
	s.others[level], err = s.secureSum(level)
	return err
}

func (s *pSyncBB) advance(level int) (int, error) {
	if level == s.depth() {
		// The last level gave its cheapest value, so the torch skips it on the way back.
		return level - 2, s.judge()
	}
	if len(s.untried[level]) == 0 {
		return level - 1, nil
	}
	s.values[level], s.untried[level] = uint32(s.untried[level][0]), s.untried[level][1:]
	if s.checked(level) {
		s.counts.Comparisons++
		// If this value fails, so do the dearer ones.
		if below, err := s.below(level, s.others[level]+s.spent(level+1)); err != nil || !below {
			return level - 1, err
		}
	}
	return level + 1, nil
}

// judge has the keeper take in a full assignment. Nobody else sees whether it is kept.
func (s *pSyncBB) judge() error {
	sealed, err := s.collect()
	if err != nil {
		return err
	}
	s.counts.Comparisons++
	if cost := s.others[s.depth()] + s.spent(s.depth()); cost < s.bound {
		s.bound, s.sealed, s.best = cost, sealed, nil
		for _, level := range s.owned[s.self] {
			s.best = append(s.best, s.values[level])
		}
		s.counts.Optima++
	}
	return nil
}

func (s *pSyncBB) serve(from int, m messages.Message) error {
	switch m := m.(type) {
	case *messages.RunningSum:
		return s.addTo(from, m)
	case *messages.BoundQuery:
		return s.maskBound(from, m)
	case *messages.MaskedOperand:
		return s.arbitrate(from, m)
	}
	return s.unexpected(from)
}
