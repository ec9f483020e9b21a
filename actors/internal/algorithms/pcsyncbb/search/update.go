package search

import (
	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/crypto/lookup"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// bind runs when nodes survive at a level.
func (s *Search) bind(level int) error {
	return s.bindValues(s.plan.bindings[level], s.values[level], len(s.tree.frames[level].live))
}

// bindValues takes count nodes of one level. Its owner, who alone has their values, spends a transfer on
// each node, for each binding, and sends the shifts (the paper's z, Algorithm 2, line 8).
func (s *Search) bindValues(bindings []*binding, values []int, count int) error {
	if len(bindings) == 0 {
		return nil
	}
	if s.paillier {
		return s.bindEncrypted(bindings, values, count)
	}
	needs := make([]Need, len(bindings))
	for i, b := range bindings {
		needs[i] = b.Need
	}
	transfers, err := s.port.Transfers(needs, count)
	if err != nil {
		return err
	}
	for i, b := range bindings {
		var shifts []byte
		if b.Chooser {
			b.chooser, shifts = lookup.Choose(b.Size, values, transfers[i].Chosen)
			machine.SendChunks(shifts, func(chunk []byte) { s.port.Send(b.Peer, &messages.Shifts{Data: chunk}) })
			continue
		}
		if shifts, err = recvData[*messages.Shifts](s, b.Peer, lookup.ShiftBytes(count)); err != nil {
			return err
		}
		if b.offerer, err = lookup.Offer(b.Size, shifts, transfers[i].Offered); err != nil {
			return s.blame(b.Peer, err)
		}
	}
	return nil
}

// update is the paper's update_shares_in_CPA, for a whole round. It adds to shares this party's
// share of each table that ends at the round's level. values is nil unless the party owns that level.
func (s *Search) update(r round, values []int, shares []uint64) error {
	chains := s.plan.chains[r.level]
	batch := lookup.Batch{Ring: s.ring, First: s.numbered}
	s.numbered += uint64(len(r.nodes))
	if len(chains) == 0 {
		return nil
	}
	if err := s.bindValues(s.plan.early[r.level], values, len(r.nodes)); err != nil {
		return err
	}
	// At the round's own level, a node is its own ancestor.
	ancestors := append(s.tree.ancestors(r.level, r.nodes), indexes(len(r.nodes)))
	valuesAt := func(level int) []int {
		if level == r.level {
			return values
		}
		return pick(s.values[level], ancestors[level])
	}
	held := make([][]uint64, len(chains)) // by chain, this party's share of what remains
	depth := 0
	for i, c := range chains {
		held[i], depth = c.remaining(len(r.nodes), valuesAt), max(depth, len(c.steps))
	}
	// All chains take each step together, and send before they wait.
	for d := range depth {
		for _, choosing := range [...]bool{false, true} {
			for i, c := range chains {
				if d >= len(c.steps) || c.steps[d].chooser != choosing {
					continue
				}
				st := c.steps[d]
				batch.Bindings, batch.Columns = ancestors[st.level], st.columns
				var err error
				if choosing {
					held[i], err = s.choose(st, batch, held[i], valuesAt(st.level))
				} else {
					held[i], err = s.offer(st, batch, held[i])
				}
				if err != nil {
					return err
				}
			}
		}
	}
	for _, entries := range held {
		for i, share := range entries {
			shares[i] += share
		}
	}
	return nil
}

// offer sends this party's share of the tables, if it has one, to the step's chooser (the paper's y).
func (s *Search) offer(st step, batch lookup.Batch, tables []uint64) (kept []uint64, err error) {
	if tables == nil {
		return nil, nil
	}
	b := st.bindings[0]
	var entries []byte
	if !s.paillier {
		kept, entries = b.offerer.Hide(batch, tables, s.random)
	} else if kept, entries, err = s.hideEncrypted(b, batch, tables); err != nil {
		return nil, err
	}
	machine.SendChunks(entries, func(chunk []byte) { s.port.Send(b.Peer, &messages.Entries{Data: chunk}) })
	return kept, nil
}

// choose takes its row from this party's own share of the tables, if it has one, and from each offer.
func (s *Search) choose(st step, batch lookup.Batch, tables []uint64, values []int) ([]uint64, error) {
	shares := make([]uint64, len(values)*st.columns)
	if tables != nil {
		for i, value := range values {
			copy(shares[i*st.columns:][:st.columns], tables[(i*st.rows+value)*st.columns:])
		}
	}
	if s.paillier {
		return shares, s.openEncrypted(st.bindings[0], shares)
	}
	for _, b := range st.bindings {
		entries, err := recvData[*messages.Entries](s, b.Peer, b.chooser.EntryBytes(batch))
		if err != nil {
			return nil, err
		}
		b.chooser.Open(batch, entries, shares)
	}
	return shares, nil
}

func recvData[M interface{ GetData() []byte }](s *Search, from, size int) ([]byte, error) {
	data, err := machine.RecvChunks(size, func() ([]byte, error) {
		m, err := s.port.Recv(from)
		if err != nil {
			return nil, err
		}
		if typed, ok := m.(M); ok {
			return typed.GetData(), nil
		}
		return nil, machine.ErrUnexpected
	})
	return data, s.blameUnexpected(from, err)
}
