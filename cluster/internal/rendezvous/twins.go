package rendezvous

import (
	"cmp"
	"fmt"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/mesh"
)

// twinTurns is how often two processes with one key must speak in turn to count as both alive.
// After a restart there are also two for a moment, but the old one is silent.
const twinTurns = 3

// first returns the process that stands for a party, of those that are up and have joined, or nil.
// Outside an attempt, the choice is the same at all parties that see the same processes.
func (ps *peers) first(party int) (first *peer) {
	for _, p := range ps.list {
		switch {
		case p.party != party || !p.up || p.join == nil:
		case ps.seats != nil && ps.seats[party].address == p.address:
			return p
		case first == nil || p.precedes(first):
			first = p
		}
	}
	return first
}

func (p *peer) precedes(q *peer) bool {
	if p.join.GetRan() != q.join.GetRan() {
		return p.join.GetRan()
	}
	return cmp.Or(cmp.Compare(p.join.GetStarted(), q.join.GetStarted()), cmp.Compare(p.address, q.address)) < 0
}

// twins returns a party's first process and a second that is alive too, or nil.
func (ps *peers) twins(party int) *Twins {
	first := ps.first(party)
	for _, p := range ps.list {
		if first != nil && p != first && p.party == party && p.up && p.turns >= twinTurns {
			return &Twins{First: first.address, Second: p.address}
		}
	}
	return nil
}

// hearSecond takes a Join from a process that does not stand for its party.
func (h *host) hearSecond(second, first *peer) {
	if second.seen == first.joins {
		return
	}
	second.seen = first.joins
	if second.turns++; second.turns == twinTurns {
		h.Notify(fmt.Sprintf("A second process, at %s, has the key of %q. The first, at %s, keeps its place.",
			mesh.Endpoint(second.address), h.parties[second.party].Name, mesh.Endpoint(first.address)))
	}
}

// takeTwins takes a peer's word that two processes have this party's key.
func (h *host) takeTwins(t *Twins) {
	switch {
	case t.GetSecond() == h.seat.address && !h.running():
		h.fail(fmt.Errorf("another process, at %s, has the key of %q and came first; stop that one before you start this one",
			mesh.Endpoint(t.GetFirst()), h.parties[h.self].Name))
	case t.GetFirst() == h.seat.address && t.GetSecond() != h.twin:
		h.twin = t.GetSecond()
		h.Notify(fmt.Sprintf("A second process, at %s, has this party's key, and is turned away.", mesh.Endpoint(h.twin)))
	}
}
