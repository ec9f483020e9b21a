package search

import (
	"bytes"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
	"github.com/pcsyncbb/pcsyncbb/crypto/ring"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// aside returns a search with a tree of its own, for one pass down the levels.
func (s *Search) aside(r ring.Ring, p plan) *Search {
	levels := len(s.tree.sizes)
	return &Search{
		public: s.public, self: s.self, paillier: s.paillier, port: s.port, random: s.random, numbered: s.numbered,
		ring: r, plan: p, tree: newTree(s.tree.sizes, 1),
		shares: make([][]uint64, levels), values: make([][]int, levels), orders: make([][]int, levels),
	}
}

// scout looks for a good assignment with a beam search: at each level, knock-out matches leave
// only a few cheap nodes. The search proper then tries that assignment first, so it starts
// with a low bound. Its answer does not depend on what is found here.
//
// A match reveals a kind of bit that the search does not: which of two nodes costs less.
func (s *Search) scout() error {
	b := s.aside(s.ring, s.plan)
	t := b.tree
	for level, size := range t.sizes {
		b.shuffle(level)
		nodes := make([]node, t.parents(level)*size)
		for i := range nodes {
			nodes[i] = node{parent: i / size, position: i % size}
		}
		r, err := b.assign(round{level: level, nodes: nodes})
		if err != nil {
			return err
		}
		keep := 1
		if level < t.last() {
			keep = max(1, min(s.beam, s.tree.maxWidth/t.sizes[level+1]))
		}
		winners, err := s.knockOut(r, keep)
		if err != nil {
			return err
		}
		t.frames[level].live, b.shares[level] = pick(nodes, winners), pick(r.shares, winners)
		if s.owner(level) == s.self {
			b.values[level] = pick(r.values, winners)
		}
		if level == t.last() {
			b.adopt(r, winners[0])
		} else if err := b.bind(level); err != nil {
			return err
		}
	}
	s.guide, s.numbered = b.best, b.numbered
	return nil
}

// knockOut matches the first nodes against the last until keep are left, and returns their indexes.
func (s *Search) knockOut(r *openRound, keep int) ([]int, error) {
	left := indexes(len(r.nodes))
	for len(left) > keep {
		matches := min(len(left)/2, len(left)-keep)
		challengers := left[len(left)-matches:]
		left = left[:len(left)-matches]
		differences := make([]uint64, matches)
		for i, challenger := range challengers {
			differences[i] = r.shares[challenger] - r.shares[left[i]]
		}
		won, err := s.rank(differences, s.owner(r.level))
		if err != nil {
			return nil, err
		}
		for _, i := range won {
			left[i] = challengers[i]
		}
		s.scouted.Comparisons += int64(matches)
		s.scouted.Rounds++
		s.port.Progress(s.counts())
	}
	return left, nil
}

// rank tells all parties which differences are negative.
func (s *Search) rank(differences []uint64, torch int) ([]int, error) {
	below, err := s.port.Compare(differences, torch)
	if err != nil {
		return nil, err
	}
	if torch == s.self {
		bitmap := pack(below)
		broadcast(s.port, len(s.public.Parties), s.self, func() messages.Message { return &messages.Ranking{Won: bytes.Clone(bitmap)} })
		return unpack(bitmap, len(below)), nil
	}
	m, err := s.port.Recv(torch)
	if err != nil {
		return nil, err
	}
	ranking, _ := m.(*messages.Ranking)
	if len(ranking.GetWon()) != (len(differences)+7)/8 {
		return nil, s.blame(torch, machine.ErrUnexpected)
	}
	return unpack(ranking.GetWon(), len(differences)), nil
}

// counts covers the beam search too. The tree's own counts leave it out, since they set the width.
func (s *Search) counts() run.Counts {
	c := s.tree.Counts
	c.Comparisons += s.scouted.Comparisons
	c.Rounds += s.scouted.Rounds
	return c
}
