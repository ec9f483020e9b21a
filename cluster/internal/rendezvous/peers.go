package rendezvous

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/asynkron/protoactor-go/actor"
)

// seat is a Seat that compares with ==.
type seat struct {
	address string
	attempt uint64
}

func seatOf(s *Seat) seat { return seat{s.GetAddress(), s.GetAttempt()} }

func (s seat) message() *Seat { return &Seat{Address: s.address, Attempt: s.attempt} }

func (s seat) pid() *actor.PID {
	return actor.NewPID(s.address, partyPrefix+strconv.FormatUint(s.attempt, 10))
}

// peer is a process of another party. After a restart, a party has two until the old one is missed.
type peer struct {
	address string
	party   int
	up      bool
	join    *Join // the last
	// joins counts its Joins. Of a second process, turns counts those that came after one of the
	// first's, and seen is the first's count at the last of them.
	joins, turns, seen int
}

func (p *peer) seat() seat {
	if p == nil {
		return seat{}
	}
	return seat{p.address, p.join.GetAttempt()}
}

type peers struct {
	list []*peer // oldest first
	// met says, by party, whether Joins have ever gone both ways.
	met []bool
	// seats are those of the present attempt, if there is one.
	seats []seat
}

// at returns the peer at an address, which it adds if need be.
func (ps *peers) at(address string, party int) *peer {
	i := slices.IndexFunc(ps.list, func(p *peer) bool { return p.address == address })
	if i < 0 {
		i, ps.list = len(ps.list), append(ps.list, &peer{address: address, party: party})
	}
	return ps.list[i]
}

func (ps *peers) remove(address string) {
	ps.list = slices.DeleteFunc(ps.list, func(p *peer) bool { return p.address == address })
}

// following returns the seats of all parties if each has joined the leader's, and else nil.
func (ps *peers) following(leader seat) []seat {
	seats := []seat{leader}
	for party := 1; party < len(ps.met); party++ {
		p := ps.first(party)
		if p == nil || seatOf(p.join.GetLeader()) != leader {
			return nil
		}
		seats = append(seats, p.seat())
	}
	return seats
}

func (ps *peers) metAllBut(self int) bool {
	return !slices.Contains(ps.met[:self], false) && !slices.Contains(ps.met[self+1:], false)
}

// missing lists the parties that are not there, or not yet in the seats of the attempt.
func (h *host) missing() (parties []int) {
	for party := range h.parties {
		here := h.peers.first(party) != nil
		if a := h.attempt; a != nil {
			here = slices.ContainsFunc(h.peers.list, func(p *peer) bool { return p.up && p.seat() == a.seats[party] })
		}
		if !here && party != h.self {
			parties = append(parties, party)
		}
	}
	return parties
}

// unreached lists the parties that this one has no connection with.
func (h *host) unreached() (parties []uint32) {
	for party := range h.parties {
		if party != h.self && h.peers.first(party) == nil {
			parties = append(parties, uint32(party))
		}
	}
	return parties
}

// brokenLink names two other parties that have no connection, if there are any.
func (h *host) brokenLink() string {
	for party, from := range h.parties {
		if p := h.peers.first(party); p != nil {
			for _, to := range p.join.GetUnreached() {
				if to < uint32(len(h.parties)) {
					return fmt.Sprintf("%q to reach %q", from.Name, h.parties[to].Name)
				}
			}
		}
	}
	return ""
}

// awaited names the parties that are missing, with what is known of the cause.
func (h *host) awaited() string {
	var names []string
	for _, party := range h.missing() {
		p := h.parties[party]
		name := fmt.Sprintf("%q at %s", p.Name, p.Address)
		switch err := h.network.SeedError(p.Address); {
		case err == nil && h.waited > 10:
			name += " (gossip has reached it, but no connection is made: check the network, its actor port, and that both manifests have the same keys)"
		case err == nil:
		case strings.Contains(err.Error(), "decrypt"):
			name += " (it has another gossip key, or a manifest with other parties' keys)"
		case strings.Contains(err.Error(), "resolve"):
			name += " (no such host is known)"
		}
		names = append(names, name)
	}
	if len(names) == 0 {
		return cmp.Or(h.brokenLink(), "the other parties to reach each other")
	}
	text := strings.Join(names, ", ")
	if key := h.stranger.Load(); key != nil {
		text += fmt.Sprintf("; a process was refused, since its key %s is not in the manifest", key)
	}
	return text
}
