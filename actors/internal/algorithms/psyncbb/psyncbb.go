// Package psyncbb follows Grinshpoun and Tassa's P-SyncBB (JAIR 57, 2016). The keeper is their A_1.
//
// It holds only while all parties follow it and no two collude. Even then, each party sees the
// values of the levels before its own, and the sums and comparisons show what masked.go says.
// The keeper alone knows the bound, and which full assignment was the best.
package psyncbb

import (
	"cmp"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/baseline"
	"github.com/pcsyncbb/pcsyncbb/crypto/paillier"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// firstChecked is the first level that is compared with the bound: A_4's.
const firstChecked = 3

// Algorithm is P-SyncBB.
var Algorithm = baseline.Algorithm{
	Caveat: "p-syncbb does not protect against any two parties that collude; even alone, parties see " +
		"partial assignments and sums of costs, and the first sees the cost of every full assignment",
	Threshold: 1, Bits: maskBits,
	Steps: func(p *baseline.Program) baseline.Steps {
		return &pSyncBB{
			Program: p, prices: make([][]uint64, p.Depth()), untried: make([][]int, p.Depth()), others: make([]uint64, p.Depth()+1),
		}
	},
}

type pSyncBB struct {
	*baseline.Program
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

func (s *pSyncBB) Begin() (err error) {
	if s.Self == s.Keeper {
		s.bound, err = s.FirstBound(s.Random.Uint64())
	} else {
		_, err = s.FirstBound(0)
	}
	if err != nil {
		return err
	}
	return s.exchangeKeys()
}

// checked says whether a level's values are compared with the bound. The last level's are not,
// or its owner would know which full assignments are improvements.
func (s *pSyncBB) checked(level int) bool { return level >= firstChecked && level < s.Depth()-1 }

// spent is what this party's levels before level add to the CPA's cost.
func (s *pSyncBB) spent(level int) (cost uint64) {
	for _, l := range s.Owned[s.Self] {
		if l < level && s.prices[l] != nil {
			cost += s.prices[l][s.Values[l]]
		}
	}
	return cost
}

func (s *pSyncBB) Enter(level int) (err error) {
	if level < s.Depth() {
		prices := s.Price(level)
		var order []int
		for value, price := range prices {
			if price < uint64(s.Public.Infinity) {
				order = append(order, value)
			}
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(prices[a], prices[b]) })
		s.prices[level], s.untried[level] = prices, order
	}
	s.others[level], err = s.secureSum(level)
	return err
}

func (s *pSyncBB) Advance(level int) (int, error) {
	if level == s.Depth() {
		// The last level gave its cheapest value, so the torch skips it on the way back.
		return level - 2, s.judge()
	}
	if len(s.untried[level]) == 0 {
		return level - 1, nil
	}
	s.Values[level], s.untried[level] = uint32(s.untried[level][0]), s.untried[level][1:]
	if s.checked(level) {
		s.Counts.Comparisons++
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
	s.Counts.Comparisons++
	if cost := s.others[s.Depth()] + s.spent(s.Depth()); cost < s.bound {
		s.bound, s.sealed, s.best = cost, sealed, nil
		for _, level := range s.Owned[s.Self] {
			s.best = append(s.best, s.Values[level])
		}
		s.Counts.Optima++
	}
	return nil
}

func (s *pSyncBB) Serve(from int, m messages.Message) error {
	switch m := m.(type) {
	case *messages.RunningSum:
		return s.addTo(from, m)
	case *messages.BoundQuery:
		return s.maskBound(from, m)
	case *messages.MaskedOperand:
		return s.arbitrate(from, m)
	}
	return s.Unexpected(from)
}
