package search

import (
	"bytes"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// announce is for the party with the torch. It tells all others how the open round ended, and ends it.
func (s *Search) announce(below []bool) error {
	bitmap := pack(below)
	survivors := unpack(bitmap, len(below))
	v, save := s.tree.judge(s.open.round, survivors), s.checkpointDue()
	broadcast(s.port, len(s.public.Parties), s.self, func() messages.Message {
		switch v {
		case cpa:
			return &messages.CPA{Survivors: bytes.Clone(bitmap), Save: save}
		case newOptimumFound:
			return &messages.NewOptimumFound{Survivors: bytes.Clone(bitmap), Save: save}
		case zeroShare:
			return &messages.ZeroShare{Save: save}
		default:
			return &messages.Backtrack{Save: save}
		}
	})
	return s.settle(survivors, save)
}

// accept is for the other parties. It checks the verdict against their own tree, and ends the open round.
func (s *Search) accept(m messages.Message) error {
	r := s.open.round
	v, bitmap := verdict(-1), make([]byte, (len(r.nodes)+7)/8)
	size, save := len(bitmap), false
	switch m := m.(type) {
	case *messages.CPA:
		v, bitmap, save = cpa, m.GetSurvivors(), m.GetSave()
	case *messages.NewOptimumFound:
		v, bitmap, save = newOptimumFound, m.GetSurvivors(), m.GetSave()
	case *messages.ZeroShare:
		v, save = zeroShare, m.GetSave()
	case *messages.Backtrack:
		v, save = backtrack, m.GetSave()
	}
	survivors := unpack(bitmap, len(r.nodes))
	if len(bitmap) != size || v != s.tree.judge(r, survivors) {
		return s.blame(s.owner(r.level), machine.ErrUnexpected)
	}
	return s.settle(survivors, save)
}

// pack gives each result a bit, lowest bit first.
func pack(below []bool) []byte {
	bitmap := make([]byte, (len(below)+7)/8)
	for i, set := range below {
		if set {
			bitmap[i/8] |= 1 << (i % 8)
		}
	}
	return bitmap
}

// unpack lists which of the first count bits are set.
func unpack(bitmap []byte, count int) (set []int) {
	for i := range min(count, 8*len(bitmap)) {
		if bitmap[i/8]>>(i%8)&1 == 1 {
			set = append(set, i)
		}
	}
	return set
}
