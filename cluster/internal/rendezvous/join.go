package rendezvous

import (
	"bytes"
	"fmt"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/cluster/internal/mesh"
)

// state is what changes in a Join.
type state struct {
	seat, leader             seat
	saved, running, stopping bool
	unreached                string
}

func (h *host) takeJoin(ctx actor.Context, m *Join) {
	address := ctx.Sender().GetAddress()
	p := h.peers.at(address, h.partyOf(mesh.KeyOf(address)))
	p.join, p.joins = m, p.joins+1
	if first := h.peers.first(p.party); first != nil && first != p {
		h.hearSecond(p, first)
		return
	}
	h.heed(ctx, p)
	if m.GetTwins() != nil {
		h.takeTwins(m.GetTwins())
	}
}

// heed acts on the last Join of the process that stands for a party, if there is one.
func (h *host) heed(ctx actor.Context, p *peer) {
	if p == nil {
		return
	}
	a, party, address, m := h.attempt, p.party, p.address, p.join
	if err := h.compare(party, m); err != nil {
		if a == nil && h.mismatch == nil {
			h.mismatch = err
		}
		return
	}
	h.stored.joins[party] = m
	if m.GetStopping() && !h.stopping {
		h.say(fmt.Sprintf("Party %q has asked all to stop.", h.parties[party].Name))
		h.stop(ctx)
	}
	if a == nil {
		return
	}
	switch theirs := a.seats[party]; {
	case theirs.address != address:
	case m.GetAttempt() == theirs.attempt:
		if a.saved[party] = m.GetSaved(); m.GetStopping() && !m.GetRunning() && !m.GetSaved() {
			h.cutShort(ctx, h.peerError(party)) // its actor will send no more
		}
	case m.GetAttempt() > theirs.attempt:
		a.gone[party], a.saved[party] = true, false
		// A party that left before it started has sent the actor no word of it.
		h.cutShort(ctx, h.departure(party))
	}
}

func (h *host) compare(party int, m *Join) error {
	switch name := h.parties[party].Name; {
	case m.GetVersion() != version:
		return fmt.Errorf("party %q speaks protocol version %d, not %d; all parties must run the same release", name, m.GetVersion(), version)
	case !bytes.Equal(m.GetManifest(), h.digest):
		return fmt.Errorf("party %q has another manifest (digest %.8x there, %.8x here); all parties must use the same one",
			name, m.GetManifest(), h.digest)
	case m.GetCheckpoints() != (h.Party.StateDir != ""):
		return fmt.Errorf("only one of this party and %q has a state directory; set state_dir at all parties, or at none", name)
	}
	return nil
}

// tell sends this party's state to the peers that are up, if they may not have it.
func (h *host) tell(ctx actor.Context) {
	a, unreached := h.attempt, h.unreached()
	now := state{
		seat: h.seat, leader: h.leader(), saved: a != nil && a.answer != nil,
		running: h.running(), stopping: h.stopping && h.ran, unreached: fmt.Sprint(unreached),
	}
	for _, p := range h.peers.list {
		if !p.up {
			continue
		}
		h.peers.met[p.party] = h.peers.met[p.party] || p.join != nil
		if now == h.told {
			continue
		}
		to := actor.NewPID(p.address, hostName)
		ctx.Request(to, &Join{
			Version: version, Manifest: h.digest, Checkpoints: h.Party.StateDir != "",
			Attempt: h.seat.attempt, Leader: now.leader.message(), Saved: now.saved,
			Running: now.running, Held: h.stored.held, Stopping: now.stopping, Unreached: unreached,
			Ran: h.ran, Started: h.started, Twins: h.peers.twins(p.party),
		})
		if h.self == 0 && a != nil && a.seats[p.party].address == p.address {
			begin := &Begin{}
			for _, s := range a.seats {
				begin.Seats = append(begin.Seats, s.message())
			}
			ctx.Request(to, begin)
		}
	}
	h.told = now
}
