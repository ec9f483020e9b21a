package rendezvous

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/mesh"
)

// These are counted in ticks of a second, so that a process that was frozen does not run out of time.
const (
	// lingerTicks is how long a party that has seen a mismatch stays, so that others see it too.
	lingerTicks = 30
	// stopTicks is how long the parties have to stop together, without latency.
	stopTicks = 15
	// greetTicks is how long an actor that has not begun to search has to notice a lost peer, without latency.
	greetTicks = 2
)

type tick struct{}

// host is the actor that owns the party's actor.
type host struct {
	Config
	*door
	network *mesh.Mesh
	digest  []byte
	results chan *actors.PartyResult

	peers  peers
	stored stored
	// started and ran say which of two processes is the first, and twin is the last second one of this party.
	started int64
	ran     bool
	twin    string
	// seat and party are this process's present actor, and attempt is set once Begin has named it.
	seat    seat
	party   *actor.PID
	attempt *attempt
	// told is the state that the peers were last sent.
	told state

	// waited counts the ticks since the search last made progress, and stopped those since a Stop.
	waited, stopped int
	stopping, ended bool
	// lost is the failure that ended the last attempt.
	lost     error
	mismatch error
	lingered int
	said     string
}

// attempt is one run of the parties' actors.
type attempt struct {
	seats []seat
	// By party: its connection broke or it took a new seat, and it has saved the answer.
	gone, saved []bool
	running     bool
	// searching is set by the first progress. Until then, stranded counts the ticks with a peer gone.
	searching bool
	stranded  int
	// cut is why this process is ending the run of its own actor.
	cut error
	// answer waits until all parties have saved it.
	answer *actors.PartyResult
}

func newHost(c Config, network *mesh.Mesh, d *door) *host {
	h := &host{
		Config: c, door: d, network: network, digest: c.Manifest.Digest(), results: make(chan *actors.PartyResult, 1),
		peers: peers{met: make([]bool, len(d.parties))}, seat: seat{address: network.Address()},
		stored: stored{party: c.Party, joins: make([]*Join, len(d.parties))}, started: time.Now().UnixNano(),
	}
	h.stored.list()
	return h
}

// sit takes a new seat, with a fresh actor: nothing secret outlives an attempt.
func (h *host) sit() (err error) {
	h.removeParty()
	h.attempt, h.peers.seats = nil, nil
	h.seat.attempt++
	h.party, err = h.Party.Spawn(h.network.System.Root, h.seat.pid().GetId())
	return err
}

func (h *host) running() bool { return h.attempt != nil && h.attempt.running }

func (h *host) removeParty() {
	if h.party != nil {
		_ = h.network.System.Root.StopFuture(h.party).Wait()
	}
}

func (h *host) receive(ctx actor.Context) {
	if h.ended {
		return
	}
	switch m := ctx.Message().(type) {
	case *mesh.Up:
		h.peers.at(m.Address, h.partyOf(mesh.KeyOf(m.Address))).up = true
		h.told = state{}
		h.heed(ctx, h.peers.first(h.partyOf(mesh.KeyOf(m.Address))))
	case *mesh.Down:
		h.peers.remove(m.Address)
		party := h.partyOf(mesh.KeyOf(m.Address))
		if a := h.attempt; a != nil && a.seats[party].address == m.Address {
			a.gone[party] = true
		}
		h.heed(ctx, h.peers.first(party))
	case *Join:
		h.takeJoin(ctx, m)
	case *Begin:
		h.takeBegin(m)
	case *actors.Progress:
		if h.waited = 0; h.attempt != nil {
			h.attempt.searching = true
		}
		if m.Notice != "" {
			h.Notify(m.Notice)
		} else {
			h.Progress(*m)
		}
		return
	case *actors.PartyResult:
		h.takeResult(m)
	case *actors.Stop:
		h.stop(ctx)
	case *tick:
		h.told = state{} // say it all again, since a message can be lost without a sign
		h.takeTick(ctx)
	default:
		return
	}
	if !h.ended {
		h.advance(ctx)
	}
}

func (h *host) stop(ctx actor.Context) {
	h.stopping = true
	ctx.Send(h.party, &actors.Stop{})
}

func (h *host) takeBegin(m *Begin) {
	if err := h.checkSeats(m.GetSeats()); err != nil {
		h.fail(fmt.Errorf("message from %q: %w", h.parties[0].Name, err))
		return
	}
	var seats []seat
	for _, s := range m.GetSeats() {
		seats = append(seats, seatOf(s))
	}
	if h.attempt == nil && h.mismatch == nil && seats[h.self] == h.seat && seats[0] == h.leader() {
		h.begin(seats)
	}
}

func (h *host) begin(seats []seat) {
	h.attempt = &attempt{seats: seats, gone: make([]bool, len(seats)), saved: make([]bool, len(seats))}
	h.told, h.peers.seats = state{}, seats
}

// cutShort ends a running actor, once it has read what is in its mailbox. Its result follows.
func (h *host) cutShort(ctx actor.Context, cause error) {
	if a := h.attempt; a.running && a.cut == nil {
		a.cut = cause
		ctx.Poison(h.party)
	}
}

func (h *host) takeResult(r *actors.PartyResult) {
	a := h.attempt
	a.running = false
	h.stored.list()
	_, peerFailed := errors.AsType[*actors.PeerError](r.Err)
	switch {
	case peerFailed:
		h.lose(r.Err)
	case r.Err != nil && a.cut != nil:
		h.lose(a.cut)
	case r.Err != nil || h.Party.StateDir == "":
		h.end(r)
	default:
		// A party that had not saved this answer would resume from an earlier checkpoint, and the
		// search could then end at another optimum. So none reports before all have saved.
		a.answer, a.saved[h.self] = r, true
		h.stopping = h.stopping || r.Status == actors.Stopped
	}
}

