package baseline

import (
	"errors"
	"fmt"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/bounds"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/machine"
	"github.com/pcsyncbb/pcsyncbb/crypto/ring"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/messages"
)

// entryRing encodes a table's entries.
const entryRing = ring.Ring(64)

// takes refuses a private table that cannot be charged to its last level.
func (a Algorithm) takes(view dcop.View, s algorithm.Settings) error {
	for _, t := range view.Private {
		if err := bounds.CheckSize(view, t); err != nil {
			return err
		}
		if last := view.Public.Levels[t.Scope[len(t.Scope)-1]]; last.Owner != view.Party && !a.HandsOver {
			return fmt.Errorf("algorithm %s would have to show %s to the owner of %q, its last variable; use pc-syncbb or elimination",
				s.Algorithm, bounds.Name(view, t), last.Name)
		}
	}
	return nil
}

// handOver sends each private table, in the clear, to the owner of its last level. It ignores stops.
func (p *Program) handOver() error {
	levels := p.Public.Levels
	scopesFor := func(peer int) (scopes [][]int) {
		for _, t := range p.away[peer] {
			scopes = append(scopes, t.Scope)
		}
		return scopes
	}
	theirs, err := p.Port.ExchangeScopes(len(levels), scopesFor, func(_ int, scope []int) bool {
		return p.Owner(scope[len(scope)-1]) == p.Self && bounds.Entries(levels, scope) <= bounds.MaxPrivateEntries
	})
	if err != nil {
		return err
	}
	for peer, tables := range p.away {
		for _, t := range tables {
			data := make([]byte, len(t.Costs)*entryRing.Size())
			for i, cost := range t.Costs {
				entryRing.Put(data, i, uint64(cost))
			}
			machine.SendChunks(data, func(chunk []byte) { p.Port.Send(peer, &messages.Entries{Data: chunk}) })
		}
	}
	for peer, scopes := range theirs {
		for _, scope := range scopes {
			if err := p.takeOver(peer, scope); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *Program) takeOver(holder int, scope []int) error {
	data, err := machine.RecvChunks(bounds.Entries(p.Public.Levels, scope)*entryRing.Size(), func() ([]byte, error) {
		m, err := p.Port.Drain(holder)
		entries, _ := m.(*messages.Entries) // another kind has the wrong size
		return entries.GetData(), err
	})
	if errors.Is(err, machine.ErrUnexpected) {
		return p.Unexpected(holder)
	} else if err != nil {
		return err
	}
	t, end := dcop.Table{Scope: scope}, scope[len(scope)-1]
	for _, entry := range entryRing.Decode(data) {
		t.Costs = append(t.Costs, dcop.Cost(entry))
	}
	p.tables[end] = append(p.tables[end], t)
	return nil
}