func (h *host) takeTick(ctx actor.Context) {
	if h.stopping {
		h.stopped++
	}
	if a := h.attempt; h.running() {
		// The actor may wait for the greeting of a party that will not start without the one that is gone.
		if party := slices.Index(a.gone, true); party >= 0 && !a.searching {
			if a.stranded++; a.stranded > greetTicks+int(20*h.Party.Latency.Seconds()) {
				h.cutShort(ctx, h.departure(party))
			}
		}
		if h.overdue() {
			h.cutShort(ctx, errors.New("the other parties did not stop"))
		}
		return
	}
	if h.stopping {
		return
	}
	h.waited++
	late := h.Wait > 0 && time.Duration(h.waited)*time.Second >= h.Wait
	switch {
	case h.mismatch != nil:
		if h.lingered++; late || h.lingered > lingerTicks {
			h.fail(h.mismatch)
		} else {
			h.say("Cannot run: " + h.mismatch.Error() + ". Staying a moment to tell the others.")
		}
	case late:
		h.fail(errors.Join(h.lost, fmt.Errorf("gave up after %s of waiting for %s; start all parties, or raise wait", h.Wait, h.awaited())))
	default:
		h.say("Waiting for " + h.awaited() + ".")
	}
}

// overdue reports whether the time to stop together has run out.
func (h *host) overdue() bool {
	ticks, hops := stopTicks, 20.0
	if a := h.attempt; h.running() && a.searching && !slices.Contains(a.gone, true) && h.Party.Protocol.Algorithm.Traits().Inexact {
		ticks, hops = 30, 2000 // the parties must first open their best assignment
	}
	return h.stopped > ticks+int(hops*h.Party.Latency.Seconds())
}

// advance does all that the state now allows.
func (h *host) advance(ctx actor.Context) {
	if a := h.attempt; a != nil && !a.running {
		for party, gone := range a.gone {
			if gone && !a.saved[party] && !h.stopping {
				h.lose(h.departure(party))
				break
			}
		}
	}
	if h.ended {
		return
	}
	if h.self == 0 && h.attempt == nil && h.mismatch == nil && !h.stopping {
		if seats := h.peers.following(h.seat); seats != nil {
			h.begin(seats)
		}
	}
	h.tell(ctx)
	switch a := h.attempt; {
	case a != nil && a.running:
	case a != nil && !slices.Contains(a.saved, false):
		h.stored.settle()
		h.end(a.answer)
	case h.mismatch != nil && (h.stopping || h.peers.metAllBut(h.self)):
		h.fail(h.mismatch)
	case h.stopping:
		// A peer whose actor runs has yet to say which checkpoints it ends with.
		if !h.ran || h.overdue() || !slices.ContainsFunc(h.peers.list, func(p *peer) bool { return p.up && p.join.GetRunning() }) {
			h.endStopped()
		}
	case a != nil && a.answer == nil && len(h.missing()) == 0 && h.brokenLink() == "":
		h.start(ctx)
	}
}

// leader returns the first party's seat, or the zero seat if it is not known.
func (h *host) leader() seat {
	switch {
	case h.attempt != nil:
		return h.attempt.seats[0]
	case h.self == 0:
		return h.seat
	}
	return h.peers.first(0).seat()
}

func (h *host) start(ctx actor.Context) {
	start := &actors.Start{ReportTo: ctx.Self()}
	for _, s := range h.attempt.seats {
		start.Peers = append(start.Peers, s.pid())
	}
	h.attempt.running, h.ran, h.stored.before = true, true, h.stored.held
	h.tell(ctx) // before the actor can say anything
	ctx.Send(h.party, start)
	h.say("All " + strconv.Itoa(len(h.parties)) + " parties are here.")
}

// lose ends an attempt that a peer has left.
func (h *host) lose(cause error) {
	switch {
	case h.stopping && h.Party.StateDir == "":
		h.endStopped()
	case h.stopping: // advance ends it
	case h.Party.StateDir == "":
		h.fail(cause)
	default:
		h.lost = cause
		h.say("Interrupted: " + cause.Error() + ". The search will resume.")
		if err := h.sit(); err != nil {
			h.fail(err)
		}
	}
}

func (h *host) peerError(party int) error {
	return &actors.PeerError{Party: party, Name: h.parties[party].Name}
}

// departure says why a party is gone from the attempt. One that took a new seat may have lost a third.
func (h *host) departure(party int) error {
	if now, then := h.peers.first(party).seat(), h.attempt.seats[party]; now.address == then.address && now.attempt > then.attempt {
		return fmt.Errorf("party %q has begun a new attempt", h.parties[party].Name)
	}
	return h.peerError(party)
}

// endStopped ends a run whose parties could not stop together.
func (h *host) endStopped() {
	// An oblivious run opens nothing until all parties have saved it.
	if a := h.attempt; a != nil && a.answer != nil && h.Party.Protocol.Algorithm.Traits().Oblivious {
		h.end(a.answer)
		return
	}
	r, news, err := h.stored.best()
	switch {
	case err != nil:
		h.fail(err)
		return
	case r == nil:
		r = &actors.PartyResult{Party: h.self, Name: h.parties[h.self].Name, Stats: actors.Stats{Parties: len(h.parties)}}
	default:
		h.say(news)
	}
	r.Status = actors.Stopped
	h.end(r)
}

func (h *host) fail(err error) { h.end(&actors.PartyResult{Err: err}) }

func (h *host) end(r *actors.PartyResult) {
	h.ended = true
	h.removeParty()
	h.results <- r
}

func (h *host) say(news string) {
	if news != h.said {
		h.said = news
		h.Notify(news)
	}
}
